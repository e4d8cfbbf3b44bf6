package wsd

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Only the word before it tells which bass is meant.
func TestTheLearningAgentLearnsFromNeighboursUnderEveryAlgorithm(t *testing.T) {
	lexicon := smem.New()
	require.NoError(t, lexicon.Update(func(tx *smem.Tx) error {
		for _, key := range []string{"bass%1:05:00::", "bass%1:06:00::"} {
			tx.Add(tx.Node(key), "word-string", graph.String("bass"))
			tx.Add(tx.Node(key), "pos", graph.String("n"))
			tx.Link(tx.Node(key), "meaning", tx.Node("thing"))
		}
		return nil
	}))
	const pair = `<p><wf pos=IN>for</wf><wf pos=NN lemma=bass lexsn=1:05:00::>bass</wf></p>
		<p><wf pos=IN>on</wf><wf pos=NN lemma=bass lexsn=1:06:00::>bass</wf></p>`
	text, err := join(lexicon, 1, func(int) (*semcor.Document, error) { return semcor.Parse("br-x01", strings.Repeat(pair, 50)) })
	require.NoError(t, err)
	plain, err := Run(t.Context(), lexicon, text, Options{})
	require.NoError(t, err)
	assert.LessOrEqual(t, plain.FirstTry, 50)

	digests := map[string]bool{}
	for algorithm := range spread.CandidateOnly + 1 {
		r, err := Run(t.Context(), lexicon, text, Options{Agent: "../../configs/wsd-learning.yaml", Configure: func(s *smem.Settings) error {
			s.Algorithm, s.Traversal.Limit, s.Learning.Classes = algorithm, 300, "meaning"
			return nil
		}})
		require.NoError(t, err)
		assert.Greater(t, r.FirstTry, 90)
		digests[r.Digest] = true
	}
	assert.Len(t, digests, 1)
}
