package notebook

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/format/mcpmemory"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// What words add to an entity's bias. Base levels span about 6, so use and focus
// decide between entities that fit about equally, and seldom overturn a far better fit.
const (
	coverageGain = 12 // for holding every word
	nameGain     = 3  // more, if the query has every word of its name
)

// ranked is an entity that fits a query.
type ranked struct {
	smem.Hit
	fit float64
}

func (r ranked) score() float64 { return r.fit + r.Bias }

// only is the cue that one node matches.
func only(n graph.Node) cue.Term { return cue.Not(cue.Prohibit(n)) }

// use ticks the clock once, and records an access of each node.
func (b *Notebook) use(g *graph.Snapshot, nodes ...graph.Node) error {
	nodes = slices.DeleteFunc(nodes, func(n graph.Node) bool { return !g.Exists(n) })
	if len(nodes) == 0 {
		return nil
	}
	if _, err := b.session.Retrieve(only(nodes[0])); err != nil && !errors.Is(err, smem.ErrNoMatch) {
		return err
	}
	return b.session.Access(nodes[1:]...)
}

// attend makes a caller's focus the context. Entities that have since been
// forgotten drop out.
func (b *Notebook) attend(g *graph.Snapshot, focus []string) {
	b.session.ReleaseAll()
	for _, name := range focus {
		if n, err := b.need(g, name); err == nil {
			b.session.Attend(n)
		}
	}
}

// rank scores each entity that holds any of the words, or with no words every
// entity, best first. If kind is not empty, only entities of that type count.
func (b *Notebook) rank(g *graph.Snapshot, words []string, kind string) ([]ranked, error) {
	shares := b.index.coverage(words)
	if len(words) == 0 {
		for n := range g.Nodes() {
			shares[n] = 0
		}
	}
	isKind := func(v graph.Value) bool { return strings.EqualFold(v.Text(), kind) }
	var all []ranked
	for n, share := range shares {
		if kind != "" && !slices.ContainsFunc(g.Values(n, mcpmemory.TypeAttribute), isKind) {
			continue
		}
		hits, err := b.session.Top(1, only(n))
		if err != nil {
			return nil, err
		}
		for _, hit := range hits {
			all = append(all, ranked{hit, coverageGain*share + nameGain*shareIn(hit.Name, words)})
		}
	}
	slices.SortFunc(all, func(a, b ranked) int { return cmp.Or(cmp.Compare(b.score(), a.score()), cmp.Compare(a.Node, b.Node)) })
	return all, nil
}

// shareIn returns the share of a name's words that are among the query's.
func shareIn(name string, words []string) float64 {
	if len(words) == 0 {
		return 0
	}
	own := wordsOf(source.LocalName(name))
	return float64(countAmong(own, words)) / float64(max(1, len(own)))
}

func countAmong(some, others []string) (count int) {
	for _, word := range some {
		if slices.Contains(others, word) {
			count++
		}
	}
	return count
}
