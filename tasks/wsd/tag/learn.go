package tag

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/evoke/evoke/internal/english"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// lesson is one use of an ambiguous word, whose sense is known.
type lesson struct {
	word  *word
	sense wordnet.SenseID
	clues []clue
	// chance is how likely each round is to teach it. It keeps one text that
	// repeats a sense, and the commonest words, from drowning out the rest.
	chance float32
	// example means that it is from a gloss, where rare senses are as well
	// represented as common ones, so that the prior does not apply.
	example bool
}

type clue struct {
	node     graph.Node
	strength float32
}

// addClues makes the lessons, and a node for each clue that is met often enough
// to learn from.
func (s *study) addClues() {
	const often = 3
	var (
		ids   = map[string]graph.Node{} // provisional
		names []string
		met   []int
		clues []clue
	)
	reader := clueReader{lexicon: s.lexicon, counts: s.counts, found: func(name []byte, strength float64) {
		id, known := ids[string(name)]
		if !known {
			id, names, met = graph.Node(len(names)), append(names, string(name)), append(met, 0)
			ids[names[id]] = id
		}
		met[id]++
		clues = append(clues, clue{id, float32(strength)})
	}}
	s.eachUse(func(in sentence, at int, l lesson) {
		clues = clues[:0]
		reader.read(in, at)
		l.word, l.sense, l.clues = in[at].word, in[at].sense, slices.Clone(clues)
		s.lessons[l.word.class] = append(s.lessons[l.word.class], l)
	})
	nodes := make([]graph.Node, len(names))
	for id, name := range names {
		if met[id] >= often {
			nodes[id] = s.builder.Node(name)
		}
	}
	for _, lessons := range s.lessons {
		for i := range lessons {
			l := &lessons[i]
			for j, c := range l.clues {
				l.clues[j].node = nodes[c.node]
			}
			l.clues = slices.DeleteFunc(l.clues, func(c clue) bool { return c.node == graph.None })
			slices.SortStableFunc(l.clues, func(a, b clue) int { return cmp.Compare(a.node, b.node) })
		}
	}
}

// eachUse visits the ambiguous words of the texts, and of the glosses' examples.
func (s *study) eachUse(visit func(in sentence, at int, l lesson)) {
	const plenty = 900
	for _, text := range s.texts {
		repeats := usesIn(text)
		for _, in := range text {
			for at, t := range in {
				if t.sense == noSense || t.senses() < 2 {
					continue
				}
				uses := 0.0
				for _, n := range s.uses[t.from:t.to] {
					uses += n
				}
				visit(in, at, lesson{chance: float32(min(1, plenty/uses) * math.Pow(float64(repeats[t.sense]), -0.3))})
			}
		}
	}
	for id := range s.glosses {
		for _, in := range s.glosses[id].examples {
			for _, member := range s.Members(wordnet.SynsetID(id)) {
				sense := &s.Senses[member]
				at := slices.IndexFunc(in, func(t token) bool {
					return t.form == sense.Lemma() || s.english.Lemma(t.form, sense.POS) == sense.Lemma()
				})
				if at < 0 {
					continue
				}
				in[at].word, in[at].sense = s.token(in[at].form, sense.Lemma(), english.Class(sense.POS)).word, member
				if in[at].senses() > 1 {
					visit(in, at, lesson{chance: 1, example: true})
				}
			}
		}
	}
}

// learn gives the memory feedback on each lesson. The parts of speech share no
// class, so they learn at once, with the same result in any order.
func (s *study) learn(ctx context.Context) error {
	rates := []float64{0.045, 0.025}
	var mu sync.Mutex
	done, total := 0, 0
	for _, lessons := range s.lessons {
		total += len(lessons) * len(rates)
	}
	return inParallel(wordnet.NumPOS, func(pos int) error {
		random := rand.New(rand.NewPCG(uint64(pos), 0))
		for _, rate := range rates {
			pupil, err := s.newPupil(rate)
			if err != nil {
				return err
			}
			const batch = 1000
			for some := range slices.Chunk(random.Perm(len(s.lessons[pos])), batch) {
				for _, i := range some {
					if l := &s.lessons[pos][i]; random.Float32() < l.chance {
						err = cmp.Or(err, pupil.teach(l))
					}
				}
				if err = cmp.Or(err, ctx.Err()); err != nil {
					return err
				}
				mu.Lock()
				const collections = 6
				if done += len(some); done%(total/collections+1) < len(some) {
					runtime.GC() // Growing lists leave garbage, which would double the heap.
				}
				s.report(builtShare + (1-builtShare)*float64(done)/float64(total))
				mu.Unlock()
			}
		}
		return nil
	})
}

// pupil learns at one rate. It has only clues in its context: the topic would
// give each answer away, having been counted from these very sentences.
type pupil struct {
	*lexicon
	withPrior, withoutPrior *smem.Session
	wrong                   []graph.Node
}

func (s *study) newPupil(rate float64) (*pupil, error) {
	p := &pupil{lexicon: s.lexicon, withPrior: s.memory.NewSession(), withoutPrior: s.memory.NewSession()}
	settings := Settings()
	settings.Traversal.Limit, settings.Resonance.Relation = 0, ""
	settings.Learning.Feedback, settings.Learning.Gain, settings.PriorGain = rate, 1, 0.85
	err := p.withPrior.Configure(settings)
	settings.PriorGain = 0
	return p, cmp.Or(err, p.withoutPrior.Configure(settings))
}

func (p *pupil) teach(l *lesson) error {
	session := p.withPrior
	if l.example {
		session = p.withoutPrior
	}
	session.ReleaseAll()
	for _, c := range l.clues {
		if err := session.SetStrength(c.node, float64(c.strength)); err != nil {
			return err
		}
	}
	p.wrong = p.wrong[:0]
	for id := l.word.from; id < l.word.to; id++ {
		if id != l.sense {
			p.wrong = append(p.wrong, p.senseNode(id))
		}
	}
	return session.Feedback(p.senseNode(l.sense), p.wrong...)
}
