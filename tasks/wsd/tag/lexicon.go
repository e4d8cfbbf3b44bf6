package tag

import (
	"strings"

	"github.com/evoke/evoke/internal/english"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
)

// lexicon is WordNet, and the words that have been met. Only its Database may be
// used by several goroutines.
type lexicon struct {
	*wordnet.Database
	english *english.Lexicon
	parents []wordnet.SynsetID // each synset's first hypernym or head, or noSynset

	words   map[wordKey]*word
	stemIDs map[string]stemID
	stems   []string
}

// stemID indexes lexicon.stems. A stem stands for a word in any form and part of
// speech, which is all that matters for the topic.
type stemID int32

const (
	noSynset wordnet.SynsetID = -1
	noSense  wordnet.SenseID  = -1
)

type wordKey struct {
	form, lemma string // folded; a word that WordNet lacks is its own lemma
	class       english.Class
}

// word is what tokens of one form, lemma and class have in common.
type word struct {
	wordKey
	from, to wordnet.SenseID // its senses
	stems    []stemID        // its own, then its parts'; none for a function word
}

func (w *word) senses() int { return int(w.to - w.from) }

type token struct {
	*word
	sense   wordnet.SenseID // the right one if it is known, or noSense
	capital bool
}

type sentence []token

func readLexicon(place string) (*lexicon, error) {
	if place == "" {
		var err error
		if place, err = wordnet.Find(); err != nil {
			return nil, err
		}
	}
	files, err := wordnet.Open(place)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	db, err := files.Read(wordnet.Options{Glosses: true})
	if err != nil {
		return nil, err
	}
	exceptions, err := files.ReadExceptions()
	if err != nil {
		return nil, err
	}
	l := &lexicon{Database: db, english: english.NewLexicon(db, exceptions), words: map[wordKey]*word{}, stemIDs: map[string]stemID{}}
	for id := range db.Synsets {
		l.parents = append(l.parents, l.findParent(wordnet.SynsetID(id)))
	}
	return l, nil
}

func (l *lexicon) findParent(id wordnet.SynsetID) wordnet.SynsetID {
	for relation, target := range l.Pointers(id) {
		if relation == "hypernym" || relation == "instance-hypernym" || relation == "similar-to" && l.Synsets[id].Satellite {
			return target
		}
	}
	return noSynset
}

// The network starts with the synsets and then the senses, in WordNet's order.

func synsetNode(id wordnet.SynsetID) graph.Node { return graph.Node(id) + 1 }

func (l *lexicon) senseNode(id wordnet.SenseID) graph.Node {
	return graph.Node(len(l.Synsets)) + graph.Node(id) + 1
}

func (l *lexicon) senseAt(n graph.Node) wordnet.SenseID { return wordnet.SenseID(n - l.senseNode(0)) }

// token makes a token. Without a lemma that WordNet has, it finds one from the text.
func (l *lexicon) token(text, lemma string, class english.Class) token {
	key := wordKey{english.Fold(text), lemma, class}
	w := l.words[key]
	if w == nil {
		key.form, key.lemma = strings.Clone(key.form), strings.Clone(key.lemma)
		w = l.newWord(key)
		l.words[key] = w
	}
	return token{w, noSense, english.Capitalized(text)}
}

func (l *lexicon) newWord(key wordKey) *word {
	w := &word{wordKey: key, stems: l.stemsOf(key.form)}
	if pos, open := key.class.POS(); open {
		if w.from, w.to = l.Word(key.lemma, pos); w.senses() == 0 {
			if w.lemma = l.english.Lemma(key.lemma, pos); w.lemma == "" {
				w.lemma = l.english.Lemma(key.form, pos)
			}
			w.from, w.to = l.Word(w.lemma, pos)
		}
	}
	if w.senses() == 0 {
		w.lemma = key.form
	}
	return w
}

func (l *lexicon) stemsOf(form string) (ids []stemID) {
	parts := []string{form}
	if strings.ContainsAny(form, "_-") {
		parts = append(parts, strings.FieldsFunc(form, func(r rune) bool { return r == '_' || r == '-' })...)
	}
	for _, part := range parts {
		stem := l.english.Stem(part)
		if stem == "" {
			continue
		}
		id, known := l.stemIDs[stem]
		if !known {
			id = stemID(len(l.stems))
			l.stemIDs[stem], l.stems = id, append(l.stems, stem)
		}
		ids = append(ids, id)
	}
	return ids
}

// phrase reads plain English as one sentence.
func (l *lexicon) phrase(text string) (s sentence) {
	for _, tokens := range l.english.Analyze(text) {
		for _, t := range tokens {
			s = append(s, l.token(t.Text, t.Lemma, t.Class))
		}
	}
	return s
}

// splitGloss returns a gloss's definition and its quoted examples.
func splitGloss(gloss string) (definition string, examples []string) {
	parts := strings.Split(gloss, `"`)
	for i := 1; i < len(parts); i += 2 {
		examples = append(examples, parts[i])
	}
	return strings.TrimRight(parts[0], ";: "), examples
}

// memberStems returns the stems of a synset's words.
func (l *lexicon) memberStems(id wordnet.SynsetID) (stems []stemID) {
	for _, member := range l.Members(id) {
		stems = append(stems, l.stemsOf(l.Senses[member].Lemma())...)
	}
	return stems
}

func stemsIn(sentences ...sentence) (stems []stemID) {
	for _, s := range sentences {
		for _, t := range s {
			stems = append(stems, t.stems...)
		}
	}
	return stems
}
