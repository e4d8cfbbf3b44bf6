package plot

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOddPointsAndTextStillMakeSVG(t *testing.T) {
	odd := []Point{{0, 1}, {1, math.NaN()}, {2, math.Inf(1)}, {3, -1}, {3, 5}}
	var svg strings.Builder
	require.NoError(t, WriteSVG(&svg,
		Chart{Title: "<script>&", X: Axis{Log: true}, Y: Axis{Log: true}, Series: []Series{{Name: "a<b", Points: odd}}},
		Chart{X: Axis{Names: []string{"only"}}, Y: Axis{Log: true}, Series: []Series{{}}},
	))
	var parsed struct {
		Texts []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal([]byte(svg.String()), &parsed))
	assert.Subset(t, parsed.Texts, []string{"<script>&", "a<b", "only"})
}
