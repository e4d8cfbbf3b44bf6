package tag

import (
	"cmp"
	"math"
	"slices"

	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
)

// A word evokes the synsets in whose company it is found. The link's weight is
// how much likelier the word is there than anywhere, so resonance adds up the
// logarithms of likelihood ratios, as naive Bayes does.

// How much each kind of company counts, for a synset and for a sense with rivals.
const (
	asMember      = 0.0072
	inDefinition  = 0.0115
	inExample     = 0.0043
	nearInText    = 0.0062
	nearInGloss   = 0.058
	inOwnGloss    = 0.002
	inOwnExample  = 0.017
	nearOwnInText = 0.013
)

// company is words, each with a weight.
type company []companion

type companion struct {
	stem   stemID
	weight float32
}

// tally adds up the weights of words.
type tally struct {
	sums  []float32 // by stem
	stems []stemID  // those above 0
}

func (t *tally) add(stem stemID, weight float64) {
	if t.sums[stem] == 0 {
		t.stems = append(t.stems, stem)
	}
	t.sums[stem] += float32(weight)
}

// addList gives the words of a long list less each, but more in all.
func (t *tally) addList(stems []stemID, weight float64) {
	for _, stem := range stems {
		t.add(stem, weight/math.Sqrt(float64(len(stems))))
	}
}

func (t *tally) addCompany(c company, weight float64) {
	for _, w := range c {
		t.add(w.stem, weight*float64(w.weight))
	}
}

// take empties the tally into dst.
func (t *tally) take(dst company) company {
	for _, stem := range t.stems {
		dst = append(dst, companion{stem, t.sums[stem]})
		t.sums[stem] = 0
	}
	t.stems = t.stems[:0]
	return dst
}

// digest turns sightings of words into their shares, which few sightings keep
// small. It keeps the words that say most, and reuses the sightings' space.
func (s *study) digest(sightings company, t *tally) company {
	const doubt, scale, kept = 30, 3, 150
	t.addCompany(sightings, 1)
	c, total := t.take(sightings[:0]), 0.0
	for _, w := range c {
		total += float64(w.weight)
	}
	if len(c) > kept {
		for _, w := range c {
			t.sums[w.stem] = w.weight * float32(math.Log(float64(w.weight)/total)+s.rarity[w.stem])
		}
		slices.SortFunc(c, func(a, b companion) int {
			return cmp.Or(cmp.Compare(t.sums[b.stem], t.sums[a.stem]), cmp.Compare(a.stem, b.stem))
		})
		for _, w := range c {
			t.sums[w.stem] = 0
		}
		c = c[:kept]
	}
	for i := range c {
		c[i].weight *= float32(scale / (total + doubt))
	}
	return c
}

// companyInTexts returns, by sense, the words near its uses.
func (s *study) companyInTexts() []company {
	const window = 12
	bySense := make([]company, len(s.Senses))
	for _, text := range s.texts {
		stems, at := stemsIn(text...), 0
		for _, sentence := range text {
			for _, t := range sentence {
				for distance := 1; distance <= window && t.sense != noSense; distance++ {
					weight := float32(2 / (1 + math.Sqrt(float64(distance))))
					for _, i := range [2]int{at - distance, at + len(t.stems) - 1 + distance} {
						if i >= 0 && i < len(stems) && !slices.Contains(t.stems, stems[i]) {
							bySense[t.sense] = append(bySense[t.sense], companion{stems[i], weight})
						}
					}
				}
				at += len(t.stems)
			}
		}
	}
	return bySense
}

// companyInGlosses returns, by synset, the other words of the definitions that use it.
func (s *study) companyInGlosses() []company {
	bySynset := make([]company, len(s.Synsets))
	for id, mentions := range s.defining {
		for _, m := range mentions {
			for _, stem := range s.glosses[id].about {
				if stem != m.stem {
					bySynset[m.synset] = append(bySynset[m.synset], companion{stem, float32(m.chance)})
				}
			}
		}
	}
	return bySynset
}

func (s *study) addTopics() {
	evokes, nodes := s.builder.Symbol(evokesRelation), make([]graph.Node, len(s.stems))
	for id, stem := range s.stems {
		nodes[id] = s.builder.Node(stemPrefix + stem)
	}
	t := &tally{sums: make([]float32, len(s.stems))}
	var scratch company
	const least, ofSense = 0.7, 100 // the least weight worth a link, and that from a known sense
	linkTo := func(target graph.Node) {
		scratch = t.take(scratch[:0])
		for _, w := range scratch {
			if weight := float64(w.weight) / s.shares[w.stem]; weight >= least {
				s.link(nodes[w.stem], evokes, target, weight)
			}
		}
	}
	inTexts, inGlosses := s.companyInTexts(), s.companyInGlosses()
	for id := range wordnet.SynsetID(len(s.Synsets)) {
		var sightings company
		for _, member := range s.Members(id) {
			sightings = append(sightings, inTexts[member]...)
		}
		g, inText, inGloss := &s.glosses[id], s.digest(sightings, t), s.digest(inGlosses[id], t)
		t.addList(g.members, asMember)
		t.addList(g.defined, inDefinition)
		t.addList(g.exemplified, inExample)
		t.addCompany(inText, nearInText)
		t.addCompany(inGloss, nearInGloss)
		linkTo(synsetNode(id))
	}
	for from, to := range s.lemmas() {
		for id := from; id < to; id++ {
			n, synset := s.senseNode(id), s.Senses[id].Synset
			s.link(n, evokes, synsetNode(synset), ofSense)
			if to-from > 1 {
				g, inText := &s.glosses[synset], s.digest(inTexts[id], t)
				t.addList(g.about, inOwnGloss)
				t.addList(g.exemplified, inOwnExample)
				t.addCompany(inText, nearOwnInText)
				linkTo(n)
			}
		}
	}
}
