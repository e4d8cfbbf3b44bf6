package rdf

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// The tokens that N-Triples and Turtle share.

// escapes[i] after a backslash stands for escaped[i].
const (
	escapes = `tbnrf"'\`
	escaped = "\t\b\n\r\f\"'\\"
)

var (
	inComment  = allBut("\n\r")
	inString   = allBut("\"'\\\n\r")
	inLanguage = newClass(func(c byte) bool { return isLetter(c) || isDigit(c) || c == '-' })
	lineSpaces = newClass(func(c byte) bool { return c == ' ' || c == '\t' })
)

// iriRef reads <...>, and returns it as written but for its escapes.
func (s *scanner) iriRef() string {
	s.expect("<")
	s.token = s.token[:0]
	for s.takeAll(iriBytes); s.sees(`\u`) || s.sees(`\U`); s.takeAll(iriBytes) {
		r := s.codePoint()
		if r < utf8.RuneSelf && !iriBytes[r] {
			s.failf("an IRI cannot hold %q", r)
		}
		s.token = utf8.AppendRune(s.token, r)
	}
	if !s.accept(">") {
		s.expected(`">" or a character that an IRI can hold`)
	}
	return string(s.token)
}

// codePoint reads \uXXXX or \UXXXXXXXX.
func (s *scanner) codePoint() rune {
	size := len(`\uXXXX`)
	if s.peek(1) == 'U' {
		size += 4
	}
	if rest := s.ahead(size); len(rest) >= size {
		if n, err := strconv.ParseUint(string(rest[2:size]), 16, 31); err == nil && utf8.ValidRune(rune(n)) {
			s.skip(size)
			return rune(n)
		}
	}
	s.expected("the hexadecimal code of a character")
	return utf8.RuneError
}

// quoted reads a string between two of the given quotes, which may be tripled.
func (s *scanner) quoted(quotes string) string {
	s.expect(quotes)
	s.token = s.token[:0]
	for s.takeAll(inString); !s.accept(quotes); s.takeAll(inString) {
		switch c := s.peek(0); {
		case s.atEnd(), len(quotes) == 1 && (c == '\n' || c == '\r'):
			s.expected("the string's closing " + quotes)
			return ""
		case c != '\\':
			s.take(1)
		case s.peek(1)|0x20 == 'u':
			s.token = utf8.AppendRune(s.token, s.codePoint())
		default:
			i := strings.IndexByte(escapes, s.peek(1))
			if i < 0 {
				s.expected(`an escape such as \n or \\`)
				return ""
			}
			s.token = append(s.token, escaped[i])
			s.skip(2)
		}
	}
	return string(s.token)
}

// languageTag reads a tag such as @en-GB.
func (s *scanner) languageTag() string {
	s.token = s.token[:0]
	s.take(1)
	s.takeAll(inLanguage)
	if !language.Match(s.token) {
		s.failf("%q is not a language tag", s.token)
	}
	return string(s.token)
}

// blankLabel reads _:label.
func (s *scanner) blankLabel() Term {
	s.expect("_:")
	if r, _ := s.runeAt(0); !startsName(r) && !isDigit(s.peek(0)) {
		s.expected("the label of a blank node")
	}
	s.token = s.token[:0]
	s.takeName(continuesName)
	return Term{Kind: Blank, Value: string(s.token)}
}

// maxDots bounds the look past dots, which belong to a name only if more of it follows.
const maxDots = 1000

// takeName adds to the token a name that may have dots inside, but not at its
// end. After dots, goesOn decides whether the name does.
func (s *scanner) takeName(goesOn func(rune) bool) {
	for {
		s.takeAll(asciiNames)
		dots := 0
		for dots < maxDots && s.peek(dots) == '.' {
			dots++
		}
		switch r, size := s.runeAt(dots); {
		case continuesName(r):
			s.take(dots + size)
		case goesOn(r):
			s.take(dots)
			return
		default:
			return
		}
	}
}
