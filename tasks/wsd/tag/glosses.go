package tag

import (
	"math"
	"slices"

	"github.com/evoke/evoke/internal/wordnet"
)

// gloss is a synset's own words.
type gloss struct {
	definition sentence
	examples   []sentence
	// Each without repeats:
	members, defined, exemplified []stemID
	about                         []stemID // members and defined together
}

// mention is a sense that a definition may use.
type mention struct {
	synset wordnet.SynsetID
	stem   stemID
	chance float64
}

func distinct(stems []stemID) []stemID {
	slices.Sort(stems)
	return slices.Compact(stems)
}

func (s *study) readGlosses() {
	s.glosses = make([]gloss, len(s.Synsets))
	for id := range s.glosses {
		g := &s.glosses[id]
		definition, examples := splitGloss(s.Synsets[id].Gloss)
		g.definition = s.phrase(definition)
		for _, example := range examples {
			g.examples = append(g.examples, s.phrase(example))
		}
		g.members = distinct(s.memberStems(wordnet.SynsetID(id)))
		g.defined, g.exemplified = distinct(stemsIn(g.definition)), distinct(stemsIn(g.examples...))
		g.about = distinct(slices.Concat(g.members, g.defined))
	}
}

func (s *study) countStems() {
	const smoothing = 5
	s.shares, s.rarity = make([]float64, len(s.stems)), make([]float64, len(s.stems))
	total := 0.0
	count := func(lists ...[]stemID) {
		for _, stems := range lists {
			for _, id := range stems {
				s.shares[id]++
			}
			total += float64(len(stems))
		}
	}
	for _, text := range s.texts {
		count(stemsIn(text...))
	}
	for i := range s.glosses {
		count(s.glosses[i].members, s.glosses[i].defined, s.glosses[i].exemplified)
	}
	for id, n := range s.shares {
		s.shares[id] = (n + smoothing) / max(total, referenceWords)
		s.rarity[id] = -math.Log(s.shares[id])
	}
}

// referenceWords is a little under the number of content words in WordNet's
// glosses. A much smaller lexicon is taken as a sample of that many, or all its
// words would seem common.
const referenceWords = 1e6

// resolveDefinitions guesses the sense of each word of each definition. A sense
// is likelier if it is common, if it lies near the synset that is being defined,
// and if the two glosses have rare words in common.
func (s *study) resolveDefinitions() {
	const likely = 0.3
	s.mentions, s.defining = make([]float64, len(s.Senses)), make([][]mention, len(s.Synsets))
	near := newSurroundings(s)
	var odds []float64
	for id := range s.glosses {
		near.moveTo(wordnet.SynsetID(id))
		for _, t := range s.glosses[id].definition {
			if t.senses() == 0 || len(t.stems) == 0 {
				continue
			}
			odds = odds[:0]
			total := 0.0
			for sense := t.from; sense < t.to; sense++ {
				odds = append(odds, 1)
				if t.senses() > 1 {
					odds[len(odds)-1] = near.odds(sense, t.stems[0])
				}
				total += odds[len(odds)-1]
			}
			for i, x := range odds {
				sense := t.from + wordnet.SenseID(i)
				s.mentions[sense] += x / total
				if synset := s.Senses[sense].Synset; x/total > likely && int(synset) != id {
					s.defining[id] = append(s.defining[id], mention{synset, t.stems[0], x / total})
				}
			}
		}
	}
}

// surroundings is the synsets and the words around the synset that is being defined.
type surroundings struct {
	*study
	center  wordnet.SynsetID
	synsets []marked
	words   []marked
	common  []float64 // by sense
}

// marked is a weight that holds only while the center is the one that set it.
type marked struct {
	center wordnet.SynsetID
	weight float32
}

func newSurroundings(s *study) *surroundings {
	n := &surroundings{study: s, synsets: make([]marked, len(s.Synsets)), words: make([]marked, len(s.stems))}
	for _, uses := range s.uses {
		n.common = append(n.common, math.Pow(uses+0.5, 0.8))
	}
	return n
}

func (n *surroundings) moveTo(center wordnet.SynsetID) {
	const hub, crowded = 60, 20
	n.center = center
	neighbours := n.related[center]
	for _, r := range neighbours {
		if next := n.related[r.target]; len(next) < hub {
			for _, r := range next {
				n.synsets[r.target] = marked{center, 10}
			}
		}
	}
	for _, r := range neighbours {
		n.synsets[r.target] = marked{center, 100}
		if len(neighbours) < crowded {
			for _, stem := range n.glosses[r.target].about {
				n.words[stem] = marked{center, 0.5}
			}
		}
	}
	for _, stem := range n.glosses[center].about {
		n.words[stem] = marked{center, 1}
	}
}

func (n *surroundings) odds(sense wordnet.SenseID, own stemID) float64 {
	synset, overlap := n.Senses[sense].Synset, 0.0
	for _, stem := range n.glosses[synset].about {
		if m := n.words[stem]; m.center == n.center && stem != own {
			overlap += float64(m.weight) * max(0, n.rarity[stem]-5)
		}
	}
	odds := n.common[sense] * math.Exp(min(5, overlap/2))
	if m := n.synsets[synset]; m.center == n.center {
		odds *= max(1, float64(m.weight))
	}
	return odds
}
