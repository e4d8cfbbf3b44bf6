package tag

import (
	"context"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
)

const (
	sample    = "../../../testdata/tagger/"
	riverBank = "bank%1:17:01::"
	moneyBank = "bank%1:14:00::"
)

var small = Training{WordNet: sample + "wordnet", SemCor: sample + "br-x01"}

func trained(t *testing.T) *Tagger {
	t.Helper()
	tagger, err := Train(t.Context(), small)
	require.NoError(t, err)
	return tagger
}

// last returns the answer for the last word of a text.
func last(t *testing.T, tagger *Tagger, plain string, opts Options) Answer {
	t.Helper()
	opts.Explain = true
	answers, err := tagger.Tag(t.Context(), []Text{tagger.Parse(plain)}, opts)
	require.NoError(t, err)
	return answers[len(answers)-1]
}

func TestTheTopicChoosesAndIsTheReason(t *testing.T) {
	tagger := trained(t)
	for plain, want := range map[string][2]string{
		"A stream runs past a bank": {riverBank, "word:stream"},
		"Loans ruined a bank":       {moneyBank, "word:loan"},
	} {
		a := last(t, tagger, plain, Options{})
		assert.Equal(t, want, [2]string{a.Key, a.Senses[0].Reasons[0].Source})
		assert.Equal(t, a.Key, a.Senses[0].Key)
		assert.InDelta(t, a.Senses[0].Bias, a.Senses[0].BaseLevel+a.Senses[0].Spread, 1e-9)
	}
}

func TestCluesAreLearnedAndNeedTheMemorysAssociations(t *testing.T) {
	tagger, without := trained(t), Settings()
	without.Learning.Gain = 0
	fish, instrument := last(t, tagger, "for bass.", Options{}), last(t, tagger, "on bass.", Options{})
	assert.Equal(t, []string{"bass%1:05:00::", "bass%1:06:00::"}, []string{fish.Key, instrument.Key})
	assert.Contains(t, instrument.Senses[0].Reasons[0].Source, "on")
	assert.Equal(t, fish.Key, last(t, tagger, "on bass.", Options{Settings: &without}).Key)
}

func TestKnownSensesAreContext(t *testing.T) {
	tagger := trained(t)
	for _, key := range []string{riverBank, moneyBank} {
		assert.Equal(t, key, last(t, tagger, "That bank is a bank", Options{Known: Keys{"s1.w2": {key}}}).Key)
	}
	assert.Equal(t, moneyBank, last(t, tagger, "a bank", Options{Context: []string{"money%1:21:00::"}}).Key)
	assert.Equal(t, riverBank, last(t, tagger, "a bank", Options{Context: []string{"river%1:17:00::"}}).Key)
	_, err := tagger.Tag(t.Context(), []Text{tagger.Parse("a bank")}, Options{Known: Keys{"s1.w2": {"bank%1:99:00::"}}})
	assert.ErrorIs(t, err, ErrNoSense)
}

func TestAWordsOtherUsesCount(t *testing.T) {
	tagger, plain := trained(t), "The money bank. The bank."
	lead := func(opts Options) float64 {
		a := last(t, tagger, plain, opts)
		require.Equal(t, moneyBank, a.Key)
		return a.Senses[0].Bias - a.Senses[1].Bias
	}
	assert.Greater(t, lead(Options{}), lead(Options{OnePass: true}))
}

func TestSameAnswersRetrainedSavedAndAtOnce(t *testing.T) {
	const plain = "We sat on bass by the river. The bank took a loan for bass."
	tagger, file := trained(t), filepath.Join(t.TempDir(), "senses.db")
	want := last(t, tagger, plain, Options{})
	require.NoError(t, tagger.Save(t.Context(), file))
	opened, err := Open(file, small.WordNet)
	require.NoError(t, err)
	var wg sync.WaitGroup
	for _, other := range []*Tagger{trained(t), opened, opened, tagger} {
		wg.Go(func() { assert.Equal(t, want, last(t, other, plain, Options{})) })
	}
	wg.Wait()
}

func TestALongTextIsCutIntoPassages(t *testing.T) {
	tagger := trained(t)
	answers, err := tagger.Tag(t.Context(), []Text{
		tagger.Parse("A bank. " + strings.Repeat("Rivers. ", longestPassage*2/5) + strings.Repeat("Money. ", longestPassage*2/5) + "A bank."),
	}, Options{})
	require.NoError(t, err)
	require.Len(t, answers, 2+longestPassage*4/5)
	assert.Equal(t, []string{riverBank, moneyBank}, []string{answers[0].Key, answers[len(answers)-1].Key})
}

func TestRefusals(t *testing.T) {
	file := filepath.Join(t.TempDir(), "empty.db")
	require.NoError(t, smem.New().Backup(t.Context(), file))
	_, err := Open(file, small.WordNet)
	assert.ErrorIs(t, err, ErrNotTrained)

	stopped, stop := context.WithCancel(t.Context())
	stop()
	_, err = Train(stopped, small)
	assert.ErrorIs(t, err, context.Canceled)
	tagger, partial := trained(t), Settings()
	_, err = tagger.Tag(stopped, []Text{tagger.Parse("a bank")}, Options{})
	assert.ErrorIs(t, err, context.Canceled)
	partial.ACTR.Mismatch = 1
	_, err = tagger.Tag(t.Context(), nil, Options{Settings: &partial})
	assert.ErrorIs(t, err, smem.ErrInvalidSetting)
}
