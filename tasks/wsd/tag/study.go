package tag

import (
	"context"
	"fmt"
	"iter"
	"math"
	"runtime"
	"strings"

	"github.com/evoke/evoke/internal/english"
	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// study is one run of training, and what its steps hand to each other.
type study struct {
	*lexicon
	Training

	texts   [][]sentence // SemCor's
	glosses []gloss      // by synset
	shares  []float64    // by stem: its part of all running words
	rarity  []float64    // by stem: −ln of its share

	// By sense:
	uses     []float64 // how many words have it
	spans    []float64 // how many texts have it
	mentions []float64 // about how many definitions have it
	counts   []float64 // its prior

	related  [][]relation // by synset
	defining [][]mention  // by synset: the senses that its definition is likely to use

	builder graph.Builder
	memory  *smem.Memory
	lessons [wordnet.NumPOS][]lesson
}

func (s *study) run(ctx context.Context) (*smem.Memory, error) {
	steps := []func(){
		s.readGlosses, s.countStems, s.relateSynsets, s.resolveDefinitions, s.weighSenses,
		s.addSenses, s.addRelations, s.addClasses, s.addTopics, s.addClues,
	}
	if err := s.readSemCor(ctx); err != nil {
		return nil, err
	}
	for i, step := range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		step()
		s.report(float64(i+1) / float64(len(steps)) * builtShare)
	}
	s.texts, s.glosses, s.related, s.defining = nil, nil, nil, nil
	g, err := s.builder.Build()
	if err != nil {
		return nil, err
	}
	runtime.GC() // Or the heap's goal stays at twice what building needed.
	s.memory = smem.New()
	if err := s.memory.Import(g); err != nil {
		return nil, err
	}
	return s.memory, s.learn(ctx)
}

// builtShare is about how much of training is done when learning starts.
const builtShare = 0.5

func (s *study) report(done float64) {
	const scale = 1000
	if s.Progress != nil {
		s.Progress(int64(done*scale), scale)
	}
}

func (s *study) readSemCor(ctx context.Context) error {
	s.uses, s.spans = make([]float64, len(s.Senses)), make([]float64, len(s.Senses))
	defer s.addTagCounts()
	if s.SemCor == "" {
		return nil
	}
	corpus, err := semcor.Open(s.SemCor)
	if err != nil {
		return err
	}
	defer corpus.Close()
	tagged := 0
	for i := range corpus.Len() {
		if s.holdOut != nil && s.holdOut(i) {
			continue
		}
		doc, err := corpus.Read(i)
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		text := s.textOf(doc)
		for sense, n := range usesIn(text) {
			s.uses[sense] += float64(n)
			s.spans[sense]++
			tagged += n
		}
		s.texts = append(s.texts, text)
	}
	if tagged == 0 {
		return fmt.Errorf("%s: no word there has a sense that this WordNet has", s.SemCor)
	}
	return nil
}

func (l *lexicon) textOf(doc *semcor.Document) (text []sentence) {
	var senses []wordnet.SenseID
	for _, paragraph := range doc.Paragraphs {
		for _, tokens := range paragraph {
			s := make(sentence, len(tokens))
			for i := range tokens {
				t := &tokens[i]
				if senses = t.Senses(senses[:0], l.Database); len(senses) == 0 || t.Redefined {
					s[i] = l.token(t.Text, "", english.ClassOf(t.Tag))
					continue
				}
				sense := &l.Senses[senses[0]]
				s[i] = l.token(t.Text, sense.Lemma(), english.Class(sense.POS))
				s[i].sense = senses[0]
			}
			text = append(text, s)
		}
	}
	return text
}

func usesIn(text []sentence) map[wordnet.SenseID]int {
	uses := map[wordnet.SenseID]int{}
	for _, s := range text {
		for _, t := range s {
			if t.sense != noSense {
				uses[t.sense]++
			}
		}
	}
	return uses
}

// addTagCounts adds the uses that WordNet counted beyond those of the texts.
func (s *study) addTagCounts() {
	if s.holdOut != nil {
		return
	}
	for id := range s.Senses {
		if more := float64(s.Senses[id].Tags) - s.uses[id]; more > 0 {
			s.uses[id] += more
			s.spans[id] += math.Pow(more, 0.8) // Uses cluster in texts about so.
		}
	}
}

// weighSenses estimates how common each sense is. The number of texts that use
// it says most, and more than the number of uses, which one text can inflate. For
// the many senses that no text uses, the rest decides.
func (s *study) weighSenses() {
	s.counts = make([]float64, len(s.Senses))
	for from, to := range s.lemmas() {
		evidence := 0.0
		for id := from; id < to; id++ {
			evidence += s.spans[id]
		}
		for id := from; id < to; id++ {
			sense := &s.Senses[id]
			level := 1.15*math.Log1p(s.spans[id]) - 0.25*math.Log1p(s.uses[id]) +
				0.35*math.Log1p(float64(len(s.related[sense.Synset]))) + 0.26*math.Log1p(s.mentions[id])
			if s.Members(sense.Synset)[0] == id {
				level += 0.07
			}
			if strings.HasPrefix(sense.Key[len(sense.Lemma())+len("%1:03:"):], "00") {
				level += 0.2 // It was the first of its file to be entered.
			}
			if s.holdOut == nil {
				level -= math.Log(float64(max(1, sense.Number))) / (2 + evidence)
			}
			s.counts[id] = 100 * math.Exp(level) // So large that the 1 in ln(1 + count) is lost.
		}
	}
}

// lemmas yields the range of the senses of each lemma and part of speech.
func (l *lexicon) lemmas() iter.Seq2[wordnet.SenseID, wordnet.SenseID] {
	return func(yield func(from, to wordnet.SenseID) bool) {
		for from, to := 0, 0; from < len(l.Senses); from = to {
			first := &l.Senses[from]
			for to < len(l.Senses) && l.Senses[to].POS == first.POS && l.Senses[to].Lemma() == first.Lemma() {
				to++
			}
			if !yield(wordnet.SenseID(from), wordnet.SenseID(to)) {
				return
			}
		}
	}
}
