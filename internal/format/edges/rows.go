package edges

import (
	"bytes"
	"unsafe"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// rows splits text into cells. Unlike encoding/csv it allocates nothing for a
// row, takes runs of spaces as one separator, and lets a tab-separated cell
// begin with a quote that is only text.
type rows struct {
	text      *textio.Reader
	separator byte

	cells   []string // of the current row; they alias buffers that the next row reuses
	comment bool     // the row began with #, which is dropped
	pos     diag.Pos
	err     error

	unquoted []byte
	ends     []int
}

func alias(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// next moves to the next row that is not empty, and drops its empty last cells.
func (r *rows) next() bool {
	for r.err == nil && r.text.Scan() {
		r.pos = r.text.Pos()
		line := r.text.Bytes()
		if r.comment = isComment(line); r.comment {
			line = line[1:]
		}
		r.cells = r.cells[:0]
		if r.comment || bytes.IndexByte(line, '"') < 0 || !r.splitQuoted(line) {
			r.split(line)
		}
		for len(r.cells) > 0 && r.cells[len(r.cells)-1] == "" {
			r.cells = r.cells[:len(r.cells)-1]
		}
		if len(r.cells) > 0 && r.err == nil {
			return true
		}
	}
	if r.err == nil {
		r.err = r.text.Err()
	}
	return false
}

// isComment knows % too, which some collections use, but not before an escape such as %C3.
func isComment(line []byte) bool {
	return len(line) > 0 && (line[0] == '#' || line[0] == '%' && (len(line) == 1 || line[1] == ' ' || line[1] == '%'))
}

// skipPadding drops the white space before a cell.
func (r *rows) skipPadding(line []byte) []byte {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && r.separator != '\t') {
		line = line[1:]
	}
	return line
}

// cut splits off a cell that is not in quotes.
func (r *rows) cut(line []byte) (cell, rest []byte, more bool) {
	i := bytes.IndexByte(line, r.separator)
	if cell = line; i >= 0 {
		cell, rest = line[:i], line[i+1:]
	}
	return bytes.TrimSpace(cell), rest, i >= 0
}

func (r *rows) split(line []byte) {
	for more := true; more; {
		var cell []byte
		cell, line, more = r.cut(r.skipPadding(line))
		r.cells = append(r.cells, alias(cell))
	}
}

// splitQuoted reports false if the quotes of a tab-separated line are only text.
func (r *rows) splitQuoted(line []byte) bool {
	r.unquoted, r.ends = r.unquoted[:0], r.ends[:0]
	for more := true; more; r.ends = append(r.ends, len(r.unquoted)) {
		var cell []byte
		if line = r.skipPadding(line); len(line) == 0 || line[0] != '"' {
			cell, line, more = r.cut(line)
			r.unquoted = append(r.unquoted, cell...)
			continue
		}
		rest, closed := r.takeQuoted(line[1:])
		if cell, line, more = r.cut(rest); closed && len(cell) == 0 {
			continue
		}
		if r.separator == '\t' {
			return false
		}
		if r.err = r.text.Err(); r.err == nil {
			r.err = diag.Errorf(r.pos, `a cell that begins with " must end with one, and have "" for each " inside`)
		}
		return true
	}
	start := 0
	for _, end := range r.ends {
		r.cells, start = append(r.cells, alias(r.unquoted[start:end])), end
	}
	return true
}

// takeQuoted reads up to the closing quote, over more lines if it has to.
func (r *rows) takeQuoted(line []byte) (rest []byte, closed bool) {
	for {
		inside, after, found := bytes.Cut(line, []byte{'"'})
		r.unquoted = append(r.unquoted, inside...)
		switch {
		case found && len(after) > 0 && after[0] == '"':
			r.unquoted, line = append(r.unquoted, '"'), after[1:]
		case found:
			return after, true
		case r.separator == '\t' || len(r.unquoted) > textio.MaxLine || !r.text.Scan():
			return nil, false
		default:
			r.unquoted, line = append(r.unquoted, '\n'), r.text.Bytes()
		}
	}
}
