package english

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/wordnet"
)

// state is a class, divided as far as word order cares.
type state uint8

const (
	singular state = iota
	plural
	verbBase
	verbS
	verbEd
	verbIng
	adjective
	adverb
	subject // a pronoun that can only be one
	pronoun
	possessive
	determiner
	preposition
	number
	conjunction
	wordTo
	wordThat
	genitive
	be
	have
	modal
	mark // also the start and the end of a sentence
	numStates
)

var classOfState = [numStates]Class{
	Noun, Noun, Verb, Verb, Verb, Verb, Adjective, Adverb, Pronoun, Pronoun, Pronoun, Determiner, Preposition,
	Number, Conjunction, Particle, Preposition, Particle, Verb, Verb, Verb, Punctuation,
}

var functionWords = func() map[string]state {
	words := map[string]state{}
	for s, list := range map[state]string{
		subject: "i he she we they who",
		pronoun: "you it me him us them whom what which mine yours hers ours theirs myself yourself himself herself itself " +
			"ourselves themselves oneself someone somebody something anyone anybody anything everyone everybody everything nobody",
		possessive: "my your his her its our their whose",
		determiner: "the a an this these those some any no each every all both either neither another there",
		preposition: "of in for on with at by from as into about than after before between through during without under over " +
			"against among upon within toward towards across behind beyond since until till unless if because while whether " +
			"although though despite per via onto beside throughout whereas when where how why",
		conjunction: "and or but nor",
		wordTo:      "to",
		wordThat:    "that",
		genitive:    "'s",
		adverb:      "not n't",
		be:          "be am is are was were been being 're 'm",
		have:        "have has had having 've",
		modal:       "can could may might must shall should will would do does did cannot ca wo 'll 'd",
	} {
		for word := range strings.FieldsSeq(list) {
			words[word] = s
		}
	}
	return words
}()

// alsoPrepositions have other senses in WordNet, which lists no prepositions.
var alsoPrepositions = map[string]bool{
	"like": true, "near": true, "up": true, "down": true, "off": true, "out": true, "around": true, "along": true,
	"above": true, "below": true, "past": true, "inside": true, "outside": true,
}

// reading is a state that a word may be in, and ln of how likely that is.
type reading struct {
	state  state
	weight float32
}

// inflection returns the state of a word that is a form of lemma.
func inflection(word, lemma string, pos wordnet.POS) state {
	switch {
	case pos == wordnet.Adjective:
		return adjective
	case pos == wordnet.Adverb:
		return adverb
	case pos == wordnet.Noun && word == lemma:
		return singular
	case pos == wordnet.Noun:
		return plural
	case word == lemma:
		return verbBase
	case strings.HasSuffix(word, "ing"):
		return verbIng
	case strings.HasSuffix(word, "s"):
		return verbS
	}
	return verbEd
}

// formShares is about how much of a lemma's use each inflection has.
var formShares = [...]float32{singular: 0.75, plural: 0.25, verbBase: 0.32, verbS: 0.08, verbEd: 0.45, verbIng: 0.15, adjective: 1, adverb: 1}

func (l *Lexicon) readings(word string, f *form) (readings []reading) {
	add := func(s state, count float32) {
		readings = append(readings, reading{s, float32(math.Log(float64(count)))})
	}
	if s, ok := functionWords[word]; ok {
		add(s, 1)
		switch word {
		case "can", "will", "might", "may", "being", "mine":
			add(singular, 0.005)
		case "her":
			add(pronoun, 0.5)
		case "'s":
			add(be, 0.2)
		}
		return readings
	}
	if first, _ := utf8.DecodeRuneInString(word); !hasLetter(word) && unicode.IsDigit(first) {
		return []reading{{number, 0}}
	} else if !hasLetter(word) {
		return []reading{{mark, 0}}
	}
	for pos, lemma := range f.lemmas {
		if lemma == "" {
			continue
		}
		s := inflection(word, lemma, wordnet.POS(pos))
		count := l.count(lemma, wordnet.POS(pos)) * formShares[s]
		if s == adjective && word != lemma {
			count /= 20 // a comparative
		}
		add(s, count)
		if s == verbBase && (strings.HasSuffix(word, "t") || strings.HasSuffix(word, "ead") || strings.HasSuffix(word, "come") || word == "run") {
			add(verbEd, count/10) // put, read
		}
	}
	if alsoPrepositions[word] {
		add(preposition, 200)
	}
	if len(readings) == 0 {
		add(singular, 1)
	}
	return readings
}

// classify gives words their classes and lemmas, by the likeliest run of states.
func (l *Lexicon) classify(words []string) []Token {
	type step struct {
		reading
		from int32 // in steps
	}
	steps, start := append(make([]step, 0, 2*len(words)+2), step{reading{mark, 0}, -1}), 0
	forms := make([]*form, len(words))
	advance := func(readings []reading, name bool) {
		end := len(steps)
		for _, r := range readings {
			best := step{reading{r.state, float32(math.Inf(-1))}, int32(start)}
			for i := start; i < end; i++ {
				if w := steps[i].weight + r.weight + float32(affinity[steps[i].state][r.state])/10; w > best.weight {
					best.weight, best.from = w, int32(i)
				}
			}
			if name && r.state > plural && r.state != adjective {
				best.weight -= 4
			}
			steps = append(steps, best)
		}
		start = end
	}
	for i, word := range words {
		forms[i] = l.form(Fold(word))
		advance(forms[i].readings, i > 0 && Capitalized(word))
	}
	advance([]reading{{mark, 0}}, false)

	tokens := make([]Token, len(words))
	for i, at := len(words)-1, steps[start].from; i >= 0; i, at = i-1, steps[at].from {
		s := steps[at].state
		tokens[i] = Token{Text: words[i], Class: classOfState[s]}
		if pos, open := tokens[i].Class.POS(); open && s != modal {
			tokens[i].Lemma = forms[i].lemmas[pos]
		}
	}
	return tokens
}

// Capitalized reports whether word begins with a capital letter.
func Capitalized(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsUpper(first)
}
