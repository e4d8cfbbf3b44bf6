package tag

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/english"
)

// This file guesses grammatical roles from word order alone.

var possessives = strings.Fields("my your his her its our their 's")

// headFrom returns the head of the noun phrase that starts at i, or −1.
func (r *clueReader) headFrom(i int) int {
	const longest = 6
	for end := i + longest; i < end; i++ {
		t, next := r.tokenAt(i), r.tokenAt(i+1)
		switch t.class {
		case english.Noun:
			if next.class != english.Noun && next.form != "'s" {
				return i
			}
		case english.Pronoun:
			owns := t.form != "her" || next.class == english.Noun || next.class == english.Adjective
			if !owns || !slices.Contains(possessives, t.form) {
				return i
			}
		case english.Determiner, english.Adjective, english.Adverb, english.Number:
		default:
			if t.form != "'s" && t.form != "$" && r.lemmaAt(i) != `"` {
				return -1
			}
		}
	}
	return -1
}

// nearestBefore returns the nearest earlier word of one of the classes, or −1.
func (r *clueReader) nearestBefore(reach int, classes ...english.Class) int {
	for i := r.at - 1; i >= max(0, r.at-reach); i-- {
		if slices.Contains(classes, r.s[i].class) {
			return i
		}
	}
	return -1
}

func (r *clueReader) isPreposition(i int) bool {
	return r.tokenAt(i).class == english.Preposition || r.tokenAt(i).form == "to"
}

func (r *clueReader) isJoint(i int) bool {
	return r.tokenAt(i).class == english.Conjunction || r.tokenAt(i).form == ","
}

// readClause finds a verb's subject and complements.
func (r *clueReader) readClause(isPassive bool) {
	next, object := r.at+1, "-"
	if head := r.headFrom(next); head >= 0 {
		r.describe("object", head)
		next, object = head+1, "NP"
	} else {
		for r.tokenAt(next).class == english.Adverb {
			next++
		}
	}
	subject := "subject"
	if isPassive {
		subject, object = "object", passive+object
	}
	r.describe(subject, r.nearestBefore(6, english.Noun, english.Pronoun))
	if object == "-" {
		r.add(1, "takes", "no object")
	} else {
		r.add(1, "takes", "an object")
	}
	if !r.isPreposition(next) {
		r.add(1, "frame", object, r.classAt(next))
		return
	}
	preposition, head := r.s[next].form, r.headFrom(next+1)
	r.add(1, "takes", preposition)
	r.describe("complement", head)
	if head >= 0 {
		r.add(1, "frame", object, preposition, "NP")
	} else {
		r.add(1, "frame", object, preposition, r.classAt(next+1))
	}
}

// readNounPhrase finds the words around a noun, and what governs its phrase.
func (r *clueReader) readNounPhrase(form string) {
	i := r.at
	if class := r.tokenAt(i - 1).class; class == english.Noun || class == english.Adjective {
		r.describe("modifier", i-1)
	}
	switch {
	case r.tokenAt(i+1).class == english.Noun:
		r.describe("modifies", max(i+1, r.headFrom(i+1)))
	case r.isPreposition(i + 1):
		r.describe("complement", r.headFrom(i+2))
	case r.isJoint(i + 1):
		r.describe("and", r.headFrom(i+2))
	}
	for next := i + 1; next <= i+3; next++ {
		if t := r.tokenAt(next); t.class == english.Verb && len(t.stems) > 0 {
			r.describe("subject-of", next)
			break
		}
	}
	before, determiner := r.phraseStart()
	r.add(1, "determiner", determiner, form)
	switch earlier := r.tokenAt(before - 1).class; {
	case r.isPreposition(before):
		if r.add(1, "under", r.s[before].form); earlier <= english.Adjective {
			r.describe("complement-of", before-1)
		}
	case r.tokenAt(before).class == english.Verb:
		r.describe("object-of", before)
	case r.isJoint(before) && earlier == english.Noun:
		r.describe("and", before-1)
	}
}

// phraseStart returns the place before the noun's phrase, and its determiner.
func (r *clueReader) phraseStart() (before int, determiner string) {
	const longest, none = 12, "-"
	determiner = none
	for before = r.at - 1; before >= r.at-longest; before-- {
		switch t := r.tokenAt(before); {
		case t.class == english.Noun || t.class == english.Adjective:
		case t.class != english.Determiner && t.class != english.Number && !slices.Contains(possessives, t.form):
			return before, determiner
		case determiner == none:
			determiner = r.lemmaAt(before)
		}
	}
	return before, determiner
}
