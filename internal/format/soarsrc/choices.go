package soarsrc

import (
	"errors"
)

// SplitChoices returns a gp rule's name, and the rest as lists of choices, in
// which the text between brackets is a list of one.
func SplitChoices(s string) (name string, parts [][]string, err error) {
	start := skipBlank(s, 0)
	i := skipWhile(s, start, func(c byte) bool { return !isSpace(c) })
	name = s[start:i]
	for start = i; i < len(s); {
		if s[i] != '[' {
			i = max(pieceEnd(s, i), skipBlank(s, i))
			continue
		}
		parts = append(parts, []string{s[start:i]})
		var choices []string
		if choices, i = readChoices(s, i+1); i == len(s) || len(choices) == 0 {
			return name, nil, errors.New("a list must hold a value, and end with ]")
		}
		i++
		parts, start = append(parts, choices), i
	}
	return name, append(parts, []string{s[start:]}), nil
}

// readChoices returns the values from i to the next "]", and where that is.
func readChoices(s string, i int) (choices []string, end int) {
	for i = skipBlank(s, i); i < len(s) && s[i] != ']'; i = skipBlank(s, i) {
		start := i
		for barred := false; !barred && i < len(s) && s[i] != ']' && skipBlank(s, i) == i; i = pieceEnd(s, i) {
			barred = s[i] == '|'
		}
		choices = append(choices, s[start:i])
	}
	return choices, i
}

// pieceEnd returns the end of the string between bars, the escape or the
// single byte at i.
func pieceEnd(s string, i int) int {
	for barred := false; i < len(s); {
		switch s[i] {
		case '\\':
			i++
		case '|':
			barred = !barred
		}
		if i++; !barred {
			break
		}
	}
	return min(i, len(s))
}

// skipBlank passes spaces and comments.
func skipBlank(s string, i int) int {
	for i = skipWhile(s, i, isSpace); i < len(s) && s[i] == '#'; {
		i = skipWhile(s, lineEnd(s, i), isSpace)
	}
	return i
}
