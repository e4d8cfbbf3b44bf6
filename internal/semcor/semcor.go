// Package semcor reads SemCor, the sense-tagged part of the Brown corpus, in
// its original SGML or in NLTK's XML: from a folder, a zip file or one text.
package semcor

import (
	"iter"
	"strings"

	"github.com/evoke/evoke/internal/wordnet"
)

// Document is one text. Its strings share one allocation, so clone those that
// must outlive it.
type Document struct {
	Name       string // of the file, without folder or extension: br-a01
	Paragraphs []Paragraph
}

// Paragraph is a run of sentences. None is empty.
type Paragraph []Sentence

// Sentence is a run of tokens. None is empty.
type Sentence []Token

// Token is a word or a punctuation mark.
type Token struct {
	Text  string   // as written, with _ between the words of a compound
	Lemma string   // in lower case; empty unless the word has a sense tag
	Tag   string   // the Penn Treebank's part of speech; empty for punctuation
	Keys  []string // the right senses, as wordnet.NormalKey writes them
	// Redefined means that the sense is that of another word. Mostly the text
	// is a proper name and the lemma is person, group or location.
	Redefined bool
}

// Senses appends to dst the token's right senses that db has.
func (t *Token) Senses(dst []wordnet.SenseID, db *wordnet.Database) []wordnet.SenseID {
	for _, key := range t.Keys {
		if id, ok := db.Lookup(key); ok {
			dst = append(dst, id)
		}
	}
	return dst
}

// POS returns the part of speech of the token's first sense, or else that of
// its tag. It returns false for function words and punctuation.
func (t *Token) POS() (wordnet.POS, bool) {
	if len(t.Keys) > 0 {
		if _, pos, ok := wordnet.SplitKey(t.Keys[0]); ok {
			return pos, true
		}
	}
	for pos, prefix := range [wordnet.NumPOS]string{"NN", "VB", "JJ", "RB"} {
		if strings.HasPrefix(t.Tag, prefix) {
			return wordnet.POS(pos), true
		}
	}
	return 0, false
}

// Tokens yields the paragraph's tokens in order.
func (p Paragraph) Tokens() iter.Seq[*Token] {
	return func(yield func(*Token) bool) {
		for _, sentence := range p {
			for i := range sentence {
				if !yield(&sentence[i]) {
					return
				}
			}
		}
	}
}
