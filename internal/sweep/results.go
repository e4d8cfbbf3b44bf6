package sweep

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// Results is a sweep's CSV file, to which each run is added as it ends.
type Results struct {
	plan     *Plan
	path     string
	points   []point
	byID     map[runID]point
	measured map[runID][]float64
	file     *os.File
	table    *textio.CSV
}

// OpenResults opens the file, or makes it. The runs that it holds are not made
// again. A file with runs of another plan is refused, and left as it is.
func (p *Plan) OpenResults(path string) (*Results, error) {
	r := &Results{plan: p, path: path, points: p.points(), byID: map[runID]point{}, measured: map[runID][]float64{}}
	for _, at := range r.points {
		r.byID[at.id] = at
	}
	if err := r.read(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return r, r.rewrite()
}

// Merge adds the runs in the files that shards wrote.
func (r *Results) Merge(paths ...string) error {
	for _, path := range paths {
		if err := r.read(path); err != nil {
			return err
		}
	}
	return r.rewrite()
}

func (r *Results) read(path string) error {
	text, err := textio.ReadFile(path)
	if err != nil {
		return err
	}
	// A last row without its line break may have been cut short, and is run again.
	if end := bytes.LastIndexByte(text, '\n'); end >= 0 {
		text = text[:end+1]
	}
	rows, columns := csv.NewReader(bytes.NewReader(text)), r.plan.columns()
	if len(text) > 3 && bytes.ContainsAny(text[3:4], ";\t") { // After "run", as a spreadsheet may save it.
		rows.Comma = rune(text[3])
	}
	for header := true; ; header = false {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return diag.Errorf(diag.Pos{File: path}, "%w", err)
		}
		line, _ := rows.FieldPos(0)
		pos, id := diag.Pos{File: path, Line: line}, runID(row[0])
		if _, known := r.byID[id]; header && !slices.Equal(row, columns) || !header && !known {
			return diag.Errorf(pos, "these are not results of this sweep and agent as they are now; name another file with --out")
		}
		if !header {
			if r.measured[id], err = parseMeasures(row[len(columns)-len(r.plan.measures()):]); err != nil {
				return diag.Errorf(pos, "%w", err)
			}
		}
	}
}

func parseMeasures(cells []string) (measures []float64, err error) {
	for _, cell := range cells {
		x := math.NaN()
		if cell != "" {
			if x, err = strconv.ParseFloat(cell, 64); err != nil {
				return nil, errors.New(strconv.Quote(cell) + " is not a number")
			}
		}
		measures = append(measures, x)
	}
	return measures, nil
}

// rewrite replaces the file, in one step, by the known runs in the plan's order.
func (r *Results) rewrite() (err error) {
	if r.file != nil {
		_ = r.file.Close() // All that it holds is about to be written again.
	}
	fresh := r.path + ".new"
	if r.file, err = os.Create(fresh); err != nil {
		return textio.FileError(r.path, err)
	}
	r.table = textio.NewCSV(r.file, r.plan.columns()...)
	for _, at := range r.points {
		if measures, done := r.measured[at.id]; done {
			r.writeRow(at, measures)
		}
	}
	if err = errors.Join(r.table.Flush(), r.file.Sync(), r.file.Close()); err == nil {
		err = os.Rename(fresh, r.path)
	}
	if err == nil {
		r.file, err = os.OpenFile(r.path, os.O_WRONLY|os.O_APPEND, 0)
		r.table = textio.NewCSV(r.file)
	}
	if err != nil {
		return textio.FileError(r.path, err)
	}
	return nil
}

func (r *Results) writeRow(at point, measures []float64) {
	row := []textio.Cell{textio.Text(string(at.id))}
	for _, v := range at.values {
		cell := textio.Text(v)
		if x, err := strconv.ParseFloat(v, 64); err == nil {
			cell = textio.Float(x)
		}
		row = append(row, cell)
	}
	row = append(row, textio.Int(int64(at.seed)))
	for _, x := range measures {
		switch {
		case math.IsNaN(x):
			row = append(row, textio.Text(""))
		case x == math.Trunc(x) && math.Abs(x) < 1<<53:
			row = append(row, textio.Int(int64(x)))
		default:
			row = append(row, textio.Float(x))
		}
	}
	r.table.Row(row...)
}

func (r *Results) add(at point, measures []float64) error {
	r.measured[at.id] = measures
	r.writeRow(at, measures)
	if err := r.table.Flush(); err != nil {
		return textio.FileError(r.path, err)
	}
	return nil
}

// Count returns how many runs the file holds, and how many the whole plan has.
func (r *Results) Count() (done, total int) { return len(r.measured), len(r.points) }

// Close puts the rows in the plan's order, and closes the file.
func (r *Results) Close() error {
	if err := r.rewrite(); err != nil {
		return err
	}
	return r.file.Close()
}
