// Package peer runs Evoke and Soar in turn on the same source file, each as a
// process of its own on one core, and compares what they cost.
package peer

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/evoke/evoke/internal/textio"
)

// Engines names the two executables.
type Engines struct{ Soar, Evoke string }

// Agent is a Soar source file, and the most decisions to run it for; 0 is no limit.
type Agent struct {
	Path   string
	Cycles uint64
}

// Row compares one cost. Soar and Evoke are medians, and Ratio is the median of
// the rounds' ratios of Soar's cost to Evoke's, which ran from Low to High.
type Row struct {
	Agent   string  `json:"agent"`
	Measure Measure `json:"measure"`
	Soar    float64 `json:"soar"`
	Evoke   float64 `json:"evoke"`
	Ratio   float64 `json:"ratio"`
	Low     float64 `json:"low"`
	High    float64 `json:"high"`
}

// Measure names a cost and its unit.
type Measure string

// The measures.
const (
	Loading     Measure = "loading, s"
	PerDecision Measure = "µs a decision"
	PerQuery    Measure = "µs a query"
	Spreading   Measure = "spreading, µs a query"
	PeakMemory  Measure = "peak memory, MB"
	Decisions   Measure = "decisions"
	Queries     Measure = "queries"
)

var measures = []Measure{Decisions, Queries, Loading, PerDecision, PerQuery, Spreading, PeakMemory}

// sample is one run's costs. It lacks those that do not apply.
type sample map[Measure]float64

func newSample(decisions, queries uint64, load, run float64, peakBytes int64) sample {
	s := sample{Decisions: float64(decisions), Loading: load, PerDecision: 1e6 * run / float64(max(1, decisions))}
	if queries > 0 {
		s[Queries], s[PerQuery] = float64(queries), 1e6*run/float64(queries)
	}
	if peakBytes > 0 {
		s[PeakMemory] = float64(peakBytes) / 1e6
	}
	return s
}

var spreadingOn = regexp.MustCompile(`(?m)^(\s*smem\s+(?:--set|-s)\s+spreading\s+)on\b`)

// Compare runs an agent in both engines, for some rounds. If its file turns
// spreading on, a copy that turns it off is run too, and Soar's time for
// spreading is the difference. done is called after each run.
func (e Engines) Compare(ctx context.Context, a Agent, rounds int, done func()) ([]Row, error) {
	scratch, err := os.MkdirTemp("", "evoke-bench")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }() // The system clears what is left.
	variants, err := a.variants(scratch)
	if err != nil {
		return nil, err
	}
	soar, evoke := make([][]sample, len(variants)), make([][]sample, len(variants))
	for round := range rounds {
		for i, v := range variants {
			ours, err := e.runEvoke(ctx, v) // First, since it explains a bad file better.
			if err != nil {
				return nil, err
			}
			theirs, err := e.runSoar(ctx, v, scratch)
			if err != nil {
				return nil, err
			}
			soar[i], evoke[i] = append(soar[i], theirs), append(evoke[i], ours)
			done()
		}
		if len(variants) > 1 {
			soar[0][round][Spreading] = soar[0][round][PerQuery] - soar[1][round][PerQuery]
		}
	}
	var rows []Row
	for i := range variants {
		rows = append(rows, summarize(filepath.Base(a.Path)+[]string{"", ", spreading off"}[i], soar[i], evoke[i])...)
	}
	return rows, nil
}

// variants returns the agent, and then any copy of it without spreading.
func (a Agent) variants(scratch string) ([]Agent, error) {
	text, err := textio.ReadFile(a.Path)
	if err != nil {
		return nil, err
	}
	if a.Path, err = filepath.Abs(a.Path); err != nil || !spreadingOn.Match(text) {
		return []Agent{a}, err
	}
	folder, err := quoted(filepath.Dir(a.Path))
	if err != nil {
		return nil, err
	}
	off := Agent{filepath.Join(scratch, "spreading-off.soar"), a.Cycles}
	text = fmt.Appendf(nil, "pushd %s\n%s\npopd\n", folder, spreadingOn.ReplaceAll(text, []byte("${1}off")))
	return []Agent{a, off}, os.WriteFile(off.Path, text, 0o600)
}

func summarize(agent string, soar, evoke []sample) (rows []Row) {
	for _, m := range measures {
		var theirs, ours, ratios []float64
		for i := range soar {
			if soar[i][m] > 0 && evoke[i][m] > 0 {
				theirs, ours, ratios = append(theirs, soar[i][m]), append(ours, evoke[i][m]), append(ratios, soar[i][m]/evoke[i][m])
			}
		}
		if len(ratios) > 0 {
			rows = append(rows, Row{agent, m, median(theirs), median(ours), median(ratios), slices.Min(ratios), slices.Max(ratios)})
		}
	}
	return rows
}

func median(xs []float64) float64 {
	slices.Sort(xs)
	return (xs[(len(xs)-1)/2] + xs[len(xs)/2]) / 2
}
