package english

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/wordnet"
)

// describe writes each content word as lemma/CLASS, and any other as it stands.
func describe(l *Lexicon, text string) string {
	var sentences []string
	for _, tokens := range l.Analyze(text) {
		var words []string
		for i, t := range tokens {
			if t.Lemma != "" && IsContent(tokens, i) {
				t.Text = t.Lemma + "/" + t.Class.String()
			}
			words = append(words, t.Text)
		}
		sentences = append(sentences, strings.Join(words, " "))
	}
	return strings.Join(sentences, " | ")
}

func smallLexicon(tb testing.TB) *Lexicon {
	tb.Helper()
	files := fstest.MapFS{"data.adj": {}, "data.adv": {}}
	for name, text := range map[string]string{
		"data.noun":   "00000001 05 n 03 goose 0 fly 0 wild_goose 0 000 |\n",
		"data.verb":   "00000001 38 v 02 fly 0 fly_off 0 000 |\n",
		"index.sense": "fly%1:05:00:: 00000001 1 5\nfly%2:38:00:: 00000001 1 9\nfly_off%2:38:00:: 00000001 1 3\ngoose%1:05:00:: 00000001 1 0\nwild_goose%1:05:00:: 00000001 1 0\n",
		"noun.exc":    "geese goose\n", "verb.exc": "flew fly\n",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	f, err := wordnet.OpenFS(files, "small")
	require.NoError(tb, err)
	return lexiconIn(tb, f)
}

func checkAnalyses(t *testing.T, l *Lexicon, wanted map[string]string) {
	t.Helper()
	for text, want := range wanted {
		assert.Equal(t, want, describe(l, text))
	}
}

func TestAnalyze(t *testing.T) {
	checkAnalyses(t, smallLexicon(t), map[string]string{
		"The fly can’t fly. Wild geese flew off!":  "The fly/NOUN ca n't fly/VERB . | wild_goose/NOUN fly_off/VERB !",
		"Dr. J. Lee's goose-fly, e.g. 1,000.5 (x)": "Dr. J. Lee 's goose/NOUN fly/NOUN , e.g. 1,000.5 ( x )",
		"a title\r\n\r\nhe flies—so":               "a title | he fly/VERB -- so",
		" \n":                                      "",
	})
}

func TestAnalyzeWithWordNet(t *testing.T) {
	checkAnalyses(t, realLexicon(t), map[string]string{
		"I sat on the bank of the river":             "I sit/VERB on the bank/NOUN of the river/NOUN",
		"The mice have taken over the city.":         "The mouse/NOUN have take_over/VERB the city/NOUN .",
		"Interest rates are higher, of course.":      "interest_rate/NOUN be/VERB higher/ADJ , of_course/ADV .",
		"She saw the attorneys general in New York.": "She see/VERB the attorney_general/NOUN in new_york/NOUN .",
	})
}

func TestClassOfAnyTagSet(t *testing.T) {
	for tag, want := range map[string]Class{"PROPN": Noun, "vbd": Verb, "s": Adjective, "TO": Particle, ".": Punctuation, "FW": Other} {
		assert.Equal(t, want, ClassOf(tag), tag)
	}
}

func FuzzAnalyze(f *testing.F) {
	l := smallLexicon(f)
	f.Add("The wild geese's U.S. fly-off -- 3.5, isn't it? İ.\n\nÉ.x")
	letters := func(s string) string {
		return strings.Join(strings.FieldsFunc(s, func(r rune) bool { return !inWord(r) }), "")
	}
	f.Fuzz(func(t *testing.T, text string) {
		var kept []string
		for _, tokens := range l.Analyze(text) {
			for _, token := range tokens {
				require.NotEmpty(t, token.Text)
				kept = append(kept, token.Text)
			}
		}
		require.Equal(t, letters(strings.ReplaceAll(text, "\r", "")), letters(strings.Join(kept, " ")))
	})
}
