package tag

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// ErrNoSense means that a sense key is not one of WordNet's.
var ErrNoSense = errors.New("no such sense")

// Options say how to tag. The zero value is the usual way.
type Options struct {
	// Known gives some words their senses, which then inform the others.
	Known Keys
	// Context is the keys of senses that the texts are known to be about.
	Context []string
	// Explain fills each answer's Senses.
	Explain bool
	// OnePass leaves out the second pass, in which a word's other uses count.
	OnePass bool
	// Settings, if not nil, replace those of [Settings].
	Settings *smem.Settings
	// Progress, if set, is told how many words are done.
	Progress func(done, total int64)
}

// Answer is the sense of one word.
type Answer struct {
	ID    string `json:"id"`
	Text  string `json:"text"`
	Lemma string `json:"lemma"`
	POS   string `json:"pos"`
	// Key is empty if WordNet lacks the word.
	Key   string `json:"key"`
	Gloss string `json:"gloss"`
	Known bool   `json:"known,omitempty"` // from [Options.Known]
	// Senses is every candidate, the answer first.
	Senses []Sense `json:"senses,omitempty"`
}

// Sense is a candidate, and the reasons for its rank.
type Sense struct {
	Key       string  `json:"key"`
	Gloss     string  `json:"gloss"`
	Bias      float64 `json:"bias"` // BaseLevel + Spread
	BaseLevel float64 `json:"base_level"`
	Spread    float64 `json:"spread"`
	// Reasons are the sources that favour it most over the best of the others.
	Reasons []Reason `json:"reasons"`
}

// Reason is a source of activation: a word of the text (word:river), a clue
// (next to the word, or in its phrase), or a sense in the context.
type Reason struct {
	Source string  `json:"source"`
	Spread float64 `json:"spread"`
	Lead   float64 `json:"lead"` // how much more than it gives the best other sense
}

// Tag answers for each word that has an ID, in order. Each text is its own context.
func (t *Tagger) Tag(ctx context.Context, texts []Text, opts Options) ([]Answer, error) {
	if opts.Settings == nil {
		opts.Settings = new(Settings())
	}
	if err := opts.Settings.Validate(); err != nil {
		return nil, err
	}
	if s := opts.Settings; s.ACTR.Mismatch > 0 || s.AccessOnQuery || s.Learning.Cooccurrence > 0 {
		return nil, fmt.Errorf("%w: a tagger does not match partially, record accesses, or learn as it tags", smem.ErrInvalidSetting)
	}
	work := &job{Options: opts}
	if err := t.prepare(work, texts); err != nil {
		return nil, err
	}
	answers := make([][]Answer, len(work.passages))
	err := inParallel(len(work.passages), func(i int) error {
		return t.memory.View(func(g *graph.Snapshot) (err error) {
			answers[i], err = newReading(t, work, g, work.passages[i]).run(ctx)
			work.finish(len(answers[i]))
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return slices.Concat(answers...), nil
}

// job is one call of Tag.
type job struct {
	Options
	passages []*passage
	stems    []string // the lexicon's, as far as the passages need them
	about    []wordnet.SenseID
	// describing is the stems of the synonyms and definition of each known sense.
	describing map[wordnet.SenseID][]stemID

	mu          sync.Mutex
	done, total int64
}

func (j *job) finish(words int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.done += int64(words); j.Progress != nil {
		j.Progress(j.done, j.total)
	}
}

// prepare does all that needs the lexicon to itself.
func (t *Tagger) prepare(j *job, texts []Text) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	l := t.lexicon
	j.describing = map[wordnet.SenseID][]stemID{}
	describe := func(id wordnet.SenseID) {
		if _, done := j.describing[id]; id != noSense && !done {
			j.describing[id] = distinct(append(l.memberStems(l.Senses[id].Synset), stemsIn(l.phrase(l.definition(id)))...))
		}
	}
	for _, key := range j.Context {
		id, err := l.find(key)
		if err != nil {
			return err
		}
		j.about = append(j.about, id)
		describe(id)
	}
	for _, text := range texts {
		passages, err := l.passagesOf(text, j.Known)
		if err != nil {
			return err
		}
		j.passages = append(j.passages, passages...)
	}
	for _, p := range j.passages {
		j.total += int64(len(p.targets))
		for i := range p.targets {
			describe(p.targets[i].token().sense)
		}
	}
	j.stems = l.stems
	return nil
}

func (l *lexicon) definition(id wordnet.SenseID) string {
	definition, _ := splitGloss(l.Synsets[l.Senses[id].Synset].Gloss)
	return definition
}

// find looks up a sense key, and suggests those of the same word.
func (l *lexicon) find(key string) (wordnet.SenseID, error) {
	if id, ok := l.Lookup(key); ok {
		return id, nil
	}
	const few = 6
	lemma, _, _ := strings.Cut(wordnet.NormalKey(key), "%")
	var keys []string
	for pos := range wordnet.POS(wordnet.NumPOS) {
		for id, to := l.Word(lemma, pos); id < to && len(keys) < few; id++ {
			keys = append(keys, l.Senses[id].Key)
		}
	}
	return 0, fmt.Errorf("%w: %q%s", ErrNoSense, key, diag.Hint(keys))
}
