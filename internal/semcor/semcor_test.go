package semcor_test

import (
	"archive/zip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
)

const sgml = `<contextfile concordance=brown>
<context filename=br-x01 paras=yes>
<p pnum=1>
<s snum=1>
<wf cmd=done rdf=group pos=NNP lemma=group wnsn=1 lexsn=1:03:00:: pn=group>Acme_R&D</wf>
<punc>&</punc>
</s>
<s snum=2>
<wf cmd=done sep="-" pos=JJ lemma=Each wnsn=1;2 lexsn=5:00:00:all(a):00;3:00:00::>each</wf>
</s>
</p>
<p pnum=2>
<s snum=3>
<wf cmd=tag pos=NNS>otters</wf>
<wf cmd=done pos=RB lemma='tween wnsn=1 lexsn=4:02:00::>'tween</wf>
</s>
</p>
</context>
</contextfile>
`

const xml = `<?xml version="1.0"?><!-- a > b -->
<contextfile concordance="brown"><context filename="br-x01" paras="yes">
<p pnum="1"><s snum="1">
  <wf cmd="done" rdf="group" pos='NNP' lemma="group" lexsn="1:03:00::" >Acme_R&amp;D</wf><punc>&amp;</punc>
</s><s snum="2"><wf pos = "JJ" lemma="Each"
  lexsn="5:00:00:all(a):00;3:00:00::">each</wf></s></p>
<p pnum="2"><s snum="3"><wf cmd="tag" pos="NNS">otters</wf>
<wf pos="RB" lemma="&apos;tween" lexsn="4:02:00::">'tween</wf></s></p>
</context></contextfile>`

var want = &semcor.Document{Name: "br-x01", Paragraphs: []semcor.Paragraph{
	{
		{{Text: "Acme_R&D", Lemma: "group", Tag: "NNP", Keys: []string{"group%1:03:00::"}, Redefined: true}, {Text: "&"}},
		{{Text: "each", Lemma: "each", Tag: "JJ", Keys: []string{"each%5:00:00:all:00", "each%3:00:00::"}}},
	},
	{{{Text: "otters", Tag: "NNS"}, {Text: "'tween", Lemma: "'tween", Tag: "RB", Keys: []string{"'tween%4:02:00::"}}}},
}}

func readAll(tb testing.TB, c *semcor.Corpus, err error) []*semcor.Document {
	tb.Helper()
	require.NoError(tb, err)
	defer c.Close()
	docs := make([]*semcor.Document, c.Len())
	for i := range docs {
		docs[i], err = c.Read(i)
		require.NoError(tb, err)
	}
	return docs
}

func TestEveryFormReadsAlike(t *testing.T) {
	for name, text := range map[string]string{
		"br-x01": sgml, "br-x01.xml": xml, "br-x01.txt": "\ufeff" + strings.ReplaceAll(sgml, "\n", " \r\n\r\n"),
	} {
		file := filepath.Join(t.TempDir(), name)
		require.NoError(t, os.WriteFile(file, []byte(text), 0o600))
		for _, place := range []string{file, filepath.Dir(file)} {
			c, err := semcor.Open(place)
			assert.Equal(t, []*semcor.Document{want}, readAll(t, c, err), place)
		}
	}
}

func TestTextsComeInPathOrder(t *testing.T) {
	text := &fstest.MapFile{Data: []byte(sgml)}
	c, err := semcor.OpenFS(fstest.MapFS{
		"brownv/tagfiles/br-a03": text, "brown1/tagfiles/br-k01": text, "brown2/tagfiles/e22": text, "mine.sgml": text,
		"brown1/tagfiles/.DS_Store": {}, "__MACOSX/br-k01": {}, "README": {Data: []byte("Texts begin with <context>.")},
	}, "semcor")
	var names []string
	for _, doc := range readAll(t, c, err) {
		names = append(names, doc.Name)
	}
	assert.Equal(t, []string{"br-k01", "e22", "br-a03", "mine"}, names)
}

func TestFindsNLTKsZip(t *testing.T) {
	root := t.TempDir()
	for _, variable := range []string{"NLTK_DATA", "HOME", "USERPROFILE"} {
		t.Setenv(variable, root)
	}
	_, err := semcor.Find()
	require.ErrorIs(t, err, semcor.ErrNotFound)

	require.NoError(t, os.Mkdir(filepath.Join(root, "corpora"), 0o700))
	file, err := os.Create(filepath.Join(root, "corpora", "semcor.zip"))
	require.NoError(t, err)
	archive := zip.NewWriter(file)
	require.NoError(t, archive.AddFS(fstest.MapFS{"semcor/brown1/tagfiles/br-x01.xml": {Data: []byte(xml)}}))
	_, err = semcor.Open(file.Name())
	require.ErrorContains(t, err, "not a whole zip file")
	require.NoError(t, archive.Close())
	require.NoError(t, file.Close())

	place, err := semcor.Find()
	require.NoError(t, err)
	c, err := semcor.Open(place)
	assert.Equal(t, []*semcor.Document{want}, readAll(t, c, err))
}

func TestMistakesHaveTheirLine(t *testing.T) {
	for text, message := range map[string]string{
		"":                                  "f: no SemCor text: it has no <wf> element",
		"\nplain words":                     `f:2: expected a SemCor tag such as <wf>, found "plain"`,
		"<s>\n<wf pos=NN>a\n<wf>b</wf>":     "f:2: <wf> has no end tag",
		"<wf pos=NN>a</punc>":               "f:1: <wf> has no end tag",
		"<wf pos NN>a</wf>":                 `f:1: expected name=value or > in <wf>, found "pos"`,
		`<wf pos="NN>a</wf>`:                `f:1: " is missing`,
		"<wf lexsn=1:03:00::>a</wf>":        "f:1: <wf> has lexsn but no lemma",
		"<context>\n<wf pos=NN>a</wf>\n":    "f:2: the text is cut short: it lacks an end tag such as </context>",
		"<corpus>\n<wf pos=\"NOUN\">a</wf>": "f:1: this is the evaluation framework's XML, not SemCor's own format",
	} {
		_, err := semcor.Parse("f", text)
		assert.EqualError(t, err, message)
	}
}

func TestPartOfSpeechPrefersTheKey(t *testing.T) {
	pos, ok := (&semcor.Token{Tag: "VBN", Keys: []string{"lost%3:00:01::"}}).POS()
	assert.True(t, ok)
	assert.Equal(t, wordnet.Adjective, pos)
	pos, _ = (&semcor.Token{Tag: "RBR"}).POS()
	assert.Equal(t, wordnet.Adverb, pos)
	_, ok = (&semcor.Token{Tag: "DT"}).POS()
	assert.False(t, ok)
}

func TestRealCorpusCounts(t *testing.T) {
	files, err := wordnet.Open(testenv.Get(t, testenv.WordNet))
	require.NoError(t, err)
	defer files.Close()
	db, err := files.Read(wordnet.Options{})
	require.NoError(t, err)
	c, err := semcor.Open(testenv.DataPath(t, "semcor3.0"))
	docs := readAll(t, c, err)
	var words, skipped int
	for _, doc := range docs {
		for _, paragraph := range doc.Paragraphs {
			for token := range paragraph.Tokens() {
				if len(token.Senses(nil, db)) > 0 {
					words++
				} else if len(token.Keys) > 0 {
					skipped++
				}
			}
		}
	}
	assert.Equal(t, []int{352, 226_036, 8_100}, []int{len(docs), words, skipped})
}

func BenchmarkRead(b *testing.B) {
	place := testenv.DataPath(b, "semcor3.0")
	for b.Loop() {
		c, err := semcor.Open(place)
		readAll(b, c, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sgml)
	f.Add(xml)
	f.Fuzz(func(t *testing.T, text string) {
		doc, err := semcor.Parse("f", text)
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "f:"), err)
			return
		}
		for _, paragraph := range doc.Paragraphs {
			require.NotEmpty(t, paragraph)
			for _, sentence := range paragraph {
				require.NotEmpty(t, sentence)
			}
		}
	})
}
