package yamldoc

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Resolve returns the scalar that text is when it stands without quotes. The
// error is for a number that no int64 or float64 can hold.
func Resolve(text string) (Node, error) {
	n := Node{Kind: String, Text: text}
	var err error
	switch text {
	case "", "~", "null", "Null", "NULL":
		n.Kind = Null
	case "true", "True", "TRUE", "false", "False", "FALSE":
		n.Kind = Bool
	case ".inf", ".Inf", ".INF", "+.inf":
		n.Kind, n.Float = Float, math.Inf(1)
	case "-.inf", "-.Inf", "-.INF":
		n.Kind, n.Float = Float, math.Inf(-1)
	case ".nan", ".NaN", ".NAN":
		n.Kind, n.Float = Float, math.NaN()
	default:
		switch n.Kind = numberKind(text); n.Kind {
		case Int:
			n.Int, err = strconv.ParseInt(text, 10, 64)
		case Float:
			n.Float, err = strconv.ParseFloat(text, 64)
		}
	}
	if err != nil {
		return Node{Kind: String, Text: text}, fmt.Errorf("the number %s does not fit in 64 bits; put it in quotes to keep it as text", text)
	}
	return n, nil
}

// numberKind recognizes decimal numbers. A leading zero or plus sign marks a
// code, such as a WordNet offset or a phone number, which a number would spoil.
func numberKind(s string) Kind {
	digits := func() int {
		rest := strings.TrimLeft(s, "0123456789")
		n := len(s) - len(rest)
		s = rest
		return n
	}
	s = strings.TrimPrefix(s, "-")
	if s == "" || s[0] != '.' && (s[0] < '0' || s[0] > '9') {
		return String
	}
	zero := s[0] == '0'
	n := digits()
	if zero && n > 1 {
		return String
	}
	if s == "" {
		return Int
	}
	if s[0] == '.' {
		s = s[1:]
		n += digits()
	}
	if s != "" && (s[0] == 'e' || s[0] == 'E') {
		if s = s[1:]; s != "" && (s[0] == '+' || s[0] == '-') {
			s = s[1:]
		}
		if digits() == 0 {
			return String
		}
	}
	if n == 0 || s != "" {
		return String
	}
	return Float
}

// FormatFloat writes f so that it reads back as the same Float.
func FormatFloat(f float64) string {
	switch {
	case math.IsNaN(f):
		return ".nan"
	case math.IsInf(f, 1):
		return ".inf"
	case math.IsInf(f, -1):
		return "-.inf"
	}
	s := strconv.FormatFloat(f, 'g', -1, 64)
	if strings.Contains(s, ".") {
		return s
	}
	// YAML 1.1 readers take 1e+21 for a string, and 1.0e+21 for a number.
	if mantissa, exponent, ok := strings.Cut(s, "e"); ok {
		return mantissa + ".0e" + exponent
	}
	return s + ".0"
}

// FormatString writes s so that it reads back as the same String, as a key or
// a value, in block or flow style, here and in other YAML readers. Bytes that
// are not UTF-8, which YAML cannot hold, become U+FFFD. A key that comes to
// more than MaxKey bytes needs the "? " form, as Encode writes it.
func FormatString(s string) string {
	if isPlain(s) {
		return s
	}
	return quote(s)
}

func quote(s string) string {
	// Go's escapes are a subset of YAML's.
	return strconv.Quote(strings.ToValidUTF8(s, "\uFFFD"))
}

func isPlain(s string) bool {
	if s == "" || s[len(s)-1] == ' ' || s[len(s)-1] == ':' {
		return false
	}
	first, _ := utf8.DecodeRuneInString(s)
	if !unicode.IsLetter(first) && !strings.ContainsRune("$_/(", first) {
		return false
	}
	if len(s) <= len("false") {
		switch strings.ToLower(s) {
		case "null", "true", "false", "yes", "no", "on", "off":
			return false
		}
	}
	for i, r := range s {
		switch r {
		case ',', '[', ']', '{', '}', '#', '?', utf8.RuneError:
			return false
		case ':':
			if s[i+1] == ' ' {
				return false
			}
		}
		if !unicode.IsPrint(r) {
			return false
		}
	}
	return true
}
