package tag

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/english"
	"github.com/evoke/evoke/internal/wordnet"
)

// A clue is something about a word's place in its sentence, such as "next:of" or
// "object-is:noun.food". It is a node, named kind:value, and is in the context
// while that word is retrieved.

// clueReader finds clues. It is for one goroutine.
type clueReader struct {
	*lexicon
	counts []float64
	// found takes each clue. The name is valid only during the call.
	found func(name []byte, strength float64)

	s      sentence
	at     int
	name   []byte
	traits map[wordnet.SenseID][]trait // by a word's first sense
}

// trait is a class that a word is likely to belong to.
type trait struct {
	name     string
	strength float64
}

func (r *clueReader) add(strength float64, kind string, values ...string) {
	r.name = append(append(r.name[:0], kind...), ':')
	for i, v := range values {
		if i > 0 {
			r.name = append(r.name, ' ')
		}
		r.name = append(r.name, v...)
	}
	r.found(r.name, strength)
}

// edge stands beyond both ends of a sentence.
var edge = token{word: &word{wordKey: wordKey{".", ".", english.Punctuation}}, sense: noSense}

func (r *clueReader) tokenAt(i int) token {
	if i < 0 || i >= len(r.s) {
		return edge
	}
	return r.s[i]
}

// lemmaAt levels differences that mean nothing.
func (r *clueReader) lemmaAt(i int) string {
	switch t := r.tokenAt(i); {
	case t.class == english.Number:
		return "NUM"
	case t.form == "an":
		return "a"
	case t.form == "``" || t.form == "''":
		return `"`
	default:
		return t.lemma
	}
}

func (r *clueReader) isName(i int) bool {
	t := r.tokenAt(i)
	return t.class == english.Noun && t.capital && (i > 0 || t.senses() == 0)
}

func (r *clueReader) classAt(i int) string {
	switch t := r.tokenAt(i); {
	case t.lemma == "be" || t.form == "to":
		return t.lemma
	case r.isName(i):
		return "NAME"
	default:
		return t.class.String()
	}
}

// shapeAt is a function word itself, and the class of any other.
func (r *clueReader) shapeAt(i int) string {
	if len(r.tokenAt(i).stems) == 0 {
		return r.lemmaAt(i)
	}
	return r.classAt(i)
}

// read finds the clues to the word at one place in a sentence.
func (r *clueReader) read(s sentence, at int) {
	r.s, r.at = s, at
	form := r.inflection()
	r.add(0.4, "any", "word")
	r.add(1, "form", form)
	switch {
	case !s[at].capital:
		r.add(0.7, "case", "lower")
	case at > 0:
		r.add(1, "case", "capital")
	}
	r.readNeighbours(form)
	switch s[at].class {
	case english.Noun:
		r.readNounPhrase(form)
	case english.Verb:
		r.readClause(form == passive)
	case english.Adjective:
		if head := r.headFrom(at + 1); head >= 0 {
			r.describe("modifies", head)
		} else {
			r.describe("modifies", r.nearestBefore(5, english.Noun, english.Pronoun))
		}
	default:
		if r.tokenAt(at+1).class <= english.Adverb {
			r.describe("qualifies", at+1)
		} else {
			r.describe("qualifies", r.nearestBefore(4, english.Verb))
		}
	}
}

const passive = "passive"

func (r *clueReader) inflection() string {
	t := r.s[r.at]
	inflected := t.form
	if t.class == english.Verb {
		inflected, _, _ = strings.Cut(inflected, "_")
	}
	switch {
	case t.form == t.lemma:
		return "base"
	case strings.HasSuffix(inflected, "ing"):
		return "-ing"
	case strings.HasSuffix(inflected, "s"):
		return "-s"
	case t.class != english.Verb:
		return "irregular"
	}
	before := r.at - 1
	for r.tokenAt(before).class == english.Adverb {
		before--
	}
	if r.tokenAt(before).lemma == "be" || r.tokenAt(r.at+1).form == "by" {
		return passive
	}
	return "-ed"
}

// readNeighbours finds patterns of the nearest words, in which _ is the word itself.
func (r *clueReader) readNeighbours(form string) {
	const kind, self, skipped = "near", "_", "*"
	i := r.at
	for _, by := range []struct {
		kind           string
		at             func(int) string
		next, far, two float64
	}{{kind, r.lemmaAt, 1, 0.6, 1}, {"classes", r.classAt, 0.6, 0.4, 0}, {"shape", r.shapeAt, 0, 0, 0.7}} {
		a, b, c, d := by.at(i-2), by.at(i-1), by.at(i+1), by.at(i+2)
		if by.next > 0 {
			r.add(by.next, by.kind, b, self)
			r.add(by.next, by.kind, self, c)
			r.add(by.far, by.kind, a, skipped, self)
			r.add(by.far, by.kind, self, skipped, d)
		}
		if by.two > 0 {
			r.add(by.two, by.kind, a, b, self)
			r.add(by.two, by.kind, b, self, c)
			r.add(by.two, by.kind, self, c, d)
		}
	}
	r.add(0.7, "form", r.shapeAt(i-1), form)
	r.add(0.7, "form-before", form, r.shapeAt(i+1))
	for distance := 1; distance <= 3; distance++ {
		if t := r.tokenAt(i - distance); len(t.stems) == 0 && t != edge {
			r.add(0.5, "earlier", r.lemmaAt(i-distance))
		}
		if t := r.tokenAt(i + distance); len(t.stems) == 0 && t != edge {
			r.add(0.5, "later", r.lemmaAt(i+distance))
		}
	}
}

// describe finds clues in the word at i, which has a role; i is −1 if none has.
func (r *clueReader) describe(role string, i int) {
	if i < 0 {
		return
	}
	t := r.s[i]
	r.add(1, role, t.lemma)
	switch {
	case slices.Contains(personalPronouns, t.form):
		r.add(1, role, "is", "noun.person")
	case r.isName(i):
		r.add(1, role, "is", "NAME")
	case t.senses() > 0:
		for _, trait := range r.traitsOf(t.word) {
			r.add(trait.strength, role, "is", trait.name)
		}
	}
}

var personalPronouns = strings.Fields("i he she we you who me him her us whom himself herself someone somebody")

// traitsOf returns a word's likely lexicographer files, and the hypernyms of its
// likeliest sense. It never looks at what the token is known to mean.
func (r *clueReader) traitsOf(w *word) []trait {
	const likely, ancestors = 0.15, 8
	traits, known := r.traits[w.from]
	if known {
		return traits
	}
	byFile, total, best := map[wordnet.LexFile]float64{}, 0.0, w.from
	for id := w.from; id < w.to; id++ {
		byFile[r.Synsets[r.Senses[id].Synset].File] += r.counts[id]
		if total += r.counts[id]; r.counts[id] > r.counts[best] {
			best = id
		}
	}
	for file := range wordnet.LexFile(wordnet.NumLexFiles) {
		if share := byFile[file] / total; share > likely {
			traits = append(traits, trait{file.String(), share})
		}
	}
	for synset, n := r.Senses[best].Synset, 0; synset != noSynset && n <= ancestors; synset, n = r.parents[synset], n+1 {
		// The top of the nouns is common to nearly all. A key is the same in every
		// edition of WordNet 3.0, as an offset is not.
		if parent := r.parents[synset]; r.Synsets[synset].POS != wordnet.Noun || parent != noSynset && r.parents[parent] != noSynset {
			for _, member := range r.Members(synset)[:min(1, len(r.Members(synset)))] {
				traits = append(traits, trait{r.Senses[member].Key, 0.4})
			}
		}
	}
	if r.traits == nil {
		r.traits = map[wordnet.SenseID][]trait{}
	}
	r.traits[w.from] = traits
	return traits
}
