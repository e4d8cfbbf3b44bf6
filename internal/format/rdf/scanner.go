package rdf

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// class is a set of bytes.
type class [256]bool

func newClass(has func(c byte) bool) *class {
	var set class
	for c := range set {
		set[c] = has(byte(c))
	}
	return &set
}

func allBut(chars string) *class {
	return newClass(func(c byte) bool { return bytes.IndexByte([]byte(chars), c) < 0 })
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isHex(c byte) bool    { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }

var (
	digits     = newClass(isDigit)
	spaces     = newClass(func(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' })
	asciiNames = newClass(func(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' || c == '-' })
)

// startsName is XML's NameStartChar without the colon, which is also Turtle's PN_CHARS_U.
func startsName(r rune) bool {
	if r < utf8.RuneSelf {
		return r > 0 && isLetter(byte(r)) || r == '_'
	}
	for _, span := range [...][2]rune{
		{0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x2FF}, {0x370, 0x37D}, {0x37F, 0x1FFF}, {0x200C, 0x200D},
		{0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
	} {
		if span[0] <= r && r <= span[1] {
			return true
		}
	}
	return false
}

// continuesName is Turtle's PN_CHARS: XML's NameChar without the colon and the dot.
func continuesName(r rune) bool {
	return startsName(r) || r == '-' || '0' <= r && r <= '9' || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// scanner is the window on the text that all three parsers look through.
//
// The first mistake is kept and the text then seems to end, so a parser needs
// no error returns: each of its loops has to stop at the end anyway.
type scanner struct {
	text  *textio.Reader
	buf   []byte
	at    int // in buf
	token []byte
	err   error

	line, column int   // of buf[0], from 0
	passed       int64 // bytes before buf
}

// ahead returns what is buffered from here on: n bytes or more, unless the text ends.
func (s *scanner) ahead(n int) []byte {
	if len(s.buf)-s.at < n && s.err == nil {
		s.refill(n)
	}
	return s.buf[s.at:]
}

func (s *scanner) refill(n int) {
	s.line, s.column = s.place()
	s.passed += int64(s.at)
	s.text.Skip(s.at)
	s.buf, s.at = s.text.Peek(n), 0
	if len(s.buf) < n {
		if s.err = s.text.Err(); s.err != nil {
			s.buf = nil
		}
	}
}

// place counts lines only when asked, which keeps that work out of the loops.
func (s *scanner) place() (line, column int) {
	done := s.buf[:s.at]
	if i := bytes.LastIndexByte(done, '\n'); i >= 0 {
		return s.line + bytes.Count(done, []byte{'\n'}), utf8.RuneCount(done[i+1:])
	}
	return s.line, s.column + utf8.RuneCount(done)
}

func (s *scanner) failf(format string, args ...any) {
	if s.err == nil {
		line, column := s.place()
		s.err = diag.Errorf(diag.Pos{File: s.text.Name(), Line: line + 1, Column: column + 1}, format, args...)
	}
	s.buf, s.at = nil, 0
}

// expected fails, and says what stands here in place of what.
func (s *scanner) expected(what string) {
	found := "the end of the file"
	if rest := s.ahead(32); len(rest) > 0 && (rest[0] == '\n' || rest[0] == '\r') {
		found = "the end of the line"
	} else if len(rest) > 0 {
		line, _, _ := bytes.Cut(rest[:min(len(rest), 32)], []byte{'\n'})
		found = strconv.Quote(string(bytes.ToValidUTF8(line, nil)))
	}
	s.failf("expected %s, found %s", what, found)
}

func (s *scanner) atEnd() bool { return len(s.ahead(1)) == 0 }

// peek returns the byte k places on, or 0 past the end.
func (s *scanner) peek(k int) byte {
	if rest := s.ahead(k + 1); k < len(rest) {
		return rest[k]
	}
	return 0
}

// runeAt returns the character that begins k bytes on, or 0 past the end.
func (s *scanner) runeAt(k int) (r rune, size int) {
	if rest := s.ahead(k + utf8.UTFMax); k < len(rest) {
		return utf8.DecodeRune(rest[k:])
	}
	return 0, 0
}

func (s *scanner) sees(text string) bool {
	rest := s.ahead(len(text))
	return len(rest) >= len(text) && string(rest[:len(text)]) == text
}

// skip passes n bytes that were seen, unless a mistake has ended the text since.
func (s *scanner) skip(n int) { s.at = min(s.at+n, len(s.buf)) }

func (s *scanner) accept(text string) bool {
	ok := s.sees(text)
	if ok {
		s.at += len(text)
	}
	return ok
}

func (s *scanner) expect(text string) {
	if !s.accept(text) {
		s.expected(strconv.Quote(text))
	}
}

// run passes the bytes of set that are buffered, and says whether more may follow.
func (s *scanner) run(set *class) (passed []byte, more bool) {
	rest, n := s.ahead(1), 0
	for n < len(rest) && set[rest[n]] {
		n++
	}
	s.at += n
	return rest[:n], n > 0 && n == len(rest)
}

// skipAll passes the bytes of set, and reports whether there were any.
func (s *scanner) skipAll(set *class) bool {
	passed, more := s.run(set)
	for more {
		_, more = s.run(set)
	}
	return len(passed) > 0
}

// takeAll adds the bytes of set to the token.
func (s *scanner) takeAll(set *class) {
	for more := true; more; {
		var passed []byte
		passed, more = s.run(set)
		s.token = append(s.token, passed...)
		s.checkLength(len(s.token))
	}
}

func (s *scanner) checkLength(n int) {
	if n > textio.MaxLine {
		s.failf("this text is %w of %d MiB", textio.ErrLimit, textio.MaxLine>>20)
	}
}

// take adds n bytes that were seen to the token.
func (s *scanner) take(n int) {
	from := s.at
	s.skip(n)
	s.token = append(s.token, s.buf[from:s.at]...)
}

func (s *scanner) checkDepth(depth int) {
	if depth > MaxDepth {
		s.failf("the nesting is %w of %d levels", textio.ErrLimit, MaxDepth)
	}
}

// maxGrowth and freeGrowth bound the text that abbreviations (prefixes, a base
// and entities) may stand for: this many times the document so far, and this
// many bytes more. Real ontologies stay under a tenth of it.
const (
	maxGrowth  = 100
	freeGrowth = 16 << 20
)

// growth holds a document to those bounds.
type growth int64

func (g *growth) add(s *scanner, n int) {
	if *g += growth(n); int64(*g) > freeGrowth+maxGrowth*(s.passed+int64(s.at)) {
		s.failf("entities or prefixes expand the text %w of %d times its size", textio.ErrLimit, maxGrowth)
	}
}
