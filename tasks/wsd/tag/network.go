package tag

import (
	"fmt"
	"math"
	"slices"

	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
)

// What the network has beyond WordNet's own names.
const (
	// formatNode marks a tagger's memory. Its number changes whenever clues or
	// weights change so that an older store would be misread.
	formatNode     = "tagger:1"
	countAttribute = "count"
	evokesRelation = "evokes" // from a source to what it brings to mind
	classRelation  = "class"  // from a sense to a node whose associations it shares
	stemPrefix     = "word:"

	definedBy   = "defined-by"
	defines     = "defines"
	pertainymOf = "pertainym-of"
)

// relationWeights says how well each relation keeps to the topic. Others weigh 1.
var relationWeights = map[string]float64{
	"hypernym": 1.25, "instance-hypernym": 3.5,
	"member-holonym": 7, "part-holonym": 5.5, "substance-holonym": 1.5,
	"member-meronym": 3, "part-meronym": 0.45, "substance-meronym": 0.35,
	"topic-domain": 3.2, "usage-domain": 4, "region-domain": 0.7, "topic-member": 0.2,
	"derivation": 1.75, "similar-to": 1.85, "pertainym": 0.3, pertainymOf: 1.9, "participle": 0.6,
	"antonym": 0.85, "attribute": 0.4, "also-see": 0.55, "verb-group": 0.45, "entailment": 0.7,
	definedBy: 1.25, defines: 0.32,
}

// relation is a link from one synset to another.
type relation struct {
	name   string
	target wordnet.SynsetID
	weight float64 // before relationWeights
}

// relateSynsets gathers WordNet's pointers, those between words included. Many
// links of one relation weigh a little less each.
func (s *study) relateSynsets() {
	s.related = make([][]relation, len(s.Synsets))
	add := func(from wordnet.SynsetID, r relation) {
		if from != r.target && !slices.Contains(s.related[from], r) {
			s.related[from] = append(s.related[from], r)
		}
	}
	for id := range wordnet.SynsetID(len(s.Synsets)) {
		for name, target := range s.Pointers(id) {
			if add(id, relation{name, target, 1}); name == "pertainym" {
				add(target, relation{pertainymOf, id, 1})
			}
		}
	}
	alike := map[string]float64{}
	for _, relations := range s.related {
		clear(alike)
		for _, r := range relations {
			alike[r.name]++
		}
		for i, r := range relations {
			relations[i].weight = math.Pow(alike[r.name], -0.3)
		}
	}
}

// relateByDefinitions links each synset with those that its definition uses, and
// back, unless very many definitions use them.
func (s *study) relateByDefinitions() {
	const hub = 50
	users := make([]float64, len(s.Synsets))
	for _, mentions := range s.defining {
		for _, m := range mentions {
			users[m.synset]++
		}
	}
	for id, mentions := range s.defining {
		for _, m := range mentions {
			weight := m.chance * max(0.1, s.rarity[m.stem]-6) / 4
			s.related[id] = append(s.related[id], relation{definedBy, m.synset, weight})
			if n := users[m.synset]; n < hub {
				s.related[m.synset] = append(s.related[m.synset], relation{defines, wordnet.SynsetID(id), weight / math.Sqrt(n)})
			}
		}
	}
}

func (s *study) link(from graph.Node, relation graph.Symbol, to graph.Node, weight float64) {
	_ = s.builder.LinkWeighted(from, relation, to, weight) // Every weight here is finite, and not below 0.
}

func (s *study) addSenses() {
	b := &s.builder
	for id := range s.Synsets {
		b.Node(s.Synsets[id].Name())
	}
	word, pos, count := b.Symbol(wordnet.WordAttribute), b.Symbol(wordnet.POSAttribute), b.Symbol(countAttribute)
	for id := range s.Senses {
		sense := &s.Senses[id]
		n := b.Node(sense.Key)
		b.Add(n, word, graph.String(sense.Lemma()))
		b.Add(n, pos, graph.String(sense.POS.String()))
		b.Add(n, count, graph.Float(s.counts[id]))
	}
	b.Node(formatNode)
}

// addRelations links the synsets. A sense that has rivals gets its synset's links
// as its own, and only a weak one to the synset itself: what is known of that is
// the most likely to have been confused with the rivals.
func (s *study) addRelations() {
	s.relateByDefinitions()
	linkAll := func(from graph.Node, relations []relation) (total float64) {
		for _, r := range relations {
			weight := r.weight
			if factor, listed := relationWeights[r.name]; listed {
				weight *= factor
			}
			s.link(from, s.builder.Symbol(r.name), synsetNode(r.target), weight)
			total += weight
		}
		return total
	}
	for id, relations := range s.related {
		linkAll(synsetNode(wordnet.SynsetID(id)), relations)
	}
	meaning := s.builder.Symbol(wordnet.MeaningRelation)
	for from, to := range s.lemmas() {
		for id := from; id < to; id++ {
			n, synset, weight := s.senseNode(id), s.Senses[id].Synset, 1.0
			if to-from > 1 {
				weight = max(0.01, 0.15*linkAll(n, s.related[synset]))
			}
			s.link(n, meaning, synsetNode(synset), weight)
		}
	}
}

// addClasses lets what is learned of one sense hold for others: of its synset,
// of its nearest hypernyms, of its lexicographer file, with the same verb frames,
// and written with a capital if it is.
func (s *study) addClasses() {
	b := &s.builder
	class := b.Symbol(classRelation)
	for from, to := range s.lemmas() {
		for id := from; id < to && to-from > 1; id++ {
			n, sense, usage := s.senseNode(id), &s.Senses[id], s.Usage(id)
			synset := sense.Synset
			for _, share := range []float64{1, 0.7, 0.55} {
				if synset != noSynset && s.Synsets[synset].POS == sense.POS {
					s.link(n, class, synsetNode(synset), share)
					synset = s.parents[synset]
				}
			}
			// No class spans two parts of speech, which lets them learn side by side.
			prefix := "class:" + sense.POS.String() + ":"
			s.link(n, class, b.Node(prefix+s.Synsets[sense.Synset].File.String()), 0.45)
			if usage.Capitalized() {
				s.link(n, class, b.Node(prefix+"capitalized"), 1)
			}
			for frame := 1; frame <= wordnet.MaxFrame; frame++ {
				if usage.HasFrame(frame) {
					s.link(n, class, b.Node(fmt.Sprint(prefix, "frame-", frame)), 0.25)
				}
			}
		}
	}
}
