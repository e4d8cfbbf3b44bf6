package wsd

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/configs"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/spread"
)

func semCor(tb testing.TB, documents int) (*smem.Memory, *Text) {
	corpus, lexicon := testenv.DataPath(tb, "semcor3.0"), smem.New()
	require.NoError(tb, facts.Import(tb.Context(), lexicon, facts.Options{}, testenv.Get(tb, testenv.WordNet)))
	text, err := ReadText(tb.Context(), lexicon, corpus, documents)
	require.NoError(tb, err)
	return lexicon, text
}

// withoutAgent is the task as a loop over a session. It returns the digest.
func withoutAgent(t *testing.T, lexicon *smem.Memory, text *Text) string {
	mem, err := lexicon.Fork()
	require.NoError(t, err)
	s, settings, d := mem.NewSession(), smem.DefaultSettings(), emptyDigest
	settings.AccessOnQuery = false
	require.NoError(t, s.Configure(settings))
	for i, w := range text.words {
		if i > 0 && w.paragraph != text.words[i-1].paragraph {
			s.ReleaseAll()
		}
		asked := text.types[w.wordType]
		terms := []cue.Term{cue.Has(wordnet.WordAttribute, asked.lemma), cue.Has(wordnet.POSAttribute, asked.pos.String())}
		var hit smem.Hit
		for !slices.Contains(text.right(w), hit.Node) {
			terms = append(terms, cue.Prohibit(hit.Node))
			hit, err = s.Retrieve(terms...)
			require.NoError(t, err)
			d.add(uint64(hit.Node))
			d.add(math.Float64bits(hit.Bias))
		}
		require.NoError(t, s.Access(hit.Node))
		s.Attend(hit.Node)
	}
	return d.String()
}

func TestTheAgentDoesWhatTheTaskDefines(t *testing.T) {
	lexicon, text, err := Demo(t.Context())
	require.NoError(t, err)
	m, err := Measure(t.Context(), lexicon, text, 1, nil)
	require.NoError(t, err)
	require.Len(t, m.Table1, 8)
	for _, row := range m.Table1 {
		assert.Equal(t, withoutAgent(t, lexicon, text), row.Digest, row.Algorithm)
	}
	assert.Greater(t, m.Figure3[0].Steps, m.Figure3[4].Steps)
}

func TestContextChangesSensesInTheDemo(t *testing.T) {
	lexicon, text, err := Demo(t.Context())
	require.NoError(t, err)
	assert.Zero(t, text.Skipped())
	changes, err := Changes(t.Context(), lexicon, text)
	require.NoError(t, err)
	assert.Equal(t, Change{"bank", "a firm that keeps money", "the land beside a river", "river", true}, changes[0])
}

func TestAnEditedAgent(t *testing.T) {
	lexicon, text, err := Demo(t.Context())
	require.NoError(t, err)
	original, err := fs.ReadFile(configs.FS, "wsd.yaml")
	require.NoError(t, err)
	run := func(old, edited string) (Result, error) {
		require.Contains(t, string(original), old)
		path := filepath.Join(t.TempDir(), "mine.yaml")
		require.NoError(t, os.WriteFile(path, []byte(strings.Replace(string(original), old, edited, 1)), 0o644))
		return Run(t.Context(), lexicon, text, Options{Agent: path})
	}
	r, err := run("word-string: $w,", "word-string: $w, gloss: nothing,")
	require.NoError(t, err)
	assert.EqualValues(t, r.Words, r.Queries, "it gives up on every word")
	assert.Zero(t, r.FirstTry)

	_, err = run("right: $_", "rite: $_")
	assert.ErrorContains(t, err, `the agent is idle at word 1 ("canoe", in demo)`)
	_, err = run(string(original), "operators: {a: {when: {not: {x: 1}}, do: {set: {x: 1}}}, b: {when: {x: 1}, do: {set: {x: 2}}}}")
	assert.ErrorContains(t, err, "the agent has made 100000 decisions at word 1")
}

func TestSemCor(t *testing.T) {
	lexicon, text := semCor(t, 3)
	want := withoutAgent(t, lexicon, text)
	for algorithm := range spread.CandidateOnly + 1 {
		r, err := Run(t.Context(), lexicon, text, Options{Configure: func(s *smem.Settings) error {
			s.Algorithm, s.Traversal.CacheBytes = algorithm, 4<<20
			return nil
		}})
		require.NoError(t, err)
		assert.Equal(t, want, r.Digest, algorithm)
	}
	if testing.Short() {
		return
	}

	// The figures of an independent implementation.
	lexicon, text = semCor(t, 0)
	assert.Equal(t, []int{352, 226_036, 8100}, []int{text.Documents(), text.Words(), text.Skipped()})
	for bias, want := range map[Bias]string{
		NoBias: "73.71% 352934", Recency: "71.52% 373707", Frequency: "72.15% 364701",
		BaseLevel: "74.48% 354912", Spreading: "73.86% 356562",
	} {
		r, err := Run(t.Context(), lexicon, text, Options{Configure: bias.Configure})
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprintf("%.2f%% %d", 100*float64(r.FirstTry)/float64(r.Words), r.Queries), bias)
	}
}

// BenchmarkSemCor runs the whole corpus, from a cold cache each time.
func BenchmarkSemCor(b *testing.B) {
	lexicon, text := semCor(b, 0)
	for _, bias := range []Bias{Spreading, BaseLevel} {
		b.Run(bias.String(), func(b *testing.B) {
			var run, spreading, queries float64
			for b.Loop() {
				r, err := Run(b.Context(), lexicon, text, Options{Configure: bias.Configure})
				require.NoError(b, err)
				run, spreading, queries = run+r.RunSeconds, spreading+r.SpreadSeconds, queries+float64(r.Queries)
			}
			b.ReportMetric(1e9*run/queries, "ns/query")
			b.ReportMetric(1e9*spreading/queries, "spread-ns/query")
		})
	}
}
