package fan

import (
	"fmt"
	"io"
	"math"

	"github.com/evoke/evoke/internal/plot"
)

var (
	actr = Times{
		Targets: Table{{1.099, 1.157, 1.205}, {1.157, 1.227, 1.286}, {1.205, 1.286, 1.354}},
		Foils:   Table{{1.245, 1.290, 1.328}, {1.290, 1.335, 1.373}, {1.328, 1.373, 1.411}},
	}
	people = Times{
		Targets: Table{{1.11, 1.17, 1.22}, {1.17, 1.20, 1.22}, {1.15, 1.23, 1.36}},
		Foils:   Table{{1.20, 1.22, 1.26}, {1.25, 1.36, 1.29}, {1.26, 1.47, 1.47}},
	}
)

const cellsInTable = 9

// cells lists the targets' cells, then the foils'.
func (t *Times) cells() (cells []*float64) {
	for _, table := range []*Table{&t.Targets, &t.Foils} {
		for i := range cellsInTable {
			cells = append(cells, &table[i/3][i%3])
		}
	}
	return cells
}

func compare(latencies Times) Result {
	r := Result{Model: latencies, ACTR: actr, People: people}
	model, reference := r.Model.cells(), r.ACTR.cells()
	for i := range cellsInTable {
		r.Constant += (*reference[i] - *model[i]) / cellsInTable
	}
	for i, cell := range model {
		*cell += r.Constant
		if off := math.Abs(*cell - *reference[i]); i < cellsInTable {
			r.TargetError = max(r.TargetError, off)
		} else {
			r.FoilError = max(r.FoilError, off)
		}
	}
	r.Correlation = correlation(model, r.People.cells())
	return r
}

// correlation is Pearson's, or 0 if one side does not vary.
func correlation(xs, ys []*float64) float64 {
	var meanX, meanY, xx, yy, xy float64
	for i := range xs {
		meanX, meanY = meanX+*xs[i]/float64(len(xs)), meanY+*ys[i]/float64(len(ys))
	}
	for i := range xs {
		x, y := *xs[i]-meanX, *ys[i]-meanY
		xx, yy, xy = xx+x*x, yy+y*y, xy+x*y
	}
	if xx*yy < 1e-20 {
		return 0
	}
	return xy / math.Sqrt(xx*yy)
}

// WriteSVG plots the model against people, for targets and for foils.
func (r Result) WriteSVG(w io.Writer) error {
	chart := func(title string, model, people Table) plot.Chart {
		c := plot.Chart{Title: title, X: plot.Axis{Label: "person fan", Names: []string{"1", "2", "3"}}, Y: plot.Axis{Label: "seconds"}}
		for row := range model {
			lines := [2]plot.Series{
				{Name: fmt.Sprintf("model, location fan %d", row+1), Group: row},
				{Name: fmt.Sprintf("people, location fan %d", row+1), Group: row, Dashed: true},
			}
			for column := range model[row] {
				lines[0].Points = append(lines[0].Points, plot.Point{X: float64(column), Y: model[row][column]})
				lines[1].Points = append(lines[1].Points, plot.Point{X: float64(column), Y: people[row][column]})
			}
			c.Series = append(c.Series, lines[:]...)
		}
		return c
	}
	return plot.WriteSVG(w, chart("Targets", r.Model.Targets, r.People.Targets), chart("Foils", r.Model.Foils, r.People.Foils))
}
