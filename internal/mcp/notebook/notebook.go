// Package notebook keeps what a language model wants to remember, and recalls
// it from plain words. An entity is a named node, with a type and observations
// as its constants, and a relation is a link.
//
// A Notebook keeps no caller's state: the focus comes with each request. Every
// request can be repeated without harm. Together these let any process answer
// for any other; see package share. The descriptions in the struct tags are what
// a model reads.
package notebook

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// The limits on one request.
const (
	maxItems     = 200 // entities, relations or observations in one list
	maxNameRunes = 200
	maxTextRunes = 2000
	maxFocus     = 32
)

// Notebook is a memory, with an index of its words. Its calls take turns.
type Notebook struct {
	memory *smem.Memory

	mu      sync.Mutex
	session *smem.Session
	index   *index // nil until it is needed
}

// New returns a notebook in the memory, which the caller closes afterwards.
func New(memory *smem.Memory) (*Notebook, error) {
	// A relation matters to both its ends, and a model's memory often has one hub,
	// the user, which the usual limit would cut short. The logarithm puts spread on
	// the scale of base level.
	settings := smem.DefaultSettings()
	settings.Traversal.Direction, settings.Traversal.Limit, settings.Traversal.Depth = spread.Both, 5000, 3
	settings.Traversal.AvoidLoops = true
	settings.Combine, settings.Baseline, settings.Gain = smem.CombineLog, 0.01, 1.5
	b := &Notebook{memory: memory, session: memory.NewSession()}
	return b, b.session.Configure(settings)
}

// read calls use with the facts and an index that is true of them. The index is
// made again if another program has written to a shared store.
func (b *Notebook) read(use func(g *graph.Snapshot) error) error {
	return b.memory.View(func(g *graph.Snapshot) error {
		if b.index == nil || b.index.of.Version() != g.Version() {
			b.index = newIndex(g)
		}
		return use(g)
	})
}

// find returns the entity with this name; failing that, the only one whose name
// differs just in case or in the space around it; or else None.
func (b *Notebook) find(g *graph.Snapshot, name string) graph.Node {
	if n := g.Find(name); n != graph.None {
		return n
	}
	if alike := b.index.named[foldName(name)]; len(alike) == 1 && g.Exists(alike[0]) {
		return alike[0]
	}
	return graph.None
}

// need is find, for an entity that must exist.
func (b *Notebook) need(g *graph.Snapshot, name string) (graph.Node, error) {
	if n := b.find(g, name); n != graph.None {
		return n, nil
	}
	if n, err := source.Node(g, name); err == nil {
		return n, nil
	}
	similar := diag.Nearest(name, func(yield func(string) bool) {
		for n := range g.Nodes() {
			if !yield(g.Name(n)) {
				return
			}
		}
	}, 3)
	for _, word := range wordsOf(name) {
		for _, n := range b.index.holders(word) {
			if label := format.Label(g, n); len(similar) < 3 && slices.Contains(wordsOf(label), word) && !slices.Contains(similar, label) {
				similar = append(similar, label)
			}
		}
	}
	return graph.None, fmt.Errorf("no entity is named %q%s; recall finds names from plain words", name, diag.Hint(similar))
}

func foldName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

func checkCount(what string, count, least, most int) error {
	if count < least || count > most {
		return fmt.Errorf("give from %d to %d %s in one call, not %d", least, most, what, count)
	}
	return nil
}

func checkText(what, text string, mostRunes int) error {
	if strings.TrimSpace(text) == "" {
		return fmt.Errorf("%s is empty", what)
	}
	if length := len([]rune(text)); length > mostRunes {
		return fmt.Errorf("%s has %d characters, and the limit is %d: %.40q…", what, length, mostRunes, text)
	}
	return nil
}
