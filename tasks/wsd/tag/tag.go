// Package tag gives each word of a text its WordNet sense, by retrieval from a
// semantic memory and nothing else.
//
// [Train] builds the memory. A word's senses are the candidates of a query, and
// three things rank them:
//
//   - base level, from a prior count of how many texts use the sense;
//   - resonance with the words of the text, each of which links to the synsets
//     that it evokes (topics.go), which the sense reaches by spreading;
//   - associations from clues, such as the next word or the class of a verb's
//     object (clues.go), which the memory learns from feedback (learn.go).
//
// So the reasons for an answer are those that [smem.Session.Explain] gives.
package tag

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// ErrNotTrained means that a store does not hold what [Tagger.Save] writes, for
// this WordNet and this version of Evoke.
var ErrNotTrained = errors.New("not a trained tagger")

// Tagger is a trained memory, with the WordNet that its senses come from. Tagging
// changes nothing in it, and goroutines may share it.
type Tagger struct {
	memory *smem.Memory
	counts []float64 // each sense's prior

	mu      sync.Mutex // guards what the lexicon remembers
	lexicon *lexicon
}

// Training says what a tagger learns from.
type Training struct {
	// WordNet is a folder or zip file. If empty, the usual places are searched.
	WordNet string
	// SemCor is a folder, a zip file or one text. If empty, the tagger has only
	// WordNet's tag counts, glosses and examples.
	SemCor string
	// Progress, if set, is told how far training has come.
	Progress func(done, total int64)

	// holdOut keeps some of SemCor's texts out of training. WordNet's tag counts
	// and sense order are then not used either, since they come from those texts too.
	holdOut func(text int) bool
}

// Train builds a tagger. The same inputs always give the same one.
func Train(ctx context.Context, from Training) (*Tagger, error) {
	lex, err := readLexicon(from.WordNet)
	if err != nil {
		return nil, err
	}
	s := &study{lexicon: lex, Training: from}
	memory, err := s.run(ctx)
	if err != nil {
		return nil, err
	}
	return &Tagger{memory: memory, counts: s.counts, lexicon: lex}, nil
}

// Save writes the tagger's memory to a new store, as [smem.Memory.Backup] does.
func (t *Tagger) Save(ctx context.Context, location string) error {
	return t.memory.Backup(ctx, location)
}

// Open reads a tagger that [Tagger.Save] wrote, and lets go of the store. wordNet
// is as in [Training].
func Open(location, wordNet string) (*Tagger, error) {
	stored, err := smem.Open(location, smem.ReadOnly())
	if err != nil {
		return nil, err
	}
	t := new(Tagger)
	t.memory, err = stored.Fork()
	if err = errors.Join(err, stored.Close()); err != nil {
		return nil, err
	}
	if t.lexicon, err = readLexicon(wordNet); err != nil {
		return nil, err
	}
	if err := t.memory.View(t.readCounts); err != nil {
		return nil, fmt.Errorf("%s: %w", store.Name(location), err)
	}
	return t, nil
}

// readCounts also checks that each sense has the node that it is expected to.
func (t *Tagger) readCounts(g *graph.Snapshot) error {
	if g.Find(formatNode) == graph.None {
		return fmt.Errorf("%w: it was not saved by one, or by one of another version", ErrNotTrained)
	}
	t.counts = make([]float64, len(t.lexicon.Senses))
	for id := range t.lexicon.Senses {
		n := t.lexicon.senseNode(wordnet.SenseID(id))
		count := g.Values(n, countAttribute)
		if key := t.lexicon.Senses[id].Key; g.Name(n) != key || len(count) != 1 {
			return fmt.Errorf("%w: it was trained on another WordNet, which differs at %s", ErrNotTrained, key)
		}
		t.counts[id] = count[0].Float()
	}
	return nil
}

// Settings returns the memory settings with which words are tagged. Each gain is
// below 1 because prior, topic and clues repeat some of each other's evidence.
func Settings() smem.Settings {
	s := smem.DefaultSettings()
	s.BaseLevel.Mode, s.AccessOnQuery, s.PriorAttribute, s.PriorGain = bla.None, false, countAttribute, 0.95
	t := &s.Traversal
	t.Weighted, t.Relations = true, map[string]float64{evokesRelation: 0, classRelation: 0}
	t.Decay, t.Threshold, t.Limit, t.CacheBytes = 0.97, 0.0025, 1000, 512<<20
	s.Resonance = smem.Resonance{Relation: evokesRelation, Gain: 0.92, Baseline: 1}
	s.Learning = smem.Learning{Rule: smem.RuleError, Classes: classRelation, Limit: 1_000_000, Gain: 0.76}
	return s
}
