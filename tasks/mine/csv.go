package mine

import (
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/yamldoc"
)

// mostTitleLines is how far down a table its header may be.
const mostTitleLines = 20

var (
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+$`)
	// groupedNumber could have a decimal comma or a separator of thousands.
	groupedNumber = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+(\.\d+)?|(\.\d{3})+,\d+)$`)
)

// sheet is a table whose header has been read.
type sheet struct {
	text   *textio.Reader
	rows   *csv.Reader
	header []*yamldoc.Node
	above  int // the lines before the first that rows reads
}

func csvRecords(text *textio.Reader) iter.Seq2[*yamldoc.Node, error] {
	return func(yield func(*yamldoc.Node, error) bool) {
		if s, err := readHeader(text); err == nil {
			s.records(yield)
		} else if !errors.Is(err, io.EOF) {
			yield(nil, err)
		}
	}
}

func (s *sheet) records(yield func(*yamldoc.Node, error) bool) {
	for {
		record, err := s.next()
		if err != nil && !errors.Is(err, io.EOF) {
			yield(nil, err)
		}
		if err != nil || record != nil && !yield(record, nil) {
			return
		}
	}
}

func (s *sheet) hasColumn(names ...string) bool {
	return slices.ContainsFunc(s.header, func(n *yamldoc.Node) bool { return slices.Contains(names, strings.ToLower(n.Text)) })
}

func newRows(r io.Reader, separator rune) *csv.Reader {
	rows := csv.NewReader(r)
	rows.Comma, rows.FieldsPerRecord, rows.TrimLeadingSpace, rows.ReuseRecord = separator, -1, separator != '\t', true
	return rows
}

// readHeader finds the first line that names the events' column, and so also the
// separator. Text that is blank has io.EOF.
func readHeader(text *textio.Reader) (*sheet, error) {
	pos, titles := diag.Pos{}, 0
	for titles < mostTitleLines && text.Scan() {
		line := strings.TrimSpace(string(text.Bytes()))
		if line == "" {
			continue
		}
		if titles++; titles == 1 {
			pos = text.Pos()
		}
		for _, separator := range ",\t;|" {
			cells, _ := newRows(strings.NewReader(string(text.Bytes())), separator).Read() // A title need not be CSV.
			if len(cells) > 1 && slices.ContainsFunc(cells, func(cell string) bool { return slices.Contains(nameKeys, strings.ToLower(strings.TrimSpace(cell))) }) {
				s := &sheet{text: text, rows: newRows(&lineFeed{text: text}, separator), above: text.Pos().Line}
				return s, s.setHeader(cells)
			}
		}
	}
	switch {
	case text.Err() != nil:
		return nil, text.Err()
	case titles == 0:
		return nil, io.EOF
	}
	return nil, diag.Errorf(pos, `a log must be JSON Lines, or a table whose header has the columns "time" and "event"`)
}

func (s *sheet) setHeader(cells []string) error {
	for _, cell := range cells {
		cell = strings.TrimSpace(cell)
		reserved := slices.Contains(slices.Concat(nameKeys, timeKeys, []string{valueKey, changeKey}), strings.ToLower(cell))
		if reserved && slices.ContainsFunc(s.header, func(n *yamldoc.Node) bool { return strings.EqualFold(n.Text, cell) }) {
			return diag.Errorf(s.text.Pos(), "the column %q is given twice", cell)
		}
		s.header = append(s.header, yamldoc.NewString(cell))
	}
	return nil
}

// next returns the record of the next row, or nil for a row that has none.
func (s *sheet) next() (*yamldoc.Node, error) {
	cells, err := s.rows.Read()
	pos := diag.Pos{File: s.text.Name()}
	if mistake, ok := errors.AsType[*csv.ParseError](err); ok {
		pos.Line = s.above + mistake.StartLine
		return nil, diag.Errorf(pos, `a cell that has " must begin and end with one, and have "" for each inside`)
	} else if err != nil {
		return nil, err
	}
	line, _ := s.rows.FieldPos(0)
	pos.Line = s.above + line
	record, repeated := &yamldoc.Node{Kind: yamldoc.Mapping, Pos: pos}, 0
	for i, cell := range cells {
		if cell = strings.TrimSpace(cell); cell == "" {
			continue
		}
		if i == 0 && cell[0] == '#' {
			return nil, nil
		}
		if i >= len(s.header) {
			return nil, diag.Errorf(pos, "this row has %d cells, but the header has %d", len(cells), len(s.header))
		}
		value, err := cellValue(cell)
		if err != nil {
			return nil, &diag.Error{Pos: pos, Cause: err}
		}
		if cell == s.header[i].Text {
			repeated++
		}
		record.Pairs = append(record.Pairs, yamldoc.Pair{Key: s.header[i], Value: value})
	}
	if repeated == len(record.Pairs) { // It is blank, or the header again.
		return nil, nil
	}
	return record, nil
}

func cellValue(cell string) (*yamldoc.Node, error) {
	if strings.Contains(cell, ",") {
		if groupedNumber.MatchString(cell) {
			return nil, errors.New("the number " + cell + " is ambiguous; write it with a decimal point, and nothing between thousands")
		}
		if decimalComma.MatchString(cell) {
			cell = strings.Replace(cell, ",", ".", 1)
		}
	}
	n, err := yamldoc.Resolve(cell)
	if err != nil || n.Kind == yamldoc.Null { // A long number is somebody's name for a thing.
		return yamldoc.NewString(cell), nil
	}
	return &n, nil
}

// lineFeed hands on the rest of a text line by line, so that its limit on the
// length of a line holds.
type lineFeed struct {
	text *textio.Reader
	line []byte
	rest []byte // of line
}

func (f *lineFeed) Read(p []byte) (int, error) {
	if len(f.rest) == 0 {
		if !f.text.Scan() {
			if err := f.text.Err(); err != nil {
				return 0, err
			}
			return 0, io.EOF
		}
		f.line = append(append(f.line[:0], f.text.Bytes()...), '\n')
		f.rest = f.line
	}
	n := copy(p, f.rest)
	f.rest = f.rest[n:]
	return n, nil
}
