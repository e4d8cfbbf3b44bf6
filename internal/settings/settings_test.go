package settings

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/spread"
)

func TestSettingsSurviveAsText(t *testing.T) {
	want := smem.SoarSettings()
	want.Traversal.Direction = spread.Both
	want.Traversal.Relations = map[string]float64{`a,"b"`: 0.25, "c": 0}
	want.ACTR.Similarities = []smem.Similarity{{A: "red", B: "", Value: -0.5}}
	want.Soar.RefreshAges = []int{1, 10}
	for _, keys := range [][]Key{All(want), Changed(smem.DefaultSettings(), want)} {
		got := smem.DefaultSettings()
		for _, key := range keys {
			require.NoError(t, Set(&got, key.Name, key.Value))
		}
		assert.Equal(t, want, got)
	}
}

func TestMistakes(t *testing.T) {
	for assignment, want := range map[string]string{
		"spreading.limt=3":         `did you mean "spreading.limit"?`,
		"direction=both":           `did you mean "spreading.direction"?`,
		"activation=recncy":        `did you mean "recency"?`,
		"spreading.decay=2":        "must be from 0 to 1",
		"spreading.decay=nan":      "must be from 0 to 1",
		"spreading.limit=-1":       "want a whole number",
		"spreading=maybe":          "want true or false",
		"spreading.relations=a":    "want RELATION,WEIGHT",
		"spreading.relations=a,-1": `relation "a"`,
		"spreading":                "KEY=VALUE",
	} {
		s := smem.DefaultSettings()
		assert.ErrorContains(t, Assign(&s, assignment), want)
		assert.Equal(t, smem.DefaultSettings(), s, assignment)
	}
}
