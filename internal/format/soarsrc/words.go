package soarsrc

import (
	"strings"

	"github.com/evoke/evoke/internal/diag"
)

// splitter cuts a file into commands, and those into words. As in Tcl, a
// Command ends at a line break or a semicolon, and braces or quotes group a
// word over many lines.
type splitter struct {
	*text
	next int
}

// command returns the words of the next command, or none at the end.
func (s *splitter) command() ([]Span, error) {
	var words []Span
	for s.next < len(s.body) {
		switch c := s.body[s.next]; {
		case c == '\n' || c == ';':
			if s.next++; len(words) > 0 {
				return words, nil
			}
		case isSpace(c):
			s.next++
		case strings.HasPrefix(s.body[s.next:], "\\\n"):
			s.next += 2
		case c == '#':
			s.next = lineEnd(s.body, s.next)
		default:
			word, err := s.word(c)
			if err != nil {
				return nil, err
			}
			words = append(words, word)
		}
	}
	return words, nil
}

func (s *splitter) word(first byte) (Span, error) {
	start := s.next
	switch first {
	case '{':
		return s.braces()
	case '"', '|':
		s.next++
		word := s.until(func(c byte) bool { return c == first })
		if s.next == len(s.body) {
			return Span{}, diag.Errorf(s.at(start), "this %c is never closed", first)
		}
		s.next++
		return word, nil
	}
	return s.until(func(c byte) bool { return isSpace(c) || c == ';' || c == '#' }), nil
}

// until reads up to a byte that ends a word, and undoes escapes on the way.
func (s *splitter) until(ends func(byte) bool) Span {
	start := s.next
	var word []byte
	for ; s.next < len(s.body) && !ends(s.body[s.next]); s.next++ {
		c := s.body[s.next]
		if c == '\\' && s.next+1 < len(s.body) {
			s.next++
			c = s.body[s.next]
			if i := strings.IndexByte("abfnrtv\n", c); i >= 0 {
				c = "\a\b\f\n\r\t\v "[i]
			}
		}
		word = append(word, c)
	}
	if len(word) < s.next-start {
		return MadeSpan(string(word), s.at(start))
	}
	return Span{s.text, start, s.next}
}

var matters = [256]bool{'\\': true, '|': true, '#': true, '{': true, '}': true}

// braces returns what stands between a brace and its partner. Braces in
// comments and between bars do not count.
func (s *splitter) braces() (Span, error) {
	body, start := s.body, s.next
	depth, bar := 0, -1
	for i := start; i < len(body); i++ {
		c := body[i]
		switch {
		case !matters[c]:
		case c == '\\':
			i++
		case bar >= 0:
			if c == '|' {
				bar = -1
			}
		case c == '|':
			bar = i
		case c == '#':
			i = lineEnd(body, i)
		case c == '{':
			depth++
		default:
			if depth--; depth == 0 {
				s.next = i + 1
				return Span{s.text, start + 1, i}, nil
			}
		}
	}
	if bar >= 0 {
		return Span{}, diag.Errorf(s.at(start), "this { is never closed, because a | after it has no partner")
	}
	return Span{}, diag.Errorf(s.at(start), "this { is never closed")
}
