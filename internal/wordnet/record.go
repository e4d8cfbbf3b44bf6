package wordnet

import (
	"bytes"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// record reads the fields of one line. After a mistake it keeps the first
// error and gives zeros, so that callers check once, at the end.
type record struct {
	text *textio.Reader
	rest []byte
	err  error
}

func (r *record) failf(format string, args ...any) {
	if r.err == nil {
		r.err = diag.Errorf(r.text.Pos(), format, args...)
	}
}

// next returns the next field, which is empty at the end of the line.
func (r *record) next() []byte {
	rest, from := r.rest, 0
	for from < len(rest) && rest[from] <= ' ' {
		from++
	}
	to := from
	for to < len(rest) && rest[to] > ' ' {
		to++
	}
	r.rest = rest[to:]
	return rest[from:to]
}

func (r *record) field(what string) []byte {
	field := r.next()
	if len(field) == 0 {
		r.failf("the line ends before its %s", what)
	}
	return field
}

// maxOffset is the largest offset that eight digits can write.
const maxOffset = 99_999_999

// number reads a number in base 10 or 16 that is at most limit.
func (r *record) number(what string, base, limit int64) int {
	field, n := r.field(what), int64(0)
	for _, c := range field {
		digit := int64(c - '0')
		if c > '9' {
			digit = int64(c|0x20-'a') + 10
		}
		if n = n*base + digit; digit >= base || n > limit {
			r.failf("%q is not a valid %s", field, what)
			return 0
		}
	}
	return int(n)
}

// pos reads a part of speech, and whether it is written as a satellite.
func (r *record) pos() (POS, bool) {
	field := r.field("part of speech")
	i := bytes.Index([]byte("nvars"), field)
	if len(field) != 1 || i < 0 {
		r.failf("%q is not a part of speech", field)
		return 0, false
	}
	return posOfType[i], field[0] == 's'
}

func (r *record) relation() relation {
	field := r.field("pointer symbol")
	for i := range relations {
		if relations[i].symbol == string(field) {
			return relation(i)
		}
	}
	r.failf("unknown pointer symbol %q", field)
	return 0
}
