package textio

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// A Cell is one field of a CSV row.
type Cell struct{ text string }

// Text returns a cell that a spreadsheet will not run as a formula: text that
// begins like one gets an apostrophe before it.
func Text(s string) Cell {
	if t := strings.TrimLeft(s, " "); t != "" && strings.IndexByte("=+-@\t\r\n", t[0]) >= 0 {
		return Cell{"'" + s}
	}
	return Cell{s}
}

// Int returns a cell that holds a whole number.
func Int[T ~int | ~int32 | ~int64 | ~uint32](n T) Cell { return Cell{strconv.FormatInt(int64(n), 10)} }

// Float returns a cell with the fewest digits that give f back exactly.
func Float(f float64) Cell { return Cell{strconv.FormatFloat(f, 'g', -1, 64)} }

// Bool returns a cell that holds true or false.
func Bool(b bool) Cell { return Cell{strconv.FormatBool(b)} }

// CSV writes a table. A failure to write is kept until Flush.
type CSV struct {
	to  *csv.Writer
	row []string
}

// NewCSV starts a table with the given header, or with none.
func NewCSV(w io.Writer, header ...string) *CSV {
	c := &CSV{to: csv.NewWriter(w)}
	if len(header) > 0 {
		cells := make([]Cell, len(header))
		for i, name := range header {
			cells[i] = Text(name)
		}
		c.Row(cells...)
	}
	return c
}

// Row writes one row.
func (c *CSV) Row(cells ...Cell) {
	c.row = c.row[:0]
	for _, cell := range cells {
		c.row = append(c.row, cell.text)
	}
	_ = c.to.Write(c.row) // Flush reports it
}

// Flush writes what is buffered, and returns the first failure of any write.
func (c *CSV) Flush() error {
	c.to.Flush()
	return c.to.Error()
}
