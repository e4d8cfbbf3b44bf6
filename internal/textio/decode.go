package textio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/evoke/evoke/internal/diag"
)

const blockSize = 64 << 10

// charset is what the bytes so far have shown the text to be.
type charset uint8

const (
	ascii charset = iota
	utf8Text
	windows1252
)

// maxAccents is the longest run of non-ASCII bytes that is taken for
// Windows-1252. Western words have no longer ones; Cyrillic, Greek and East
// Asian code pages, which would be misread, have little else.
const maxAccents = 3

// decoder turns UTF-8 or Windows-1252 into UTF-8, block by block, and mends
// line ends. Plain UTF-8 is read into place and only checked.
type decoder struct {
	from     io.Reader
	held     []byte // the end of the last block: a CR, or part of a character
	begun    bool
	crLines  bool // lines end with CR alone
	keepCRLF bool
	charset  charset
	lines    int
}

// appendBlock appends more text to buf. It returns io.EOF with the last block.
func (d *decoder) appendBlock(buf []byte) ([]byte, error) {
	start := len(buf)
	buf = append(buf, d.held...)
	room := blockSize
	if !d.begun {
		room = blockSize / 8 // most files are small
	}
	buf = slices.Grow(buf, room)
	var err error
	for end := len(buf) + room; len(buf) < end && err == nil; {
		var n int
		n, err = d.from.Read(buf[len(buf):end])
		buf = buf[:len(buf)+n]
	}
	block := buf[start:]
	if !errors.Is(err, io.EOF) {
		whole := len(block) - unfinished(block)
		d.held = append(d.held[:0], block[whole:]...)
		block = block[:whole]
	}
	if !d.begun {
		d.begun = true
		for bytes.HasPrefix(block, []byte("\ufeff")) {
			block = block[:copy(block, block[3:])]
		}
		first, _, hasLF := bytes.Cut(block, []byte{'\n'})
		hasCR := bytes.IndexByte(first, '\r') >= 0
		d.crLines, d.keepCRLF = hasCR && !hasLF, d.keepCRLF && !hasCR
	}
	if !d.keepCRLF {
		block = d.mendLineEnds(block)
	}
	buf, bad := d.toUTF8(buf[:start], block)
	d.lines += bytes.Count(buf[start:], []byte{'\n'})
	if bad != "" {
		return buf, diag.Errorf(diag.Pos{Line: d.lines + 1}, "%s; save it as UTF-8", bad)
	}
	return buf, err
}

// unfinished counts the last bytes of block whose meaning the next block decides.
func unfinished(block []byte) int {
	for n := 1; n < utf8.UTFMax && n <= len(block); n++ {
		tail := block[len(block)-n:]
		if n == 1 && tail[0] == '\r' || utf8.RuneStart(tail[0]) && !utf8.FullRune(tail) {
			return n
		}
	}
	return 0
}

// mendLineEnds works in place. A lone CR in a file of ordinary lines is data.
func (d *decoder) mendLineEnds(block []byte) []byte {
	out := block[:0]
	for {
		i := bytes.IndexByte(block, '\r')
		if i < 0 && len(out) == 0 && cap(out) == cap(block) {
			return block
		} else if i < 0 {
			return append(out, block...)
		}
		out, block = append(out, block[:i]...), block[i+1:]
		switch {
		case len(block) > 0 && block[0] == '\n':
		case d.crLines:
			out = append(out, '\n')
		default:
			out = append(out, '\r')
		}
	}
}

// toUTF8 extends buf by block, which lies just after it. On a fault it extends
// buf as far as the fault, and says what that is.
func (d *decoder) toUTF8(buf, block []byte) (_ []byte, fault string) {
	if d.charset == ascii {
		i := firstNonASCII(block)
		if i == len(block) {
			return buf[:len(buf)+len(block)], ""
		}
		d.charset = utf8Text
		if _, size := utf8.DecodeRune(block[i:]); size == 1 {
			d.charset = windows1252
		}
	}
	if d.charset == windows1252 {
		return appendWindows1252(buf, slices.Clone(block))
	}
	if utf8.Valid(block) {
		return buf[:len(buf)+len(block)], ""
	}
	for i := 0; ; {
		r, size := utf8.DecodeRune(block[i:])
		if r == utf8.RuneError && size == 1 {
			return buf[:len(buf)+i], "the text is UTF-8 up to here, and then is not"
		}
		i += size
	}
}

func firstNonASCII(b []byte) int {
	i := 0
	for ; i+8 <= len(b) && binary.LittleEndian.Uint64(b[i:])&0x8080808080808080 == 0; i += 8 {
	}
	for ; i < len(b) && b[i] < utf8.RuneSelf; i++ {
	}
	return i
}

func appendWindows1252(buf, block []byte) (_ []byte, fault string) {
	run := 0
	for i, b := range block {
		if b < utf8.RuneSelf {
			buf, run = append(buf, b), 0
			continue
		}
		// A few pairs, such as ß“, are UTF-8 by chance. Ã© and its like never are.
		if _, size := utf8.DecodeRune(block[i:]); size > 2 || size == 2 && b <= 0xC3 {
			return buf, "the text is UTF-8 here, and further up is not"
		}
		r := charmap.Windows1252.DecodeByte(b)
		if run++; run > maxAccents || r == utf8.RuneError {
			return buf, "this is not text in UTF-8, UTF-16 or Windows-1252"
		}
		buf = utf8.AppendRune(buf, r)
	}
	return buf, ""
}
