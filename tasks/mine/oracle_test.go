package mine

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

// The oracle tries every set of a world's facts. It shares no code with the miner:
// it works on strings, and names a pattern by trying every order of its facts.

// plain is a fact, an event, or with variables for things an atom.
type plain struct {
	name   string // with its constants
	things []string
	event  bool
	time   float64
}

func (p plain) String() string { return p.name + "(" + strings.Join(p.things, ",") + ")" }

// formOf names a list whose events are in order.
func formOf(atoms []plain) string {
	var forms []string
	var try func(done, left []plain)
	try = func(done, left []plain) {
		for i := range left {
			try(append(slices.Clone(done), left[i]), slices.Delete(slices.Clone(left), i, i+1))
		}
		if len(left) > 0 {
			return
		}
		form, numbers := "", map[string]int{}
		for _, a := range done {
			form += " " + a.name
			for _, t := range a.things {
				numbers[t] = cmp.Or(numbers[t], len(numbers)+1)
				form += fmt.Sprint(":", numbers[t])
			}
		}
		forms = append(forms, form)
	}
	events := slices.DeleteFunc(slices.Clone(atoms), func(p plain) bool { return !p.event })
	try(events, slices.DeleteFunc(slices.Clone(atoms), func(p plain) bool { return p.event }))
	return slices.Min(forms)
}

func joined(atoms []plain) bool {
	reached := map[int]bool{0: true}
	for range atoms {
		for i, a := range atoms {
			for j, b := range atoms {
				if reached[j] && (a.event && b.event || slices.ContainsFunc(a.things, func(t string) bool { return slices.Contains(b.things, t) })) {
					reached[i] = true
				}
			}
		}
	}
	return len(reached) == len(atoms)
}

func inWindow(atoms []plain, window float64) bool {
	for i := 1; i < len(atoms) && atoms[i].event; i++ {
		if atoms[i].time-atoms[i-1].time > window {
			return false
		}
	}
	return true
}

// subsets yields the joined sets of a size, from a world that lists its events first.
func subsets(world []plain, size int, window float64) iter.Seq[[]plain] {
	return func(yield func([]plain) bool) {
		var grow func(set []plain, from int)
		grow = func(set []plain, from int) {
			if len(set) == size && joined(set) {
				yield(set)
			}
			for i := from; i < len(world) && len(set) < size; i++ {
				if next := append(slices.Clone(set), world[i]); inWindow(next, window) {
					grow(next, i+1)
				}
			}
		}
		grow(nil, 0)
	}
}

// bruteForce returns the support of each frequent pattern that grows from one.
func bruteForce(world []plain, opts Options) map[string]int64 {
	found, uses := map[string]int64{}, map[string]int{}
	for _, p := range world {
		uses[p.name]++
	}
	for size := 1; size <= opts.MaxSize; size++ {
		support, sample := map[string]int64{}, map[string][]plain{}
		for set := range subsets(world, size, opts.Window) {
			form := formOf(set)
			support[form], sample[form] = support[form]+1, set
		}
		for form, set := range sample {
			grows := size == 1
			for i, a := range set {
				rest := slices.Delete(slices.Clone(set), i, i+1)
				mayBeLast := a.event && i > 0 && (i == size-1 || !set[i+1].event) || !a.event && (set[0].event || uses[a.name] >= opts.MinSupport)
				grows = grows || mayBeLast && found[formOf(rest)] > 0
			}
			if grows && support[form] >= int64(opts.MinSupport) {
				found[form] = support[form]
			}
		}
	}
	return found
}

func atomsOf(clauses []clause) (atoms []plain) {
	for _, c := range clauses {
		a := plain{name: c.name, event: c.kind != holds}
		for _, arg := range c.args {
			if arg.isThing {
				a.things = append(a.things, arg.String())
			} else {
				a.name += "=" + arg.shown
			}
		}
		atoms = append(atoms, a)
	}
	return atoms
}

// randomWorld has attributes and links in a graph, and the rest in a log.
func randomWorld(t *testing.T, r *rand.Rand) (world []plain, g *graph.Snapshot, log []Event) {
	things := func(n int) (names []string, args []Arg) {
		for range n {
			names = append(names, fmt.Sprint("t", r.IntN(4)))
			args = append(args, Arg{Thing: names[len(names)-1]})
		}
		return names, args
	}
	time := 0.0
	for range r.IntN(9) {
		arity := r.IntN(3)
		names, args := things(arity)
		time += float64(r.IntN(3))
		e := Event{Time: time, Name: fmt.Sprint("event", arity), Args: args}
		world, log = append(world, plain{e.Name, names, true, time}), append(log, e)
	}
	var b graph.Builder
	for range 5 + r.IntN(9) {
		arity, which := []int{1, 1, 2, 2, 2, 3}[r.IntN(6)], fmt.Sprint(r.IntN(2))
		names, args := things(arity)
		fact := plain{name: "between", things: names}
		switch arity {
		case 1:
			fact.name = "colour=" + which
			b.Add(b.Node(names[0]), b.Symbol("colour"), graph.String(which))
		case 2:
			fact.name = "link" + which
			b.Link(b.Node(names[0]), b.Symbol(fact.name), b.Node(names[1]))
		default:
			log = append(log, Event{Untimed: true, Name: fact.name, Args: args})
		}
		if !slices.ContainsFunc(world, func(p plain) bool { return p.String() == fact.String() }) {
			world = append(world, fact)
		}
	}
	g, err := b.Build()
	require.NoError(t, err)
	return world, g, log
}

func each(log []Event) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		for _, e := range log {
			if !yield(e, nil) {
				return
			}
		}
	}
}

func mined(tb testing.TB, g *graph.Snapshot, log []Event, opts Options) *Result {
	result, err := Run(tb.Context(), g, each(log), opts)
	require.NoError(tb, err)
	return result
}

// matches calls found with each binding of atoms, and the last event that it takes.
func matches(world, atoms []plain, window float64, binding map[string]string, last int, found func(map[string]string, int)) {
	if len(atoms) == 0 {
		found(binding, last)
		return
	}
	for i, f := range world {
		if f.name != atoms[0].name || f.event && last >= 0 && (i <= last || f.time-world[last].time > window) {
			continue
		}
		next, fits := maps.Clone(binding), true
		for j, v := range atoms[0].things {
			if next[v] == "" && !slices.Contains(slices.Collect(maps.Values(next)), f.things[j]) {
				next[v] = f.things[j]
			}
			fits = fits && next[v] == f.things[j]
		}
		if fits && f.event {
			matches(world, atoms[1:], window, next, i, found)
		} else if fits {
			matches(world, atoms[1:], window, next, last, found)
		}
	}
}

func plainConfidence(world, atoms []plain, window float64) float64 {
	all, hits, last := 0.0, 0.0, len(atoms)-1
	matches(world, atoms[:last], window, map[string]string{}, -1, func(binding map[string]string, event int) {
		hit := 0.0
		matches(world, atoms[last:], window, binding, event, func(map[string]string, int) { hit = 1 })
		all, hits = all+1, hits+hit
	})
	return hits / all
}

func TestTheMinerAgreesWithBruteForce(t *testing.T) {
	patterns, implications := 0, 0
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 3))
		world, g, log := randomWorld(t, r)
		opts := DefaultOptions()
		opts.MinSupport, opts.MaxSize, opts.Window = 1+r.IntN(3), 3+r.IntN(4)/3, float64(1+r.IntN(2))
		opts.MaxPatterns, opts.Ranking, opts.MinConfidence = 1<<30, Ranking(r.IntN(3)), 0.2
		result, got := mined(t, g, log, opts), map[string]int64{}
		for _, p := range result.Patterns {
			atoms := atomsOf(p.clauses)
			require.NotContains(t, got, formOf(atoms), "seed %d: %s comes twice", seed, p.Text)
			got[formOf(atoms)] = p.Support
			require.False(t, p.Estimated)
			require.Len(t, p.Examples, min(opts.Examples, int(p.Support)), "seed %d: %s", seed, p.Text)
			holds := false
			matches(world, atoms, opts.Window, p.Examples[0].Things, -1, func(map[string]string, int) { holds = true })
			require.True(t, holds, "seed %d: the example of %s", seed, p.Text)
		}
		require.Equal(t, bruteForce(world, opts), got, "seed %d", seed)
		for _, m := range result.Implications {
			require.InDelta(t, plainConfidence(world, atomsOf(m.clauses), opts.Window), m.Confidence, 1e-12, "seed %d: %s", seed, m.Text)
		}
		patterns, implications = patterns+len(got), implications+len(result.Implications)
	}
	assert.Greater(t, patterns, 5000)
	assert.Greater(t, implications, 500)
}

// The search skips candidates by a bound on their score, which must lose none of the best.
func TestACapKeepsTheBestOfALayer(t *testing.T) {
	for seed := range uint64(90) {
		_, g, log := randomWorld(t, rand.New(rand.NewPCG(seed, 4)))
		opts := DefaultOptions()
		opts.MinSupport, opts.MaxSize, opts.MaxPatterns, opts.Ranking = 1, 2, 1<<30, Ranking(seed%3)
		scores := func(limit int) map[bool][]string {
			best := map[bool][]string{}
			for _, p := range mined(t, g, log, opts).Patterns {
				if _, events := split(p.clauses); p.Size == 2 && len(best[events != nil]) < limit {
					best[events != nil] = append(best[events != nil], fmt.Sprintf("%.6f", map[bool]float64{true: float64(p.Support), false: p.Interest}[opts.Ranking == ByFrequency]))
				}
			}
			return best
		}
		want := scores(3)
		opts.MaxPatterns = 3
		require.Equal(t, want, scores(1000), "seed %d", seed)
	}
}
