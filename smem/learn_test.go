package smem_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// learner attends to "swim", and knows two words with a sense in each of two classes.
func learner(t *testing.T, change func(*smem.Settings)) (s *smem.Session, node func(string) graph.Node) {
	t.Helper()
	m, settings := smem.New(), smem.DefaultSettings()
	settings.AccessOnQuery = false
	change(&settings)
	require.NoError(t, m.Configure(settings))
	require.NoError(t, m.Update(func(tx *smem.Tx) error {
		for _, word := range []string{"bass", "drum"} {
			for _, class := range []string{"instrument", "fish"} {
				sense := tx.Node(word + "-" + class)
				tx.Add(sense, "word", graph.String(word))
				tx.LinkWeighted(sense, "is", tx.Node(class), 0.5)
			}
		}
		tx.LinkWeighted(tx.Node("swim"), "evokes", tx.Node("fish"), 2)
		return nil
	}))
	node = func(name string) graph.Node {
		n, err := m.Find(name)
		require.NoError(t, err)
		return n
	}
	s = m.NewSession()
	s.Attend(node("swim"))
	return s, node
}

func spreads(t *testing.T, s *smem.Session, word string) map[string]float64 {
	t.Helper()
	hits, err := s.Top(0, cue.Has("word", word))
	require.NoError(t, err)
	byName := map[string]float64{}
	for _, h := range hits {
		byName[h.Name] = h.Spread
	}
	return byName
}

func TestWhatIsLearnedOfOneMemberHoldsForItsClass(t *testing.T) {
	s, node := learner(t, func(s *smem.Settings) { s.Learning.Classes = "is" })
	require.NoError(t, s.Feedback(node("bass-fish"), node("bass-instrument")))
	assert.InDeltaMapValues(t, map[string]float64{"bass-fish": 0.125, "bass-instrument": -0.125}, spreads(t, s, "bass"), 1e-9)
	assert.InDeltaMapValues(t, map[string]float64{"drum-fish": 0.025, "drum-instrument": -0.025}, spreads(t, s, "drum"), 1e-9)
}

func TestErrorRuleStepsByTheErrorAndStops(t *testing.T) {
	s, node := learner(t, func(s *smem.Settings) { s.Learning.Rule, s.Learning.Feedback = smem.RuleError, 1 })
	want := 0.0
	for range 30 {
		require.NoError(t, s.Feedback(node("bass-fish"), node("bass-instrument")))
		if miss := 1 / (1 + math.Exp(2*want)); miss >= 0.05 {
			want += miss
		}
		assert.InDeltaMapValues(t, map[string]float64{"bass-fish": want, "bass-instrument": -want}, spreads(t, s, "bass"), 1e-9)
	}
	assert.Less(t, want, 1.55)
}

func TestErrorRuleBlamesOnlyARetrievalThatMatchedTheRightNode(t *testing.T) {
	s, node := learner(t, func(s *smem.Settings) { s.Learning.Rule = smem.RuleError })
	_, err := s.Retrieve(cue.Has("word", "drum"))
	require.NoError(t, err)
	require.NoError(t, s.Feedback(node("bass-fish")))
	assert.Zero(t, spreads(t, s, "bass")["bass-fish"])
	require.NoError(t, s.Feedback(node("drum-fish")))
	assert.InDeltaMapValues(t, map[string]float64{"drum-fish": 0.05, "drum-instrument": -0.05}, spreads(t, s, "drum"), 1e-9)
}

func TestCandidatesMeetSourcesByResonance(t *testing.T) {
	s, _ := learner(t, func(s *smem.Settings) { s.Resonance = smem.Resonance{Relation: "evokes", Gain: 0.5, Baseline: 0.1} })
	candidates, err := s.Explain(1, cue.Has("word", "bass"))
	require.NoError(t, err)
	assert.Equal(t, "bass-fish", candidates[0].Name)
	assert.InDelta(t, 0.5*math.Log(1+0.9*2/0.1), candidates[0].Spread, 1e-6)
	assert.Equal(t, "swim", candidates[0].Sources[0].Name)
}

func TestErrorRuleBlamesWhatWasProhibitedAndIgnoresTheAnswerAsASource(t *testing.T) {
	s, node := learner(t, func(s *smem.Settings) { s.Learning.Rule = smem.RuleError })
	wrong, err := s.Retrieve(cue.Has("word", "drum"))
	require.NoError(t, err)
	right, err := s.Retrieve(cue.Has("word", "drum"), cue.Prohibit(wrong.Node))
	require.NoError(t, err)
	s.Attend(right.Node)
	require.NoError(t, s.Feedback(right.Node))
	assert.Equal(t, []graph.Node{right.Node, node("swim")}, s.Context())
	assert.InDeltaMapValues(t, map[string]float64{"drum-fish": 0.05, "drum-instrument": -0.05}, spreads(t, s, "drum"), 1e-9)
}
