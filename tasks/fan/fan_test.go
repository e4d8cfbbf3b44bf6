package fan

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheModelMatchesACTR(t *testing.T) {
	r, err := Run(Settings())
	require.NoError(t, err)
	assert.InDelta(t, 0.63*math.Exp(math.Log(2)-1.6), r.Model.Targets[0][0]-r.Constant, 1e-9)
	assert.Less(t, r.TargetError, 0.005)
	assert.Less(t, r.FoilError, 0.005)
	assert.InDelta(t, 0.864, r.Correlation, 0.002)
}

func TestWithoutSpreadingThereIsNoFanEffect(t *testing.T) {
	settings := Settings()
	settings.Spreading = false
	r, err := Run(settings)
	require.NoError(t, err)
	assert.InDelta(t, r.Model.Targets[0][0], r.Model.Foils[2][2], 1e-12)
	assert.Zero(t, r.Correlation)
}
