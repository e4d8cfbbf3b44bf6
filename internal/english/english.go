// Package english prepares plain English for looking up in WordNet: it splits
// sentences and words, guesses parts of speech, finds base forms by WordNet's
// morphology, and joins the words of multi-word entries.
package english

import (
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/wordnet"
)

// Class is one of the twelve universal parts of speech.
type Class uint8

// The classes. The first four are WordNet's, in its order.
const (
	Noun Class = iota
	Verb
	Adjective
	Adverb
	Pronoun
	Determiner
	Preposition
	Number
	Conjunction
	Particle
	Punctuation
	Other
)

var classes = diag.Enum[Class]{What: "part of speech", Names: []string{
	"NOUN", "VERB", "ADJ", "ADV", "PRON", "DET", "ADP", "NUM", "CONJ", "PRT", ".", "X",
}}

func (c Class) String() string { return classes.Name(c) }

// POS returns WordNet's part of speech, if the class has one.
func (c Class) POS() (wordnet.POS, bool) { return wordnet.POS(c), c <= Adverb }

// ClassOf reads a universal tag (of either edition), a Penn Treebank tag or one
// of WordNet's letters. Any other is [Other].
func ClassOf(tag string) Class { return classByTag(strings.ToUpper(strings.TrimSpace(tag))) }

func classByTag(tag string) Class {
	switch tag {
	case "NOUN", "PROPN", "N", "NN", "NNS", "NNP", "NNPS", "NP", "NPS":
		return Noun
	case "VERB", "AUX", "V", "VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "MD":
		return Verb
	case "ADJ", "A", "S", "J", "JJ", "JJR", "JJS":
		return Adjective
	case "ADV", "R", "RB", "RBR", "RBS", "WRB":
		return Adverb
	case "PRON", "PRP", "PRP$", "WP", "WP$":
		return Pronoun
	case "DET", "DT", "PDT", "WDT", "EX":
		return Determiner
	case "ADP", "SCONJ", "IN":
		return Preposition
	case "NUM", "CD":
		return Number
	case "CONJ", "CCONJ", "CC":
		return Conjunction
	case "PRT", "PART", "TO", "POS", "RP":
		return Particle
	case ".", "PUNCT", "":
		return Punctuation
	}
	return Other
}

// Token is a word, a multi-word entry or a punctuation mark.
type Token struct {
	Text  string // as written
	Lemma string // as WordNet writes it; empty if it is not a word of WordNet's
	Class Class
}

// Fold writes text as WordNet writes lemmas: in lower case, with _ for a space.
func Fold(text string) string { return strings.ReplaceAll(strings.ToLower(text), " ", "_") }

// Analyze splits text into sentences of tokens.
func (l *Lexicon) Analyze(text string) [][]Token {
	var sentences [][]Token
	for _, words := range l.split(text) {
		sentences = append(sentences, l.join(l.classify(words)))
	}
	return sentences
}

// IsContent reports whether the token at i has a meaning of its own, and is not a
// function word or an auxiliary.
func IsContent(sentence []Token, i int) bool {
	t := sentence[i]
	s, closed := functionWords[Fold(t.Text)]
	switch {
	case t.Class > Adverb:
		return false
	case !closed || t.Class == Noun:
		return true
	case s != be && s != have:
		return false
	}
	for _, next := range sentence[i+1:] {
		if next.Class != Adverb {
			return next.Class != Verb
		}
	}
	return true
}
