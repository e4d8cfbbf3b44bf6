package mine

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue/marker"
	"github.com/evoke/evoke/smem/facts"
)

func TestChoicesAreReadBackFromJSON(t *testing.T) {
	type saved struct {
		Ranking    Ranking
		Stopped    Stop
		Clustering marker.Clustering
		Format     facts.Format
	}
	for _, want := range []saved{{}, {ByFrequency, OutOfTime, marker.AtRandom, facts.Turtle}} {
		text, err := json.Marshal(want)
		require.NoError(t, err)
		var got saved
		require.NoError(t, json.Unmarshal(text, &got))
		assert.Equal(t, want, got)
	}
}
