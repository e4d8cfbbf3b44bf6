package soarsrc

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
)

// TokenKind says what a Token is.
type TokenKind uint8

// The kinds. Those after SignToken are values.
const (
	EndToken    TokenKind = iota
	SignToken             // punctuation, a relation or a preference
	WordToken             // a string without bars
	BarredToken           // a string between bars
	DocToken              // a string between double quotes
	IntToken
	FloatToken
	VariableToken
)

// Token is one word or sign.
type Token struct {
	Kind   TokenKind
	Text   string // a string's content, or else the token as written
	Int    int64
	Float  float64
	offset int
}

// Lexer reads the tokens of a rule or of smem --add. After its first mistake
// it gives only EndToken, so a parser need not check each step.
type Lexer struct {
	src      *text
	body     string // src's, cut where the tokens end
	next     int
	Tok      Token
	Err      error
	Warnings *diag.List
}

// NewLexer returns a Lexer at the first token of s.
func NewLexer(s Span, warnings *diag.List) Lexer {
	l := Lexer{src: s.text, body: s.body[:s.end], next: s.start, Warnings: warnings}
	l.Advance()
	return l
}

// Pos returns the place of the current token.
func (l *Lexer) Pos() diag.Pos { return l.src.at(l.Tok.offset) }

// Fail records a mistake at the current token, and ends the tokens.
func (l *Lexer) Fail(format string, args ...any) {
	if l.Err == nil {
		l.Err = diag.Errorf(l.Pos(), format, args...)
	}
	l.next, l.Tok = len(l.body), Token{offset: l.Tok.offset}
}

// Expected fails at the current token.
func (l *Lexer) Expected(what string) {
	found := "the end"
	if l.Tok.Kind != EndToken {
		found = strconv.Quote(l.Tok.Text[:min(len(l.Tok.Text), 60)])
	}
	l.Fail("expected %s, not %s", what, found)
}

// Is reports whether the current token is sign.
func (l *Lexer) Is(sign string) bool { return l.Tok.Kind == SignToken && l.Tok.Text == sign }

// Accept consumes the current token if it is sign.
func (l *Lexer) Accept(sign string) bool {
	if !l.Is(sign) {
		return false
	}
	l.Advance()
	return true
}

// Before reports whether there are more tokens before sign.
func (l *Lexer) Before(sign string) bool { return l.Tok.Kind != EndToken && !l.Is(sign) }

// inWord marks the ASCII characters that a string without bars may hold.
var inWord = func() (table [256]bool) {
	for c := range byte(utf8.RuneSelf) {
		table[c] = isLetter(c) || isDigit(c) || strings.IndexByte("$%&*+-/:<=>?_@", c) >= 0
	}
	return table
}()

// Advance moves to the next token.
func (l *Lexer) Advance() {
	// In ^path.5 the dot is a step, and in ^size .5 it starts a number.
	previousEnd, afterSymbol := l.next, l.Tok.Kind > SignToken
	for l.next < len(l.body) {
		start := l.next
		l.Tok.offset = start
		switch c := l.body[start]; c {
		case ' ', '\n', '\t', '\r', '\f', '\v', ';', '\\':
			l.next++
			continue
		case '#':
			l.next = lineEnd(l.body, start)
			continue
		case '(', ')', '^', '{', '}', '~', ',':
			l.take(SignToken, start+1)
		case '!':
			l.takeSign(start+1 < len(l.body) && l.body[start+1] == '@')
		case '@':
			l.takeSign(l.wordEnd(start) == start+2 && (l.body[start+1] == '+' || l.body[start+1] == '-'))
		case '.':
			if end, ok := l.fractionEnd(start); ok && (start > previousEnd || !afterSymbol) && end > start+1 && isDigit(l.body[start+1]) {
				l.takeFloat(end)
			} else {
				l.take(SignToken, start+1)
			}
		case '|':
			l.quoted(BarredToken, c)
		case '"':
			l.quoted(DocToken, c)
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
	l.Tok = Token{offset: len(l.body)}
}

func (l *Lexer) take(kind TokenKind, end int) {
	l.Tok.Kind, l.Tok.Text, l.next = kind, l.body[l.next:end], end
}

func (l *Lexer) takeSign(double bool) {
	end := l.next + 1
	if double {
		end++
	}
	l.take(SignToken, end)
}

// skipStray passes a character that has no meaning. Soar does so silently.
func (l *Lexer) skipStray() {
	r, size := utf8.DecodeRuneInString(l.body[l.next:])
	if !unicode.IsSpace(r) && len(*l.Warnings) < maxMistakes {
		l.Warnings.Addf(l.Pos(), "the character %q is ignored; put text that holds it between bars", r)
	}
	l.next += size
}

// wordEnd returns the end of the word at i. Unlike Soar's words, it may hold
// letters of any script.
func (l *Lexer) wordEnd(i int) int {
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
func (l *Lexer) fractionEnd(i int) (int, bool) {
	i = skipWhile(l.body, i+1, isDigit)
	if i < len(l.body) && l.body[i]|0x20 == 'e' {
		if i++; i < len(l.body) && (l.body[i] == '+' || l.body[i] == '-') {
			i++
		}
		i = skipWhile(l.body, i, isDigit)
	}
	return i, l.wordEnd(i) == i
}

func (l *Lexer) word(end int) {
	word := l.body[l.next:end]
	if isLetter(word[0]) {
		l.take(WordToken, end)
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
		l.take(IntToken, end)
		var err error
		if l.Tok.Int, err = strconv.ParseInt(word, 10, 64); err != nil {
			l.Fail("the number %s does not fit in 64 bits; put it between bars to keep it as text", word)
		}
	case isSign(word):
		l.take(SignToken, end)
	case word[0] == '<' && word[len(word)-1] == '>':
		l.take(VariableToken, end)
	default:
		l.take(WordToken, end)
	}
}

func isSign(word string) bool {
	switch word {
	case "+", "-", "-->", "=", "&", "<", "<=", "<>", "<<", "<=>", ">", ">=", ">>":
		return true
	}
	return false
}

func (l *Lexer) takeFloat(end int) {
	l.take(FloatToken, end)
	var err error
	if l.Tok.Float, err = strconv.ParseFloat(strings.TrimRight(l.Tok.Text, "eE+-"), 64); err != nil {
		l.Fail("the number %s does not fit in 64 bits", l.Tok.Text)
	}
}

// quoted reads a string in which a backslash takes the next character as it
// is, or joins two lines.
func (l *Lexer) quoted(kind TokenKind, quote byte) {
	body, from := l.body, l.next+1
	var unescaped []byte
	for i := from; i < len(body); i++ {
		switch c := body[i]; {
		case c == quote:
			l.Tok.Kind, l.Tok.Text, l.next = kind, body[from:i], i+1
			if unescaped != nil {
				l.Tok.Text = string(append(unescaped, l.Tok.Text...))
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
	l.Fail("this %c is never closed", quote)
}
