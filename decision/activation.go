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

// referAgenda counts a reference to each element that a waiting match tests.
func (e *Engine) referAgenda() {
	for _, s := range e.states {
		for _, m := range [...]*match{s.elaborations, s.applications} {
			for ; m != nil; m = m.next {
				for t := m.token; t != nil; t = t.parent {
					e.mark++
					e.foundations(t.entry, func(el *entry) {
						if el.Data.usage != nil || el.Data.maker != nil && persistent(el) {
							e.refer(el)
						}
					})
				}
			}
		}
	}
}

// foundations visits el, or if it has i-support the elements that it rests on.
// It skips those visited since e.mark last changed.
func (e *Engine) foundations(el *entry, visit func(*entry)) {
	if el == nil || el.Data.scratch == e.tag() || el.Object() == e.memory.Anchor() {
		return
	}
	el.Data.scratch = e.tag()
	supported := el
	if s := el.Object().Data.state; s != nil && s.selected == el {
		supported = s.proposals.Find(el.Value)
	}
	p := strongest(supported)
	if el.Data.usage != nil || p == nil || p.persistent {
		visit(el)
		return
	}
	for t := p.match.token; t != nil; t = t.parent {
		e.foundations(t.entry, visit)
	}
}

// referMade counts the reference of making el. A new element also inherits the
// mean strength of what led to it, in which the architecture's elements count as e.
func (e *Engine) referMade(el *entry, by *match) {
	isNew := el.Data.usage == nil
	if isNew && el.Present() {
		return // It was there without lasting, and begins to decay once it is tested.
	}
	if e.refer(el); !isNew || by == nil {
		return
	}
	total, count := 0.0, 0.0
	e.mark++
	for t := by.token; t != nil; t = t.parent {
		e.foundations(t.entry, func(el *entry) {
			if u := el.Data.usage; u == nil {
				total, count = total+math.E, count+1
			} else if len(u.recent) > 0 {
				total, count = total+e.strength(u, e.usages.clock), count+1
			}
		})
	}
	if count > 0 {
		el.Data.usage.pending += uint32(min(total/count, math.MaxUint16))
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
		case e.decayed(u, now):
			e.forget(u.entry)
		default:
			e.scheduleForgetting(u)
		}
	}
	delete(us.due, now)
	if len(e.touched)+len(e.proposed) > 0 {
		e.commit()
	}
}

func (e *Engine) decayed(u *usage, now uint64) bool {
	return u.recent[len(u.recent)-1].time < now && math.Log(e.strength(u, now)) < e.settings.Activation.Threshold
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
	u.due = us.clock + uint64(sort.Search(longest, func(wait int) bool { return e.decayed(u, us.clock+uint64(wait)) }))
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
		if u := other.Data.usage; u != nil && !e.decayed(u, e.usages.clock-1) || u == nil && other.Data.maker != nil && persistent(other) {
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
	return e.strength(u, e.usages.clock) + float64(u.pending)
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
