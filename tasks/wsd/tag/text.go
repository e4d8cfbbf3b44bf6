package tag

import (
	"fmt"

	"github.com/evoke/evoke/internal/english"
)

// Text is sentences on one topic, such as an article.
type Text [][]Word

// Word is a word, a multi-word entry or a punctuation mark.
type Word struct {
	ID    string // names a word that is to be tagged; empty for any other
	Text  string // as written
	Lemma string // if empty, WordNet's morphology finds it
	POS   string // a universal or Penn Treebank tag, such as NOUN or VBD
}

// Parse splits plain English into words, with their lemmas and parts of speech.
// Each content word that WordNet has gets an ID such as s2.w5, counted from 1.
func (t *Tagger) Parse(plain string) Text {
	t.mu.Lock()
	defer t.mu.Unlock()
	var text Text
	for i, tokens := range t.lexicon.english.Analyze(plain) {
		words := make([]Word, len(tokens))
		for j, token := range tokens {
			words[j] = Word{Text: token.Text, Lemma: token.Lemma, POS: token.Class.String()}
			if token.Lemma != "" && english.IsContent(tokens, j) {
				words[j].ID = fmt.Sprintf("s%d.w%d", i+1, j+1)
			}
		}
		text = append(text, words)
	}
	return text
}

// passage is a text, or a part of a long one, ready to be tagged.
type passage struct {
	stems   []stemID // of its content words, in order
	targets []target
}

// target is a word that is to be tagged, or whose sense is known.
type target struct {
	*Word
	in   sentence
	at   int // in its sentence
	stem int // where its stems start in passage.stems
}

func (t *target) token() token { return t.in[t.at] }

// longestPassage is how many tokens are taken to share a topic.
const longestPassage = 4000

// passagesOf cuts a text into even parts, between sentences if it can.
func (l *lexicon) passagesOf(text Text, known Keys) ([]*passage, error) {
	size := 0
	for _, words := range text {
		size += len(words)
	}
	size = size/(size/longestPassage+1) + 1
	var passages []*passage
	var p *passage
	room := 0
	for _, words := range text {
		in := make(sentence, len(words))
		for at := range words {
			if p == nil || room <= 0 && at == 0 || room < -longestPassage {
				p, room = new(passage), size
				passages = append(passages, p)
			}
			var err error
			if in[at], err = l.tokenOf(&words[at], known); err != nil {
				return nil, err
			}
			if words[at].ID != "" {
				p.targets = append(p.targets, target{&words[at], in, at, len(p.stems)})
			}
			p.stems, room = append(p.stems, in[at].stems...), room-1
		}
	}
	return passages, nil
}

func (l *lexicon) tokenOf(w *Word, known Keys) (token, error) {
	if keys := known[w.ID]; len(keys) > 0 {
		id, err := l.find(keys[0])
		if err != nil {
			return token{}, fmt.Errorf("the known sense of %s: %w", w.ID, err)
		}
		t := l.token(w.Text, l.Senses[id].Lemma(), english.Class(l.Senses[id].POS))
		t.sense = id
		return t, nil
	}
	lemma := english.Fold(w.Lemma)
	t := l.token(w.Text, lemma, english.ClassOf(w.POS))
	// An answer in another part of speech is better than none.
	for class := english.Noun; class <= english.Adverb && w.ID != "" && t.senses() == 0; class++ {
		if other := l.token(w.Text, lemma, class); other.senses() > 0 {
			t = other
		}
	}
	return t, nil
}
