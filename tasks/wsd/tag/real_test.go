package tag

import (
	"fmt"
	"runtime/metrics"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/english"
	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/smem"
)

func realTraining(tb testing.TB) Training {
	return Training{WordNet: testenv.Get(tb, testenv.WordNet), SemCor: testenv.DataPath(tb, "semcor3.0")}
}

func mustTrain(tb testing.TB, from Training) *Tagger {
	tb.Helper()
	tagger, err := Train(tb.Context(), from)
	require.NoError(tb, err)
	return tagger
}

type testSet struct {
	texts []Text
	gold  Keys
}

func (s testSet) f1(tb testing.TB, tagger *Tagger, opts Options) float64 {
	tb.Helper()
	answers, err := tagger.Tag(tb.Context(), s.texts, opts)
	require.NoError(tb, err)
	return s.gold.Score(answers)[0].F1
}

func semEval(tb testing.TB) testSet {
	tb.Helper()
	texts, err := ReadXML(testenv.DataPath(tb, "semeval2007", "semeval2007.data.xml"))
	require.NoError(tb, err)
	gold, err := ReadKeys(testenv.DataPath(tb, "semeval2007", "semeval2007.gold.key.txt"))
	require.NoError(tb, err)
	return testSet{texts, gold}
}

// isHeldOut picks every ninth of the 186 texts in which all words are tagged.
func isHeldOut(text int) bool { return text < 186 && text%9 == 0 }

// heldOut asks for every word that has a sense in WordNet, but for proper names.
func heldOut(tb testing.TB, l *lexicon) testSet {
	tb.Helper()
	corpus, err := semcor.Open(testenv.DataPath(tb, "semcor3.0"))
	require.NoError(tb, err)
	defer corpus.Close()
	set := testSet{gold: Keys{}}
	wordOf := func(t *semcor.Token) Word {
		if t.Redefined || len(t.Senses(nil, l.Database)) == 0 {
			return Word{Text: t.Text, POS: t.Tag}
		}
		pos, _ := t.POS()
		id := fmt.Sprint(len(set.gold))
		set.gold[id] = t.Keys
		return Word{id, t.Text, t.Lemma, english.Class(pos).String()}
	}
	for i := range corpus.Len() {
		if !isHeldOut(i) {
			continue
		}
		doc, err := corpus.Read(i)
		require.NoError(tb, err)
		var text Text
		for _, paragraph := range doc.Paragraphs {
			for _, tokens := range paragraph {
				words := make([]Word, len(tokens))
				for j := range tokens {
					words[j] = wordOf(&tokens[j])
				}
				text = append(text, words)
			}
		}
		set.texts = append(set.texts, text)
	}
	return set
}

func TestSemEval2007(t *testing.T) {
	if testing.Short() {
		t.Skip("it trains on all of SemCor")
	}
	set, tagger, firstSense := semEval(t), mustTrain(t, realTraining(t)), Settings()
	firstSense.Spreading, firstSense.PriorGain = false, 0
	assert.InDelta(t, 55.2, set.f1(t, tagger, Options{Settings: &firstSense}), 0.05)
	assert.GreaterOrEqual(t, set.f1(t, tagger, Options{}), 64.0)
	assert.Equal(t, riverBank, last(t, tagger, "Down the river, I sat on the bank", Options{}).Key)
}

// BenchmarkMechanisms gives the table in docs/tagging.md.
func BenchmarkMechanisms(b *testing.B) {
	b.Run("held-out", func(b *testing.B) {
		from := realTraining(b)
		from.holdOut = isHeldOut
		tagger := mustTrain(b, from)
		addMechanisms(b, tagger, heldOut(b, tagger.lexicon))
	})
	b.Run("semeval2007", func(b *testing.B) { addMechanisms(b, mustTrain(b, realTraining(b)), semEval(b)) })
}

func addMechanisms(b *testing.B, tagger *Tagger, set testSet) {
	full, s := Settings(), Settings()
	opts := Options{Settings: &s, OnePass: true}
	for _, row := range []struct {
		name string
		add  func()
	}{
		{"first-sense", func() { s.Spreading, s.PriorGain, s.Learning, s.Resonance.Gain = false, 0, smem.Learning{Limit: 1}, 0 }},
		{"prior", func() { s.PriorGain = full.PriorGain }},
		{"resonance", func() { s.Spreading, s.Resonance = true, full.Resonance }},
		{"associations", func() { s.Learning.Gain = full.Learning.Gain }},
		{"classes", func() { s.Learning = full.Learning }},
		{"second-pass", func() { opts.OnePass = false }},
	} {
		row.add()
		b.Run(row.name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(set.f1(b, tagger, opts), "F1")
			}
			b.ReportMetric(float64(len(set.gold)), "words")
		})
	}
}

// BenchmarkTrain should run alone, since its peak is that of the whole process.
func BenchmarkTrain(b *testing.B) {
	for b.Loop() {
		mustTrain(b, realTraining(b))
	}
	mapped := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(mapped)
	b.ReportMetric(float64(mapped[0].Value.Uint64()>>20), "peak-MiB")
}

// BenchmarkTag counts only the words that get a sense, and starts with nothing cached.
func BenchmarkTag(b *testing.B) {
	tagger := mustTrain(b, realTraining(b))
	set, warm := heldOut(b, tagger.lexicon), tagger.memory
	for b.Loop() {
		b.StopTimer()
		var err error
		tagger.memory, err = warm.Fork()
		require.NoError(b, err)
		b.StartTimer()
		set.f1(b, tagger, Options{})
	}
	b.ReportMetric(float64(b.N*len(set.gold))/b.Elapsed().Seconds(), "words/s")
}
