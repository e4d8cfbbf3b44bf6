package wsd

import (
	"io"

	"github.com/evoke/evoke/internal/plot"
	"github.com/evoke/evoke/internal/textio"
)

// Files maps the name of a CSV and an SVG file, for the table and for each
// figure, to the function that writes it.
func (m *Measurements) Files() map[string]func(io.Writer) error {
	files := map[string]func(io.Writer) error{}
	for name, e := range map[string]exhibit{"table1": m.table1(), "figure2": m.figure2(), "figure3": m.figure3()} {
		files[name+".svg"] = func(w io.Writer) error { return plot.WriteSVG(w, e.chart) }
		files[name+".csv"] = func(w io.Writer) error {
			table := textio.NewCSV(w, e.header...)
			for _, row := range e.rows {
				table.Row(row...)
			}
			return table.Flush()
		}
	}
	return files
}

type exhibit struct {
	header []string
	rows   [][]textio.Cell
	chart  plot.Chart
}

// add adds a row, and a point at x to each series.
func (e *exhibit) add(row []textio.Cell, x float64, ys ...float64) {
	for i, y := range ys {
		row = append(row, textio.Float(y))
		e.chart.Series[i].Points = append(e.chart.Series[i].Points, plot.Point{X: x, Y: y})
	}
	e.rows = append(e.rows, row)
}

func (m *Measurements) table1() exhibit {
	e := exhibit{
		header: []string{"algorithm", "documents", "queries", "digest", "spread_seconds", "spread_microseconds", "paper_microseconds"},
		chart: plot.Chart{
			Title: "Table 1: spreading time a query", Y: plot.Axis{Label: "microseconds", Log: true},
			Series: []plot.Series{{Name: "Evoke"}, {Name: "the paper", Group: 1, Dashed: true}},
		},
	}
	for i, c := range m.Table1 {
		e.chart.X.Names = append(e.chart.X.Names, c.Algorithm.String())
		row := []textio.Cell{
			textio.Text(c.Algorithm.String()), textio.Int(c.Documents), textio.Int(int64(c.Queries)),
			textio.Text(c.Digest), textio.Float(c.SpreadSeconds),
		}
		e.add(row, float64(i), c.SpreadMicros, c.PaperMicros)
	}
	return e
}

func (m *Measurements) figure2() exhibit {
	e := exhibit{
		header: []string{"limit", "max_microseconds", "median_microseconds"},
		chart: plot.Chart{
			Title: "Figure 2: the worst case for one source", X: plot.Axis{Label: "size limit"}, Y: plot.Axis{Label: "microseconds"},
			Series: []plot.Series{{Name: "slowest word"}, {Name: "median word", Group: 1}},
		},
	}
	for _, c := range m.Figure2 {
		e.add([]textio.Cell{textio.Int(c.Limit)}, float64(c.Limit), c.MaxMicros, c.MedianMicros)
	}
	return e
}

func (m *Measurements) figure3() exhibit {
	e := exhibit{
		header: []string{"threshold", "steps", "recipients"},
		chart: plot.Chart{
			Title: "Figure 3: the size of a traversal", X: plot.Axis{Label: "threshold", Log: true}, Y: plot.Axis{Label: "mean size", Log: true},
			Series: []plot.Series{{Name: "steps"}, {Name: "recipients", Group: 1}},
		},
	}
	for _, c := range m.Figure3 {
		e.add([]textio.Cell{textio.Float(c.Threshold)}, c.Threshold, c.Steps, c.Recipients)
	}
	return e
}
