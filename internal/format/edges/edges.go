// Package edges reads edge lists: a link on each row of a CSV or TSV file. The
// separator, the header and the order of the columns are found from the first
// rows. The rest streams into the graph without an allocation for a row.
package edges

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem/graph"
)

// DefaultRelation is the relation of a row that gives none.
const DefaultRelation = "link"

// Options overrides what would be found from the first rows.
type Options struct {
	// Columns names each column: source, target, relation, weight, or - to skip it.
	Columns []string
	// Header says that the first row is a header, whatever its words.
	Header bool
}

// Read adds the links of text to b.
func Read(b *graph.Builder, text *textio.Reader, opts Options, notes format.Notes) error {
	l, err := detect(text, opts, notes)
	if err != nil {
		return err
	}
	r := reader{layout: l, b: b}
	in := rows{text: text, separator: l.separator}
	commented, firstCommented := 0, diag.Pos{}
	for in.next() {
		switch {
		case in.pos.Line <= l.skip:
		case !in.comment:
			if err := r.row(in.cells, in.pos); err != nil {
				return cmp.Or[error](r.flush(), &diag.Error{Pos: in.pos, Cause: err})
			}
			if r.names.Full() {
				in.err = r.flush()
			}
		case r.relation != 0 && len(in.cells) > 1 && l.separator != ' ':
			if commented++; commented == 1 {
				firstCommented = in.pos
			}
		}
	}
	if commented > 0 {
		notes.Addf(firstCommented, "rows that begin with # are taken for comments (%d of them); put such a name in quotes", commented)
	}
	return cmp.Or(r.flush(), in.err)
}

type reader struct {
	layout
	b *graph.Builder

	relation graph.Symbol // of the latest row; 0 before the first

	// Rows wait here until their two names are looked up.
	names   format.Batch[graph.Node]
	waiting []waiting
}

type waiting struct {
	relation graph.Symbol
	weight   float64
	pos      diag.Pos
}

func (r *reader) flush() error {
	nodes, rows := r.names.Resolve(r.b.Node), r.waiting
	r.waiting = rows[:0]
	for i, row := range rows {
		if err := r.b.LinkWeighted(nodes[2*i], row.relation, nodes[2*i+1], row.weight); err != nil {
			return &diag.Error{Pos: row.pos, Cause: err}
		}
	}
	return nil
}

func (r *reader) row(cells []string, pos diag.Pos) error {
	from, to := r.cell(cells, source), r.cell(cells, target)
	switch {
	case len(cells) > r.width:
		return fmt.Errorf("the row has %d cells, and the first rows have %d; put a name that holds %q in quotes", len(cells), r.width, r.separator)
	case len(cells) > 1 && (from == "" || to == ""):
		return errors.New("the row's source or target is empty")
	case from == "" || to == "":
		return fmt.Errorf("the row needs a source and a target, separated by %q", r.separator)
	case from == r.titles[source] && to == r.titles[target]:
		return nil // files that were joined repeat their header
	}
	name := r.cell(cells, relation)
	if name == "" {
		name = DefaultRelation
	}
	if name != r.b.Text(r.relation) {
		r.relation = r.b.Symbol(name)
	}
	w, err := parseWeight(r.cell(cells, weight), r.separator)
	if err != nil {
		return err
	}
	r.names.Queue(from)
	r.names.Queue(to)
	r.waiting = append(r.waiting, waiting{r.relation, w, pos})
	return nil
}

var (
	thousands    = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
	errAmbiguous = errors.New("may have a decimal comma or a thousands separator; write it with a point, or without the comma")
)

// parseWeight takes a decimal comma too, where that cannot be a thousands separator.
func parseWeight(cell string, separator byte) (float64, error) {
	if cell == "" {
		return 1, nil
	}
	number := cell
	if strings.Contains(cell, ",") {
		if separator != ';' && thousands.MatchString(cell) {
			return 0, fmt.Errorf("the weight %q %w", cell, errAmbiguous)
		}
		number = strings.Replace(cell, ",", ".", 1)
	}
	w, err := strconv.ParseFloat(number, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, fmt.Errorf("the weight %q is not a number", cell)
	}
	return w, nil // one out of range is infinite, which the graph refuses
}
