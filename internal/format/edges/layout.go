package edges

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/textio"
)

// role is what a column holds.
type role uint8

const (
	source role = iota
	target
	relation
	weight
	skipped
)

var roles = diag.Enum[role]{What: "column", Names: []string{"source", "target", "relation", "weight", "-"}}

// titles holds the words that head each role's column, the surest first.
var titles = [skipped][]string{
	source:   {"source", "from", "src", "subject", "head", "start", "origin", "node1", "nodea", "vertex1", "id1", "word1", "cue", "parent"},
	target:   {"target", "to", "dst", "dest", "destination", "tgt", "object", "tail", "end", "node2", "nodeb", "vertex2", "id2", "word2", "response", "child"},
	relation: {"relation", "relationship", "rel", "predicate", "relationtype", "edgetype", "linktype", "interaction", "label", "type", "edge", "link", "property", "attribute"},
	weight:   {"weight", "strength", "edgeweight", "value", "score", "count", "frequency"},
}

// layout says where in a file the links are.
type layout struct {
	separator byte
	skip      int          // the lines up to this one hold no link
	width     int          // the most cells that a row may have
	column    [skipped]int // from 1; 0 if there is none
	titles    [skipped]string
}

func (l *layout) cell(cells []string, r role) string {
	if c := l.column[r]; c > 0 && c <= len(cells) {
		return cells[c-1]
	}
	return ""
}

func (l *layout) assign(order ...role) {
	l.column, l.width = [skipped]int{}, len(order)
	for i, r := range order {
		if r != skipped {
			l.column[r] = i + 1
		}
	}
}

// row is a row of the sample.
type row struct {
	cells   []string
	comment bool
	pos     diag.Pos
}

const sampleSize = 64 << 10

// detect works out the layout from the first rows, which it does not consume.
func detect(text *textio.Reader, opts Options, notes format.Notes) (layout, error) {
	head := text.Peek(sampleSize)
	if end := bytes.LastIndexByte(head, '\n'); len(head) >= sampleSize && end > 0 {
		head = head[:end]
	}
	l := layout{separator: separatorOf(head)}
	if len(head) > len("sep=;") && bytes.HasPrefix(head, []byte("sep=")) && head[5] == '\n' {
		l.separator, l.skip = head[4], 1 // a spreadsheet's hint
	}
	sample := slices.DeleteFunc(sampleRows(text.Name(), head, l.separator), func(r row) bool { return r.pos.Line <= l.skip })
	header, data := l.splitHeader(sample, opts.Header, notes)
	if len(data) == 0 && header == nil {
		l.assign(source, target)
		return l, nil
	}
	var err error
	switch {
	case len(opts.Columns) > 0:
		err = l.assignNamed(opts.Columns)
	case header != nil && l.assignTitled(header.cells):
		l.noteUnused(header, notes)
	default:
		if err = l.guess(header, data, notes); err == nil && header != nil && l.contradicts(header.cells) {
			err = diag.Errorf(header.pos, "the header does not name both a source and a target; rename its columns, or give --columns")
		}
	}
	if header != nil {
		for r := range skipped {
			l.titles[r] = l.cell(header.cells, r)
		}
	}
	return l, err
}

func sampleRows(name string, head []byte, separator byte) []row {
	var sample []row
	for in := (rows{text: textio.NewReader(name, bytes.NewReader(head)), separator: separator}); in.next(); {
		r := row{comment: in.comment, pos: in.pos}
		for _, cell := range in.cells {
			r.cells = append(r.cells, strings.Clone(cell))
		}
		sample = append(sample, r)
	}
	return sample
}

// separatorOf returns the separator that splits the most rows. A space has to
// split many more than another, since names hold spaces.
func separatorOf(head []byte) byte {
	best, most := byte(','), 0
	for _, separator := range []byte("\t;,| ") {
		split := 0
		for _, r := range sampleRows("", head, separator) {
			if !r.comment && len(r.cells) > 1 {
				split++
			}
		}
		if split > most && (separator != ' ' || split > 4*most) {
			best, most = separator, split
		}
	}
	return best
}

// Begins reports whether head looks like the start of an edge list.
func Begins(head []byte) bool {
	sample := slices.DeleteFunc(sampleRows("", head, separatorOf(head)), func(r row) bool { return r.comment })
	widths := map[int]int{}
	for _, r := range sample {
		if widths[len(r.cells)]++; len(r.cells) > 1 && 2*widths[len(r.cells)] > len(sample) {
			return true
		}
	}
	return false
}

// maxPreamble bounds the lines of title above a header.
const maxPreamble = 10

// splitHeader finds the header, if there is one, and the rows of data after it.
func (l *layout) splitHeader(sample []row, forced bool, notes format.Notes) (header *row, data []row) {
	data = slices.DeleteFunc(slices.Clone(sample), func(r row) bool { return r.comment })
	if len(data) == 0 {
		return nil, nil
	}
	for i, r := range data[:min(len(data), maxPreamble)] {
		if len(r.cells) == 1 {
			continue
		}
		if !forced && !new(layout).assignTitled(r.cells) && !looksLikeHeader(r.cells, data[i+1:]) {
			break
		}
		if i > 0 {
			notes.Addf(data[0].pos, "the text above the header is skipped")
		}
		l.skip = r.pos.Line
		return &r, data[i+1:]
	}
	// A header may be written as the last comment above the data.
	if i := slices.IndexFunc(sample, func(r row) bool { return !r.comment }); i > 0 {
		if r := sample[i-1]; len(r.cells) >= len(data[0].cells) && new(layout).assignTitled(r.cells) {
			return &r, data
		}
	}
	return nil, data
}

// looksLikeHeader knows a header whose words for source and target are unknown:
// by its word for the weight, or by numbers alone in the rows below.
func looksLikeHeader(cells []string, below []row) bool {
	numeric := 0
	for i, cell := range cells {
		if !isNumber(cell) && numericColumn(below, i) {
			if numeric++; slices.Contains(titles[weight], plainTitle(cell)) {
				return true
			}
		}
	}
	return numeric == len(cells) && len(below) > 1
}

// plainTitle makes "Source ID", ":START_ID" and "FromNodeId" comparable.
func plainTitle(cell string) string {
	title := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
	for _, suffix := range []string{"id", "name", "node"} {
		title = strings.TrimSuffix(title, suffix)
	}
	return title
}

// assignTitled reports whether a header names a source and a target.
func (l *layout) assignTitled(header []string) bool {
	plain := make([]string, len(header))
	for i, cell := range header {
		plain[i] = plainTitle(cell)
	}
	l.column, l.width = [skipped]int{}, len(header)
	for r, words := range titles {
		if i := slices.IndexFunc(words, func(word string) bool { return slices.Contains(plain, word) }); i >= 0 {
			l.column[r] = slices.Index(plain, words[i]) + 1
		}
	}
	return l.column[source] > 0 && l.column[target] > 0
}

// contradicts reports whether a header names a column otherwise than l does.
func (l *layout) contradicts(header []string) bool {
	var titled layout
	titled.assignTitled(header)
	for r, column := range titled.column {
		if column != 0 && column != l.column[r] {
			return true
		}
	}
	return false
}

func (l *layout) noteUnused(header *row, notes format.Notes) {
	var unused []string
	for i, title := range header.cells {
		if title != "" && !slices.Contains(l.column[:], i+1) {
			unused = append(unused, title)
		}
	}
	if len(unused) > 0 {
		notes.Addf(header.pos, "these columns are not read: %s; --columns says what each one holds", strings.Join(unused, ", "))
	}
}

func (l *layout) assignNamed(names []string) error {
	order := make([]role, len(names))
	for i, name := range names {
		if err := roles.Parse([]byte(strings.TrimSpace(name)), &order[i]); err != nil {
			return err
		}
		if order[i] != skipped && slices.Contains(order[:i], order[i]) {
			return fmt.Errorf("the column %q is named twice", name)
		}
	}
	if l.assign(order...); l.column[source] == 0 || l.column[target] == 0 {
		return errors.New("the columns must include source and target")
	}
	return nil
}
