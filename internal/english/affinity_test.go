package english

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
)

func realLexicon(tb testing.TB) *Lexicon {
	tb.Helper()
	files, err := wordnet.Open(testenv.Get(tb, testenv.WordNet))
	require.NoError(tb, err)
	return lexiconIn(tb, files)
}

func lexiconIn(tb testing.TB, files *wordnet.Files) *Lexicon {
	tb.Helper()
	defer files.Close()
	db, err := files.Read(wordnet.Options{})
	require.NoError(tb, err)
	exceptions, err := files.ReadExceptions()
	require.NoError(tb, err)
	return NewLexicon(db, exceptions)
}

// eachSentence visits SemCor's even or odd texts.
func eachSentence(t *testing.T, parity int, visit func(semcor.Sentence)) {
	t.Helper()
	corpus, err := semcor.Open(testenv.DataPath(t, "semcor3.0"))
	require.NoError(t, err)
	defer corpus.Close()
	for i := parity; i < corpus.Len(); i += 2 {
		doc, err := corpus.Read(i)
		require.NoError(t, err)
		for _, paragraph := range doc.Paragraphs {
			for _, sentence := range paragraph {
				visit(sentence)
			}
		}
	}
}

func trueState(l *Lexicon, token *semcor.Token) state {
	word, _, _ := strings.Cut(Fold(token.Text), "_")
	if s, ok := functionWords[word]; ok && len(word) == len(token.Text) {
		return s
	}
	if pos, ok := token.POS(); ok {
		if pos == wordnet.Noun {
			word = Fold(token.Text)
		}
		lemma := l.Lemma(word, pos)
		if lemma == "" {
			lemma = word
		}
		return inflection(word, lemma, pos)
	}
	switch ClassOf(token.Tag) {
	case Punctuation:
		return mark
	case Number:
		return number
	case Preposition:
		return preposition
	}
	return pronoun
}

func TestAffinityIsCountedFromSemCor(t *testing.T) {
	l := realLexicon(t)
	var pairs [numStates][numStates]float64
	var singles [numStates]float64
	total := 0.0
	eachSentence(t, 0, func(sentence semcor.Sentence) {
		before := mark
		for i := range sentence {
			s := trueState(l, &sentence[i])
			pairs[before][s]++
			singles[s]++
			total++
			before = s
		}
	})
	var counted [numStates][numStates]int8
	var table strings.Builder
	for a := range counted {
		for b := range counted[a] {
			counted[a][b] = int8(math.Round(10 * math.Log((pairs[a][b]+1)/(singles[a]*singles[b]/total+1))))
		}
		fmt.Fprintf(&table, "%s,\n", strings.TrimPrefix(fmt.Sprintf("%#v", counted[a]), fmt.Sprintf("%T", counted[a])))
	}
	assert.True(t, counted == affinity, "the table should be\n%s", &table)
}

func TestPartsOfSpeechOnTheOtherTexts(t *testing.T) {
	l := realLexicon(t)
	var words, rightClass, rightLemma float64
	eachSentence(t, 1, func(sentence semcor.Sentence) {
		texts := make([]string, len(sentence))
		for i := range sentence {
			texts[i] = sentence[i].Text
		}
		for i, token := range l.classify(texts) {
			if pos, _ := sentence[i].POS(); len(sentence[i].Keys) > 0 && !sentence[i].Redefined {
				words++
				if token.Class == Class(pos) {
					rightClass++
					if token.Lemma == sentence[i].Lemma {
						rightLemma++
					}
				}
			}
		}
	})
	t.Logf("class %.4f, class and lemma %.4f", rightClass/words, rightLemma/words)
	assert.Greater(t, rightClass/words, 0.92)
	assert.Greater(t, rightLemma/words, 0.90)
}
