package tag

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/textio"
)

func reader(text string) *textio.Reader { return textio.NewReader("f", strings.NewReader(text)) }

func TestReadXML(t *testing.T) {
	texts, err := readXML(reader("<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<corpus><text><sentence>" +
		"<instance id='a' lemma='take_place' pos='VERB'> took\r\n place</instance><wf id='b' pos='X'>caf\xe9&amp;</wf></sentence>" +
		"<sentence/><sentence><wf lemma='.'/></sentence></text><text><instance id='c'>x</instance></text></corpus>"))
	require.NoError(t, err)
	assert.Equal(t, []Text{
		{{{"a", "took place", "take_place", "VERB"}, {Text: "café&", POS: "X"}}, {{Text: ".", Lemma: "."}}},
		{{{ID: "c", Text: "x"}}},
	}, texts)
}

func TestMistakesInFiles(t *testing.T) {
	for text, want := range map[string]string{
		"plain":                                    "f: there is no <instance>",
		"<corpus>\n<instance id='a'>x":             "f:2: this is not well-formed XML",
		"\n<instance lemma='x'/>":                  "f:2: <instance> needs an id",
		"<instance id='a'/>\n\n<instance id='a'/>": `f:3: the id "a" is used on line 1`,
		"<wf><wf>":                                 "f:1: <wf> is inside another word",
		strings.Repeat("<a>", 1000):                "f:1: elements are nested over the limit",
	} {
		_, err := readXML(reader(text))
		assert.ErrorContains(t, err, want)
	}
	for text, want := range map[string]string{
		"\n": "f: the key file is empty", "\na,b%1:01:00::": "f:2: expected an instance's id", "a bn:00008363n": `f:1: "bn:00008363n" is not a sense key`,
	} {
		_, err := readKeys(reader(text))
		assert.ErrorContains(t, err, want)
	}
}

func TestScore(t *testing.T) {
	gold, err := readKeys(reader("\ufeffa x%1:01:00:: x%1:02:00::\r\n\r\nb\tx%1:01:00::\nc y%3:00:00:z(a):00\nd x%1:01:00::\ne x%1:01:00::\n"))
	require.NoError(t, err)
	assert.Equal(t, []Score{{"all", 4, 3, 2, 200.0 / 3, 50, 400.0 / 7}, {"n", 3, 2, 1, 50, 100.0 / 3, 40}, {"a", 1, 1, 1, 100, 100, 100}},
		gold.Score([]Answer{
			{ID: "a", Key: "x%1:02:00::"}, {ID: "b", Key: "x%1:02:00::"}, {ID: "c", Key: "y%5:00:00:z:00"},
			{ID: "e", Key: "x%1:01:00::", Known: true}, {ID: "other", Key: "x%1:01:00::"},
		}))
}

// FuzzTag gives whatever can be read to a tagger.
func FuzzTag(f *testing.F) {
	tagger, err := Train(f.Context(), small)
	require.NoError(f, err)
	for _, name := range []string{"data.xml", "gold.key.txt"} {
		seed, err := os.ReadFile(sample + name)
		require.NoError(f, err)
		f.Add(string(seed))
	}
	f.Fuzz(func(t *testing.T, text string) {
		texts, _ := readXML(reader(text))
		answers, err := tagger.Tag(t.Context(), append(texts, tagger.Parse(text)), Options{Explain: true})
		require.NoError(t, err)
		if keys, err := readKeys(reader(text)); err == nil {
			require.LessOrEqual(t, keys.Score(answers)[0].F1, 100.0)
		}
	})
}
