package connect

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
)

// word is a name or a value, and its offset in the query.
type word struct {
	text   string
	at     int
	quoted bool
}

// parser reads a query. It keeps the first mistake, after which its loops end.
type parser struct {
	Query
	at    int
	count int // of properties
	err   error
}

func (p *parser) rest() string { return p.text[p.at:] }

// skipSpace returns the offset of what comes next.
func (p *parser) skipSpace() int {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.rest(), func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }))
	return p.at
}

func (p *parser) atEnd() bool { return p.skipSpace() == len(p.text) }

func (p *parser) sees(sign string) bool {
	p.skipSpace()
	return strings.HasPrefix(p.rest(), sign)
}

func (p *parser) accept(sign string) bool {
	seen := p.sees(sign)
	if seen {
		p.at += len(sign)
	}
	return seen
}

func (p *parser) expect(sign, wanted string) {
	if !p.accept(sign) {
		p.want(wanted)
	}
}

// token returns the next run of letters and digits, or else one character.
func (p *parser) token() string {
	p.skipSpace()
	rest := p.rest()
	size := len(rest) - len(strings.TrimLeftFunc(rest, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }))
	if size == 0 {
		_, size = utf8.DecodeRuneInString(rest)
	}
	return rest[:size]
}

func (p *parser) keyword(name string) bool {
	token := p.token()
	return strings.EqualFold(token, name) && p.accept(token)
}

// closers holds the closing quote for each opening one. Text that is copied from
// a paper or a word processor has curly ones.
var closers = map[rune]rune{'\'': '\'', '"': '"', '‘': '’', '’': '’', '“': '”'}

// word reads text in quotes, or else up to one of the stops.
func (p *parser) word(wanted, stops string) word {
	w := word{at: p.skipSpace()}
	if opener, size := utf8.DecodeRuneInString(p.rest()); closers[opener] != 0 {
		p.at += size
		w.text, w.quoted = p.quoted(w.at, closers[opener]), true
		return w
	}
	size := strings.IndexAny(p.rest(), stops)
	if size < 0 {
		size = len(p.rest())
	}
	if w.text = strings.TrimSpace(p.rest()[:size]); w.text == "" {
		p.want(wanted)
	}
	p.at += size
	return w
}

// quoted reads up to the closing quote. One that is doubled or follows a
// backslash is part of the text.
func (p *parser) quoted(start int, closer rune) string {
	var text strings.Builder
	quote := string(closer)
	for p.at < len(p.text) {
		switch rest := p.rest(); {
		case strings.HasPrefix(rest, quote+quote):
			text.WriteString(quote)
			p.at += 2 * len(quote)
		case strings.HasPrefix(rest, quote):
			p.at += len(quote)
			return text.String()
		case strings.HasPrefix(rest, `\`+quote) || strings.HasPrefix(rest, `\\`):
			_, size := utf8.DecodeRuneInString(rest[1:])
			text.WriteString(rest[1 : 1+size])
			p.at += 1 + size
		default:
			text.WriteByte(rest[0])
			p.at++
		}
	}
	p.fail(start, errors.New("this quote is never closed"))
	return ""
}

func (p *parser) fail(at int, cause error) {
	if p.err == nil {
		p.err = p.errorAt(at, cause)
	}
}

func (p *parser) want(wanted string) {
	found := "the end of the query"
	if !p.atEnd() {
		found = fmt.Sprintf("%.40q", p.token())
	}
	p.fail(p.at, fmt.Errorf("expected %s, not %s", wanted, found))
}

// errorAt returns a mistake with its line and column, and under it the text
// around that place and a caret.
func (q Query) errorAt(at int, cause error) error {
	const around = 60
	start := strings.LastIndexByte(q.text[:at], '\n') + 1
	line, _, _ := strings.Cut(q.text[at:], "\n")
	before, after := printable(q.text[start:at]), printable(line)
	pos := diag.Pos{File: "query", Line: 1 + strings.Count(q.text[:at], "\n"), Column: len(before) + 1}
	before, after = before[max(0, len(before)-around):], after[:min(len(after), around)]
	return diag.Errorf(pos, "%w\n  %s%s\n  %s^", cause, string(before), string(after), strings.Repeat(" ", len(before)))
}

func printable(text string) []rune {
	runes := []rune(text)
	for i, r := range runes {
		if unicode.IsControl(r) {
			runes[i] = ' '
		}
	}
	return runes
}
