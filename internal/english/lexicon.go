package english

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/wordnet"
)

// Lexicon is WordNet's words and morphology. It remembers the forms that it has
// met, so it is for one goroutine.
type Lexicon struct {
	lemmas     map[string]*entry
	exceptions wordnet.Exceptions
	starts     map[string]bool // each proper beginning of a multi-word entry
	forms      map[string]*form
}

// entry is how common a lemma is in each part of speech; 0 where it is none.
type entry [wordnet.NumPOS]float32

// form is what is known of a word as written, out of context.
type form struct {
	lemmas   [wordnet.NumPOS]string
	stem     string
	readings []reading
}

// NewLexicon indexes the words of db.
func NewLexicon(db *wordnet.Database, exceptions wordnet.Exceptions) *Lexicon {
	l := &Lexicon{
		lemmas: make(map[string]*entry, len(db.Senses)), exceptions: exceptions,
		starts: map[string]bool{}, forms: map[string]*form{},
	}
	for i := range db.Senses {
		sense := &db.Senses[i]
		lemma := sense.Lemma()
		e := l.lemmas[lemma]
		if e == nil {
			e = new(entry)
			l.lemmas[lemma] = e
			for at := range len(lemma) {
				if lemma[at] == '_' {
					l.starts[lemma[:at]] = true
				}
			}
		}
		const untagged = 0.25 // what a sense counts for by merely being listed
		e[sense.POS] += float32(sense.Tags) + untagged
	}
	return l
}

func (l *Lexicon) count(lemma string, pos wordnet.POS) float32 {
	if e := l.lemmas[lemma]; e != nil {
		return e[pos]
	}
	return 0
}

// endings are WordNet's rules of detachment: an ending, and what replaces it.
var endings = [wordnet.NumPOS][][2]string{
	wordnet.Noun:      {{"s", ""}, {"ses", "s"}, {"xes", "x"}, {"zes", "z"}, {"ches", "ch"}, {"shes", "sh"}, {"men", "man"}, {"ies", "y"}},
	wordnet.Verb:      {{"s", ""}, {"ies", "y"}, {"es", ""}, {"ed", "e"}, {"ed", ""}, {"ing", "e"}, {"ing", ""}},
	wordnet.Adjective: {{"er", ""}, {"est", ""}, {"er", "e"}, {"est", "e"}},
}

// bases returns what word may be an inflection of, whether WordNet has it or not.
func (l *Lexicon) bases(word string, pos wordnet.POS) []string {
	if irregular := l.exceptions[pos][word]; irregular != nil {
		return slices.Clip(irregular)
	}
	var bases []string
	for _, rule := range endings[pos] {
		if stem, ok := strings.CutSuffix(word, rule[0]); ok && len(stem+rule[1]) > 1 && (rule[0] != "s" || !strings.HasSuffix(stem, "s")) {
			bases = append(bases, stem+rule[1])
		}
	}
	return bases
}

// Lemma returns the base form of a folded word in one part of speech, or "" if
// WordNet has none.
func (l *Lexicon) Lemma(word string, pos wordnet.POS) string { return l.form(word).lemmas[pos] }

// Stem returns the likeliest base form of a folded word in any part of speech,
// or "" for a function word, a number or punctuation. A word that WordNet lacks
// is its own stem.
func (l *Lexicon) Stem(word string) string { return l.form(word).stem }

func (l *Lexicon) form(word string) *form {
	if f := l.forms[word]; f != nil {
		return f
	}
	word = strings.Clone(word)
	f := &form{stem: word}
	var most float32
	for pos := range wordnet.POS(wordnet.NumPOS) {
		f.lemmas[pos] = l.findLemma(word, pos)
		if count := l.count(f.lemmas[pos], pos); count > most {
			most, f.stem = count, f.lemmas[pos]
		}
	}
	if _, closed := functionWords[word]; closed || len(word) < 2 || !hasLetter(word) {
		f.stem = ""
	}
	f.readings = l.readings(word, f)
	l.forms[word] = f
	return f
}

// findLemma prefers the word itself (glasses, found) unless what it inflects is
// far more common (years, saw).
func (l *Lexicon) findLemma(word string, pos wordnet.POS) string {
	const ownAdvantage = 4
	best, most := "", ownAdvantage*l.count(word, pos)
	if most > 0 {
		best = word
		if pos >= wordnet.Adjective {
			return best
		}
	}
	candidates := l.bases(word, pos)
	if first, rest, ok := strings.Cut(word, "_"); ok {
		for _, base := range l.bases(first, pos) {
			candidates = append(candidates, base+"_"+rest)
		}
		last := strings.LastIndexByte(word, '_') + 1
		for _, base := range l.bases(word[last:], pos) {
			candidates = append(candidates, word[:last]+base)
		}
	}
	if best == "" && strings.ContainsAny(word, "-_.") {
		candidates = append(candidates, strings.ReplaceAll(word, "-", "_"), strings.ReplaceAll(word, "_", "-"),
			strings.ReplaceAll(word, "-", ""), strings.ReplaceAll(word, ".", ""))
	}
	for _, base := range candidates {
		if count := l.count(base, pos); count > most {
			best, most = base, count
		}
	}
	return best
}

// join makes one token of each multi-word entry, the longest first.
func (l *Lexicon) join(tokens []Token) []Token {
	joined := tokens[:0]
	for i := 0; i < len(tokens); {
		token, length := l.entryAt(tokens[i:])
		joined, i = append(joined, token), i+length
	}
	return joined
}

func (l *Lexicon) entryAt(tokens []Token) (best Token, length int) {
	best, length = tokens[0], 1
	written, text := Fold(best.Text), best.Text
	based := best.Lemma
	for n := 2; n <= len(tokens) && (l.starts[written] || l.starts[based]); n++ {
		next, gap, space := Fold(tokens[n-1].Text), "_", " "
		if next == "'s" {
			gap, space = "", ""
		}
		written, based, text = written+gap+next, based+gap+next, text+space+tokens[n-1].Text
		for pos := range wordnet.POS(wordnet.NumPOS) {
			if lemma := l.Lemma(written, pos); lemma != "" && l.fits(tokens[:n], lemma, pos) {
				best, length = Token{text, lemma, Class(pos)}, n
				break
			}
		}
	}
	return best, length
}

// fits reports whether tokens are likely to be the entry, and not just to be
// spelled like it, as "the city" and "be on" mostly are.
func (l *Lexicon) fits(tokens []Token, lemma string, pos wordnet.POS) bool {
	first, last := tokens[0], tokens[len(tokens)-1]
	attested := l.count(lemma, pos) >= 2
	switch pos {
	case wordnet.Noun:
		return first.Class <= Adjective && (last.Class == Noun || last.Class == Adjective) && (first.Class != Verb || first.Lemma != Fold(first.Text))
	case wordnet.Verb:
		_, auxiliary := functionWords[Fold(first.Text)]
		return first.Class == Verb && (len(tokens) > 2 || !auxiliary && last.Class != Particle && last.Class != Pronoun && (attested || last.Class != Preposition))
	default:
		return len(tokens) > 2 || attested && first.Class != Verb
	}
}
