package sweep

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/evoke/evoke/internal/plot"
)

// WriteSVG plots the plan's measure, as a mean over seeds, against its first
// setting, with a line for each combination of the others. Without a grid, it
// plots each seed.
func (r *Results) WriteSVG(w io.Writer) error {
	const mostInLegend = 12
	p := r.plan
	chart := plot.Chart{Y: plot.Axis{Label: p.plotted}, X: plot.Axis{Label: "seed"}}
	if len(p.axes) > 0 {
		chart.X = plot.Axis{Label: p.axes[0].key, Names: p.axes[0].values}
		chart.Title = fmt.Sprintf("%s (seeds: %d)", p.plotted, len(p.seeds))
	}
	measure, lines := slices.Index(p.measures(), p.plotted), map[string]int{}
	runsAPoint := 1
	if len(p.axes) > 0 {
		runsAPoint = len(p.seeds)
	}
	for runs := range slices.Chunk(r.points, runsAPoint) {
		sum, count := 0.0, 0.0
		for _, at := range runs {
			if measures, done := r.measured[at.id]; done && !math.IsNaN(measures[measure]) {
				sum, count = sum+measures[measure], count+1
			}
		}
		name, x := p.label(runs[0], 1, false), float64(runs[0].seed)
		if len(p.axes) > 0 {
			x = float64(slices.Index(p.axes[0].values, runs[0].values[0]))
		}
		line, known := lines[name]
		if !known {
			line, lines[name] = len(lines), len(lines)
			if line >= mostInLegend {
				name = ""
			}
			chart.Series = append(chart.Series, plot.Series{Name: name, Group: line})
		}
		chart.Series[line].Points = append(chart.Series[line].Points, plot.Point{X: x, Y: sum / count})
	}
	return plot.WriteSVG(w, chart)
}
