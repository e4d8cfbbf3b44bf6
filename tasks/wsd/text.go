package wsd

import (
	"context"
	"fmt"
	"strings"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// Text is the sense-tagged words of a corpus, joined to a lexicon by sense key.
// It holds for that memory and its forks, and goroutines may share it.
type Text struct {
	documents  []document
	words      []word
	types      []wordType
	senses     []graph.Node // the right senses of each word, end to end
	paragraphs int
	surface    surface
}

type document struct {
	name    string
	end     int // in words
	skipped int
}

// word is one tagged word. It has no pointers, so the collector passes over a corpus.
type word struct {
	wordType  int32
	paragraph int32 // counted through the whole text
	from, to  int32 // in senses
	token     int32 // in surface.tokens
}

// wordType is what a query asks for.
type wordType struct {
	lemma string
	pos   wordnet.POS
}

// ReadText reads SemCor, or a corpus in its format, from a folder, a zip file or
// a single text. If documents is above 0, it reads only the first so many.
func ReadText(ctx context.Context, lexicon *smem.Memory, corpus string, documents int) (*Text, error) {
	c, err := semcor.Open(corpus)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	if documents <= 0 || documents > c.Len() {
		documents = c.Len()
	}
	return join(lexicon, documents, func(i int) (*semcor.Document, error) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		return c.Read(i)
	})
}

func join(lexicon *smem.Memory, documents int, read func(int) (*semcor.Document, error)) (*Text, error) {
	j := joiner{Text: new(Text), typeOf: map[wordType]int32{}, spellingOf: map[string]int32{}}
	err := lexicon.View(func(g *graph.Snapshot) error {
		for i := range documents {
			doc, err := read(i)
			if err != nil {
				return err
			}
			j.addDocument(g, doc)
		}
		return nil
	})
	if err == nil && len(j.words) == 0 {
		err = fmt.Errorf("none of the corpus's %d tagged words has a sense key that the lexicon knows", j.Skipped())
	}
	return j.Text, err
}

type joiner struct {
	*Text
	typeOf     map[wordType]int32
	spellingOf map[string]int32
}

func (j *joiner) addDocument(g *graph.Snapshot, doc *semcor.Document) {
	skipped := 0
	for _, paragraph := range doc.Paragraphs {
		before := len(j.words)
		for _, sentence := range paragraph {
			start := j.addSentence(sentence)
			for i := range sentence {
				if keys := sentence[i].Keys; len(keys) > 0 && !j.addWord(g, keys, start+i) {
					skipped++
				}
			}
		}
		if len(j.words) > before {
			j.paragraphs++
		}
	}
	j.documents = append(j.documents, document{strings.Clone(doc.Name), len(j.words), skipped})
}

// addWord adds a word, unless the lexicon has none of its keys. Its first known
// key says what to ask for.
func (j *joiner) addWord(g *graph.Snapshot, keys []string, token int) bool {
	from := len(j.senses)
	var asked wordType
	for _, key := range keys {
		n := g.Find(key)
		if n == graph.None {
			n = g.Find(strings.Replace(key, "%3:", "%5:", 1)) // Some corpora write a satellite so.
		}
		lemma, pos, ok := wordnet.SplitKey(key)
		if n == graph.None || !ok {
			continue
		}
		if len(j.senses) == from {
			asked = wordType{lemma, pos}
		}
		j.senses = append(j.senses, n)
	}
	if len(j.senses) == from {
		return false
	}
	id, known := j.typeOf[asked]
	if !known {
		id, asked.lemma = int32(len(j.types)), strings.Clone(asked.lemma)
		j.typeOf[asked], j.types = id, append(j.types, asked)
	}
	j.words = append(j.words, word{id, int32(j.paragraphs), int32(from), int32(len(j.senses)), int32(token)})
	return true
}

// Documents returns the number of documents.
func (t *Text) Documents() int { return len(t.documents) }

// Words returns the number of words to disambiguate.
func (t *Text) Words() int { return len(t.words) }

// Skipped returns the number of tagged words whose senses the lexicon lacks.
func (t *Text) Skipped() (skipped int) {
	for _, d := range t.documents {
		skipped += d.skipped
	}
	return skipped
}

// first returns the text's first documents.
func (t *Text) first(documents int) *Text {
	part := *t
	part.documents = t.documents[:min(documents, len(t.documents))]
	part.words = t.words[:part.documents[len(part.documents)-1].end]
	return &part
}

func (t *Text) right(w word) []graph.Node { return t.senses[w.from:w.to] }
