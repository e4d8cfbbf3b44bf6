package decision

import (
	"math"
	"sort"

	"github.com/evoke/evoke/wm"
)

// usage is the history of references to a lasting element.
type usage struct {
	entry   *entry // nil once the element has gone
	pending uint32 // references in this decision
	recent  []reference
	older   uint64 // references that recent has no room for
	first   uint64
	due     uint64 // when it may have decayed enough to be forgotten
}

type reference struct {
	time  uint64
	count uint32
}

const keptReferences = 10

// usages is the engine's part of working-memory activation.
type usages struct {
	clock    uint64 // cycles completed
	referred []*usage
	due      map[uint64][]*usage
}

// refer counts a reference to the lasting element el.
func (e *Engine) refer(el *entry) {
	u := el.Data.usage
	if u == nil {
		u = &usage{entry: el, first: e.usages.clock}
		el.Data.usage = u
	}
	if from := el.Object().Data.node; from != 0 && e.hooks.Referred != nil {
		if to := e.Node(el.Value); to != 0 {
			e.hooks.Referred(from, to)
		}
	}
	if u.pending++; u.pending == 1 {
		e.usages.referred = append(e.usages.referred, u)
	}
}

// referPremises counts a reference to each loaded element that p tests. One
// with i-support passes it on to the lasting elements that it rests on.
func (e *Engine) referPremises(p *production) {
	for _, depth := range p.premises {
		e.mark++
		e.referThrough(e.frame[depth], int32(e.mark)|-1<<31)
	}
}

func (e *Engine) referThrough(el *entry, tag int32) {
	if el.Data.scratch == tag {
		return
	}
	el.Data.scratch = tag
	if el.Data.usage != nil {
		e.refer(el)
		return
	}
	if s := el.Object().Data.state; s != nil && s.selected == el {
		el = s.proposals.Find(el.Value)
	}
	if p := strongest(el); p != nil && !p.persistent {
		for t := p.match.token; t != nil; t = t.parent {
			if t.entry != nil {
				e.referThrough(t.entry, tag)
			}
		}
	}
}

// strength returns Σ age^-decay for u at a time after its last reference.
func (e *Engine) strength(u *usage, now uint64) float64 {
	a := &e.settings.Activation
	sum := 0.0
	for _, r := range u.recent {
		sum += float64(r.count) * math.Pow(float64(now-r.time), -a.Decay)
	}
	if a.Petrov && u.older > 0 && a.Decay < 1 {
		oldest, kept := float64(now-u.first), float64(now-u.recent[0].time)
		sum += float64(u.older) * (math.Pow(oldest, 1-a.Decay) - math.Pow(kept, 1-a.Decay)) / ((1 - a.Decay) * (oldest - kept))
	}
	return sum
}

// decay ends a cycle: it files this cycle's references and forgets what is due.
func (e *Engine) decay() {
	us := &e.usages
	now := us.clock
	us.clock++
	for _, u := range us.referred {
		if len(u.recent) == keptReferences {
			u.older += uint64(u.recent[0].count)
			u.recent = append(u.recent[:0], u.recent[1:]...)
		}
		u.recent, u.pending = append(u.recent, reference{now, u.pending}), 0
		if u.due <= now && u.entry != nil {
			e.scheduleForgetting(u)
		}
	}
	us.referred = us.referred[:0]
	for _, u := range us.due[now] {
		switch {
		case u.entry == nil || u.due != now:
		case e.decayed(u, us.clock):
			e.forget(u.entry)
		default:
			e.scheduleForgetting(u)
		}
	}
	delete(us.due, now)
	e.commitHost()
}

func (e *Engine) decayed(u *usage, now uint64) bool {
	return math.Log(e.strength(u, now)) < e.settings.Activation.Threshold
}

// scheduleForgetting looks at u again when it would fall below the threshold
// with no further reference, or sooner, so that elements that have gone are
// not kept on the list for long.
func (e *Engine) scheduleForgetting(u *usage) {
	const longest = 4096
	if e.settings.Activation.Forget == ForgetNone {
		return
	}
	us := &e.usages
	u.due = us.clock + uint64(sort.Search(longest, func(wait int) bool { return e.decayed(u, us.clock+uint64(wait)+1) }))
	if us.due == nil {
		us.due = map[uint64][]*usage{}
	}
	us.due[u.due] = append(us.due[u.due], u)
}

// forget takes away the o-support of the decayed element el.
func (e *Engine) forget(el *entry) {
	if e.settings.Activation.Forget == ForgetAll {
		e.unsupport(el)
		return
	}
	o := el.Object()
	if o.Data.node == 0 {
		return
	}
	for other := range elementsOf(o) {
		if u := other.Data.usage; u == nil || !e.decayed(u, e.usages.clock) {
			return
		}
	}
	for other := range elementsOf(o) {
		e.unsupport(other)
	}
}

func (e *Engine) unsupport(el *entry) {
	el.Data.lasting = false
	for p, next := el.Data.preferences, (*preference)(nil); p != nil; p = next {
		if next = p.next; p.persistent {
			e.remove(p)
		}
	}
	e.touch(el)
}

// strengthNow counts this cycle's references too, as one decision old.
func (e *Engine) strengthNow(u *usage) float64 {
	return e.strength(u, e.usages.clock+1) + float64(u.pending)
}

func (e *Engine) activationOf(el *entry) *float64 {
	if el.Data.usage == nil {
		return nil
	}
	return new(math.Log(e.strengthNow(el.Data.usage)))
}

// Strength returns Σ age^-Decay over the references to all elements of id. It
// is zero unless Settings.Activation is enabled.
func (e *Engine) Strength(id wm.Value) float64 {
	sum := 0.0
	if o := e.memory.Object(id); o != nil {
		for el := range elementsOf(o) {
			if el.Data.usage != nil {
				sum += e.strengthNow(el.Data.usage)
			}
		}
	}
	return sum
}
