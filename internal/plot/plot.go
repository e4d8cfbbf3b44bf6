// Package plot draws line charts as SVG.
package plot

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is one pair of axes and what is drawn on them.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Axis is a scale. With Names, it has one tick for each, at 0, 1, 2 and so on.
type Axis struct {
	Label string
	Log   bool
	Names []string
}

// Series is points joined by a line. Series of one Group have one colour.
type Series struct {
	Name   string // for the legend; may be empty
	Points []Point
	Group  int
	Dashed bool
	NoLine bool
}

// Point is one measurement. One that its axes cannot show is left out.
type Point struct{ X, Y float64 }

// colours can be told apart with the common kinds of colour blindness.
var colours = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {60, 60, 60, 255},
}

// WriteSVG draws the charts side by side.
func WriteSVG(w io.Writer, charts ...Chart) error {
	const width, height, margin = 18 * vg.Centimeter, 11 * vg.Centimeter, 4 * vg.Millimeter
	canvas := vgsvg.New(width*vg.Length(len(charts)), height)
	tiles := draw.Tiles{Rows: 1, Cols: len(charts), PadX: margin, PadLeft: margin, PadRight: margin, PadTop: margin, PadBottom: margin}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	for i, chart := range charts {
		p, err := chart.plot()
		if err != nil {
			return fmt.Errorf("drawing %q: %w", chart.Title, err)
		}
		p.Draw(tiles.At(page, i, 0))
	}
	_, err := canvas.WriteTo(w)
	return err
}

func (c Chart) plot() (*gonum.Plot, error) {
	p := gonum.New()
	p.Title.Text = c.Title
	p.Legend.Top, p.Legend.Left, p.Legend.Padding = true, true, 2
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	for _, s := range c.Series {
		var shown plotter.XYs
		for _, point := range s.Points {
			if c.X.shows(point.X) && c.Y.shows(point.Y) {
				shown = append(shown, plotter.XY(point))
			}
		}
		line, dots, err := plotter.NewLinePoints(shown)
		if err != nil {
			return nil, err
		}
		colour := colours[s.Group%len(colours)]
		line.Color, line.Width, dots.Color, dots.Shape, dots.Radius = colour, 1.5, colour, draw.CircleGlyph{}, 3
		if s.Dashed {
			line.Dashes, dots.Shape = []vg.Length{4, 3}, draw.RingGlyph{}
		}
		if p.Add(dots); !s.NoLine {
			p.Add(line)
		}
		if s.Name != "" {
			p.Legend.Add(s.Name, line, dots)
		}
	}
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)
	return p, nil
}

func (a Axis) shows(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) && (!a.Log || x > 0) }

// roomForNames is how many letters fit along an axis before they must slant.
const roomForNames = 70

func (a Axis) apply(axis *gonum.Axis) {
	axis.Label.Text = a.Label
	switch {
	case a.Names != nil:
		var ticks gonum.ConstantTicks
		for i, name := range a.Names {
			ticks = append(ticks, gonum.Tick{Value: float64(i), Label: name})
		}
		axis.Tick.Marker, axis.Min, axis.Max = ticks, -0.4, float64(len(a.Names))-0.6
		if len(strings.Join(a.Names, "  ")) > roomForNames {
			axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/8, draw.XRight, draw.YCenter
		}
	case a.Log && axis.Min <= axis.Max:
		low, high := math.Floor(math.Log10(axis.Min)), math.Floor(math.Log10(axis.Max))+1
		var ticks gonum.ConstantTicks
		for power := int(low); power <= int(high); power++ {
			ticks = append(ticks, gonum.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power), 'f', -1, 64)})
		}
		axis.Scale, axis.Tick.Marker, axis.Min, axis.Max = gonum.LogScale{}, ticks, math.Pow10(int(low)), math.Pow10(int(high))
	}
}
