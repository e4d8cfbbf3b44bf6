package soarsrc

import (
	"strings"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
)

// text is a file, or a string made from a part of one, that can tell the place
// of a byte. Places are worked out only when they are asked for.
type text struct {
	body string
	// made says that body is not the file's own text, so that every byte is
	// reported at pos.
	made   bool
	pos    diag.Pos // of offset
	offset int
}

func newText(file, body string) *text {
	return &text{body: body, pos: diag.Pos{File: file, Line: 1, Column: 1}}
}

// at returns the place of an offset. It is quick near the last one asked for.
func (t *text) at(offset int) diag.Pos {
	if t.made {
		return t.pos
	}
	sign, between := 1, ""
	if offset >= t.offset {
		between = t.body[t.offset:offset]
	} else {
		sign, between = -1, t.body[offset:t.offset]
	}
	if lines := strings.Count(between, "\n"); lines == 0 {
		t.pos.Column += sign * utf8.RuneCountInString(between)
	} else {
		t.pos.Line += sign * lines
		t.pos.Column = 1 + utf8.RuneCountInString(t.body[strings.LastIndexByte(t.body[:offset], '\n')+1:offset])
	}
	t.offset = offset
	return t.pos
}

// Span is a part of a text.
type Span struct {
	*text
	start, end int
}

// MadeSpan returns a span of a string that was made from what stands at pos.
func MadeSpan(body string, pos diag.Pos) Span {
	return Span{&text{body: body, made: true, pos: pos}, 0, len(body)}
}

func (s Span) String() string { return s.body[s.start:s.end] }

// Where returns the place of the start of s.
func (s Span) Where() diag.Pos { return s.at(s.start) }

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

// lineEnd returns the offset of the first line break in s at or after i.
func lineEnd(s string, i int) int {
	if n := strings.IndexByte(s[i:], '\n'); n >= 0 {
		return i + n
	}
	return len(s)
}

func skipWhile(s string, i int, is func(byte) bool) int {
	for i < len(s) && is(s[i]) {
		i++
	}
	return i
}
