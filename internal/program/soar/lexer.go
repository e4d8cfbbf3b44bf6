package soar

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
)

type tokenKind uint8

const (
	endToken    tokenKind = iota
	signToken             // punctuation, a relation or a preference
	wordToken             // a string without bars
	barredToken           // a string between bars
	docToken              // a string between double quotes
	intToken
	floatToken
	variableToken
)

type token struct {
	kind   tokenKind
	text   string // a string's content, or else the token as written
	int    int64
	float  float64
	offset int
}

// lexer reads the tokens of a rule or of smem --add. After its first mistake
// it gives only endToken, so a parser need not check each step.
type lexer struct {
	src      *text
	body     string // src's, cut where the tokens end
	next     int
	tok      token
	err      error
	warnings *diag.List
}

func newLexer(s span, warnings *diag.List) lexer {
	l := lexer{src: s.text, body: s.body[:s.end], next: s.start, warnings: warnings}
	l.advance()
	return l
}

func (l *lexer) pos() diag.Pos { return l.src.at(l.tok.offset) }

func (l *lexer) fail(format string, args ...any) {
	if l.err == nil {
		l.err = diag.Errorf(l.pos(), format, args...)
	}
	l.next, l.tok = len(l.body), token{offset: l.tok.offset}
}

// expected fails at the current token.
func (l *lexer) expected(what string) {
	found := "the end"
	if l.tok.kind != endToken {
		found = strconv.Quote(l.tok.text[:min(len(l.tok.text), 60)])
	}
	l.fail("expected %s, not %s", what, found)
}

func (l *lexer) is(sign string) bool { return l.tok.kind == signToken && l.tok.text == sign }

// accept consumes the current token if it is sign.
func (l *lexer) accept(sign string) bool {
	if !l.is(sign) {
		return false
	}
	l.advance()
	return true
}

// before reports whether there are more tokens before sign.
func (l *lexer) before(sign string) bool { return l.tok.kind != endToken && !l.is(sign) }

// inWord marks the ASCII characters that a string without bars may hold.
var inWord = func() (table [256]bool) {
	for c := range byte(utf8.RuneSelf) {
		table[c] = isLetter(c) || isDigit(c) || strings.IndexByte("$%&*+-/:<=>?_@", c) >= 0
	}
	return table
}()

func (l *lexer) advance() {
	// In ^path.5 the dot is a step, and in ^size .5 it starts a number.
	previousEnd, afterSymbol := l.next, l.tok.kind > signToken
	for l.next < len(l.body) {
		start := l.next
		l.tok.offset = start
		switch c := l.body[start]; c {
		case ' ', '\n', '\t', '\r', '\f', '\v', ';', '\\':
			l.next++
			continue
		case '#':
			l.next = lineEnd(l.body, start)
			continue
		case '(', ')', '^', '{', '}', '~', ',':
			l.take(signToken, start+1)
		case '!':
			l.takeSign(start+1 < len(l.body) && l.body[start+1] == '@')
		case '@':
			l.takeSign(l.wordEnd(start) == start+2 && (l.body[start+1] == '+' || l.body[start+1] == '-'))
		case '.':
			if end, ok := l.fractionEnd(start); ok && (start > previousEnd || !afterSymbol) && end > start+1 && isDigit(l.body[start+1]) {
				l.takeFloat(end)
			} else {
				l.take(signToken, start+1)
			}
		case '|':
			l.quoted(barredToken, c)
		case '"':
			l.quoted(docToken, c)
		default:
			end := l.wordEnd(start)
			if end == start {
				l.skipStray()
				continue
			}
			l.word(end)
		}
		return
	}
	l.tok = token{offset: len(l.body)}
}

func (l *lexer) take(kind tokenKind, end int) {
	l.tok.kind, l.tok.text, l.next = kind, l.body[l.next:end], end
}

func (l *lexer) takeSign(double bool) {
	end := l.next + 1
	if double {
		end++
	}
	l.take(signToken, end)
}

// skipStray passes a character that has no meaning. Soar does so silently.
func (l *lexer) skipStray() {
	r, size := utf8.DecodeRuneInString(l.body[l.next:])
	if !unicode.IsSpace(r) && len(*l.warnings) < maxMistakes {
		l.warnings.Addf(l.pos(), "the character %q is ignored; put text that holds it between bars", r)
	}
	l.next += size
}

// wordEnd returns the end of the word at i. Unlike Soar's words, it may hold
// letters of any script.
func (l *lexer) wordEnd(i int) int {
	for body := l.body; i < len(body); {
		if inWord[body[i]] {
			i++
			continue
		}
		if body[i] < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(body[i:])
		if !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number) {
			break
		}
		i += size
	}
	return i
}

// fractionEnd returns the end of a number whose point is at i, and false if a
// word goes on from there.
func (l *lexer) fractionEnd(i int) (int, bool) {
	i = skipWhile(l.body, i+1, isDigit)
	if i < len(l.body) && l.body[i]|0x20 == 'e' {
		if i++; i < len(l.body) && (l.body[i] == '+' || l.body[i] == '-') {
			i++
		}
		i = skipWhile(l.body, i, isDigit)
	}
	return i, l.wordEnd(i) == i
}

func (l *lexer) word(end int) {
	word := l.body[l.next:end]
	if isLetter(word[0]) {
		l.take(wordToken, end)
		return
	}
	digits := word
	if word[0] == '+' || word[0] == '-' {
		digits = word[1:]
	}
	whole := skipWhile(digits, 0, isDigit) == len(digits)
	if whole && end < len(l.body) && l.body[end] == '.' {
		if last, ok := l.fractionEnd(end); ok && (digits != "" || last > end+1 && isDigit(l.body[end+1])) {
			l.takeFloat(last)
			return
		}
	}
	switch {
	case whole && digits != "":
		l.take(intToken, end)
		var err error
		if l.tok.int, err = strconv.ParseInt(word, 10, 64); err != nil {
			l.fail("the number %s does not fit in 64 bits; put it between bars to keep it as text", word)
		}
	case isSign(word):
		l.take(signToken, end)
	case word[0] == '<' && word[len(word)-1] == '>':
		l.take(variableToken, end)
	default:
		l.take(wordToken, end)
	}
}

func isSign(word string) bool {
	switch word {
	case "+", "-", "-->", "=", "&", "<", "<=", "<>", "<<", "<=>", ">", ">=", ">>":
		return true
	}
	return false
}

func (l *lexer) takeFloat(end int) {
	l.take(floatToken, end)
	var err error
	if l.tok.float, err = strconv.ParseFloat(strings.TrimRight(l.tok.text, "eE+-"), 64); err != nil {
		l.fail("the number %s does not fit in 64 bits", l.tok.text)
	}
}

// quoted reads a string in which a backslash takes the next character as it
// is, or joins two lines.
func (l *lexer) quoted(kind tokenKind, quote byte) {
	body, from := l.body, l.next+1
	var unescaped []byte
	for i := from; i < len(body); i++ {
		switch c := body[i]; {
		case c == quote:
			l.tok.kind, l.tok.text, l.next = kind, body[from:i], i+1
			if unescaped != nil {
				l.tok.text = string(append(unescaped, l.tok.text...))
			}
			return
		case c == '\\' && i+1 < len(body):
			unescaped = append(unescaped, body[from:i]...)
			if i++; body[i] == '\n' {
				unescaped, i = append(unescaped, ' '), skipWhile(body, i, isSpace)-1
			} else {
				unescaped = append(unescaped, body[i])
			}
			from = i + 1
		}
	}
	l.fail("this %c is never closed", quote)
}
