package edges

import (
	"errors"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
)

// guess finds the roles of columns that no header names. The first is the
// source; a later column of numbers is the weight.
func (l *layout) guess(header *row, data []row, notes format.Notes) error {
	if len(data) == 0 {
		l.assign(source, target)
		return nil
	}
	pos := data[0].pos
	if header != nil {
		pos = header.pos
		notes.Addf(pos, "the first row is taken for a header")
	}
	// Among numbered nodes, a relation in the middle leaves numbers at the end.
	numbered := numericColumn(data, 0) && !numericColumn(data, 1)
	var order []role
	switch width := usualWidth(data); {
	case width <= 2:
		l.assign(source, target)
		return nil
	case width == 3 && numericColumn(data, 2) && (!numbered || !relationFirst(data)):
		l.assign(source, target, weight)
		return nil
	case width == 4 && numericColumn(data, 2) && !numericColumn(data, 3):
		order = []role{source, target, weight, relation}
	case width > 4 || width == 4 && !numericColumn(data, 3):
		return diag.Errorf(pos, "the rows have %d cells, and no header says what they hold; add one such as source,target,relation,weight, or give --columns", width)
	case relationFirst(data):
		order = []role{source, relation, target, weight}[:width]
	default:
		order = []role{source, target, relation, weight}[:width]
	}
	l.assign(order...)
	names := make([]string, len(order))
	for i, r := range order {
		names[i] = roles.Name(r)
	}
	notes.Addf(pos, "the columns are taken as %s; a header or --columns can say otherwise", strings.Join(names, ","))
	return nil
}

// usualWidth returns the width of the widest rows, unless those are so few that
// they are more likely mistakes.
func usualWidth(data []row) int {
	widths := make([]int, len(data))
	for i, r := range data {
		widths[i] = len(r.cells)
	}
	slices.Sort(widths)
	return widths[len(widths)-1-len(widths)/20]
}

func isNumber(cell string) bool {
	_, err := parseWeight(cell, 0)
	return cell != "" && (err == nil || errors.Is(err, errAmbiguous))
}

// numericColumn reports whether half or more of a column's filled cells are
// numbers. The others are then mistakes, and are reported with their lines.
func numericColumn(data []row, column int) bool {
	numbers, filled := 0, 0
	for _, r := range data {
		if column < len(r.cells) && r.cells[column] != "" {
			if filled++; isNumber(r.cells[column]) {
				numbers++
			}
		}
	}
	return numbers > 0 && 2*numbers >= filled
}

// relationFirst decides whether the second column is the relation and the third
// the target. A target is often a source too, and there are more of them.
func relationFirst(data []row) bool {
	distinct := func(column int) map[string]bool {
		values := map[string]bool{}
		for _, r := range data {
			if column < len(r.cells) {
				values[r.cells[column]] = true
			}
		}
		return values
	}
	sources, second, third := distinct(0), distinct(1), distinct(2)
	lead := 0
	for name := range sources {
		if third[name] {
			lead++
		}
		if second[name] {
			lead--
		}
	}
	return lead > 0 || lead == 0 && len(second) <= len(third)
}
