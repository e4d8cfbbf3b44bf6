package mine

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format/rdfgraph"
	"github.com/evoke/evoke/smem/graph"
)

// thing is what a variable stands for. A node is the thing of its own number, and
// other things come after the last node.
type thing = uint32

// shape is what entries have in common that differ only in their things and
// constants.
type shape struct {
	name      string
	change    Change
	reading   bool // the last slot is the value of a property
	logged    bool // it came from the log
	slots     []slot
	things    int
	constants int
}

// entry is a fact or an event as it was read. Its things and constants start at
// these places in the gatherer's lists.
type entry struct {
	time                     float64 // NaN for a fact
	shape, things, constants uint32
}

// entryBytes is about what an entry takes at the peak, with the fact made of it.
const entryBytes = 120

// gatherer is the first step of preprocessing: it filters, and decides what
// becomes a variable.
type gatherer struct {
	g      *graph.Snapshot
	opts   *Options
	filter *filter
	focus  map[graph.Node]bool
	budget *budget

	shapes    []shape
	entries   []entry
	things    []thing
	constants []graph.Value
	others    []graph.Value // the things that are not nodes
	stopped   Stop
	tooWide   string // a relation that has more things than a pattern has variables

	shapeIDs map[string]uint32
	otherIDs map[graph.Value]thing
	listed   []lists // by thing
	key      []byte
	slots    []slot
	added    int
}

// term is an argument as it was given.
type term struct {
	role    string
	value   graph.Value
	isThing bool
}

// gather reads the input. It may take half of the budget, and then the rest of
// the input is left out, so that there is still time to search what was read.
func gather(g *graph.Snapshot, events iter.Seq2[Event, error], opts *Options, b *budget) (*gatherer, error) {
	r := &gatherer{
		g: g, opts: opts, filter: newFilter(opts), focus: focusOf(g, opts), budget: b,
		shapeIDs: map[string]uint32{}, otherIDs: map[graph.Value]thing{}, listed: make([]lists, int(g.Size().Last)+1),
	}
	err := r.readGraph()
	if err == nil && events != nil {
		err = r.readLog(events)
	}
	var spent exhausted
	if errors.As(err, &spent) {
		r.stopped, err = spent.Stop, nil
	}
	return r, err
}

func (r *gatherer) readGraph() error {
	g, nodes := r.g, r.g.Nodes()
	if r.focus != nil {
		nodes = slices.Values(slices.Sorted(maps.Keys(r.focus)))
	}
	var values []term
	for n := range nodes {
		values = values[:0]
		for _, a := range g.Attrs(n) {
			if name := g.Text(a.Name); !strings.Contains(name, rdfgraph.TagMark) {
				values = append(values, term{name, g.Value(a), false})
			}
		}
		for _, l := range g.Out(n) {
			values = append(values, term{g.Text(l.Relation), graph.To(l.Node), true})
		}
		if err := r.readNode(n, values); err != nil {
			return err
		}
	}
	return nil
}

func (r *gatherer) readNode(n graph.Node, values []term) error {
	i := slices.IndexFunc(values, func(t term) bool { return t.role == r.opts.Relation && t.value.Kind() == graph.KindString })
	if i >= 0 && len(values) > 2 && len(r.g.In(n)) == 0 {
		name := values[i].value.Text()
		values = slices.Delete(values, i, i+1)
		return r.add(shape{name: name}, math.NaN(), byRole(values))
	}
	for _, v := range values {
		if err := r.add(shape{name: v.role}, math.NaN(), []term{{"", graph.To(n), true}, {"", v.value, v.isThing}}); err != nil {
			return err
		}
	}
	return nil
}

// byRole sorts terms, so that the order in which roles are given means nothing.
func byRole(terms []term) []term {
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.role, b.role) })
	return terms
}

func (r *gatherer) readLog(events iter.Seq2[Event, error]) error {
	var terms []term
	for e, err := range events {
		if err = cmp.Or(err, e.check()); err != nil {
			return err
		}
		terms = terms[:0]
		for _, arg := range e.Args {
			if arg.Thing != "" {
				terms = append(terms, term{arg.Role, graph.String(arg.Thing), true})
			} else if arg.Constant != (graph.Value{}) {
				terms = append(terms, term{arg.Role, arg.Constant, arg.Constant.Kind() == graph.KindLink})
			}
		}
		s := shape{name: e.Name, change: e.Change, reading: e.Value != graph.Value{}, logged: true}
		if terms = byRole(terms); s.reading {
			terms = append(terms, term{value: e.Value})
		}
		if e.Untimed {
			e.Time = math.NaN()
		}
		if err := r.add(s, e.Time, terms); err != nil {
			return err
		}
	}
	return nil
}

func (e *Event) check() error {
	switch {
	case e.Name == "":
		return errors.New("an event has no name")
	case !e.Untimed && !(math.Abs(e.Time) <= maxTime):
		return fmt.Errorf("the time of %q is out of range: %v", e.Name, e.Time)
	case e.Untimed && e.Change == Removed:
		return fmt.Errorf("the removal of %q needs a time", e.Name)
	case e.Untimed && len(e.Args) == 0:
		return fmt.Errorf(`%q needs a "time" to be an event, or "args" to be a fact`, e.Name)
	}
	return changes.Check(e.Change)
}

// add keeps one fact or event, unless a filter refuses it. The slots of s are
// still to be filled.
func (r *gatherer) add(s shape, time float64, terms []term) error {
	if r.added++; r.added%1024 == 0 {
		if err := r.budget.checkShare(0.5); err != nil {
			return err
		}
	}
	e := entry{time: time, things: uint32(len(r.things)), constants: uint32(len(r.constants))}
	if !r.addTerms(&s, terms) {
		r.things, r.constants = r.things[:e.things], r.constants[:e.constants]
		return nil
	}
	e.shape = r.shapeID(s)
	r.entries = append(r.entries, e)
	r.budget.hold(entryBytes + 12*s.things + 64*s.constants)
	return nil
}

// addTerms appends the things and constants of an entry, and fills r.slots. It
// reports whether the entry is wanted.
func (r *gatherer) addTerms(s *shape, terms []term) bool {
	relation := r.filter.word(s.name)
	if relation&inIgnore != 0 || len(r.opts.Only) > 0 && relation&inOnly == 0 {
		return false
	}
	r.slots = r.slots[:0]
	for i, t := range terms {
		var listed lists
		if t.role != "" {
			listed = r.filter.word(t.role)
		} else if i > 0 && i == len(terms)-1 {
			listed = relation
		}
		if listed&inIgnore != 0 {
			continue
		}
		var id thing
		if t.isThing = t.isThing || listed&inVariables != 0; t.isThing {
			id = r.thingOf(t.value)
			listed |= r.listsOf(id)
			if t.isThing = listed&inConstants == 0 || listed&inVariables != 0; id <= thing(r.g.Size().Last) {
				t.value = graph.To(graph.Node(id))
			}
		}
		if n := t.value.Node(); listed&inIgnore != 0 || t.isThing && n != graph.None && r.focus != nil && !r.focus[n] {
			return false
		}
		if r.slots = append(r.slots, slot{role: t.role, isThing: t.isThing}); t.isThing {
			r.things, s.things = append(r.things, id), s.things+1
		} else {
			r.constants, s.constants = append(r.constants, t.value), s.constants+1
		}
	}
	if s.things > maxVariables {
		r.tooWide = s.name
	}
	s.reading = s.reading && !r.slots[len(r.slots)-1].isThing
	return s.things <= maxVariables
}

func (r *gatherer) thingOf(v graph.Value) thing {
	n := v.Node()
	if v.Kind() == graph.KindString {
		n = r.g.Find(v.Text())
	}
	if n != graph.None && n <= r.g.Size().Last {
		return thing(n)
	}
	id, known := r.otherIDs[v]
	if !known {
		id = thing(len(r.listed))
		r.otherIDs[v], r.others, r.listed = id, append(r.others, v), append(r.listed, 0)
		r.budget.hold(160 + len(v.Text()))
	}
	return id
}

func (r *gatherer) listsOf(t thing) lists {
	if r.listed[t] == 0 {
		r.listed[t] = r.filter.find(nameOf(r.g, r.others, t), inIgnore|inConstants)
	}
	return r.listed[t]
}

func (r *gatherer) shapeID(s shape) uint32 {
	flag := func(on bool) byte {
		if on {
			return 1
		}
		return 0
	}
	r.key = append(append(r.key[:0], s.name...), 0, byte(s.change), flag(s.reading), flag(s.logged))
	for _, slot := range r.slots {
		r.key = append(append(r.key, slot.role...), 0, flag(slot.isThing))
	}
	id, known := r.shapeIDs[string(r.key)]
	if !known {
		id, s.slots = uint32(len(r.shapes)), slices.Clone(r.slots)
		r.shapeIDs[string(r.key)], r.shapes = id, append(r.shapes, s)
		r.budget.hold(200 + 2*len(r.key) + slotBytes*len(s.slots))
	}
	return id
}

// parts returns the shape, things and constants of an entry.
func (r *gatherer) parts(e entry) (*shape, []thing, []graph.Value) {
	s := &r.shapes[e.shape]
	return s, r.things[e.things:][:s.things], r.constants[e.constants:][:s.constants]
}
