package soar

import (
	"errors"
	"fmt"
	"strings"
)

// Limits on what the gp commands of one source make, all together.
const (
	maxGenerated      = 100_000
	maxGeneratedBytes = 64 << 20
)

// generate runs gp: a rule for each way to choose from the lists in brackets.
// The first list changes fastest, and the rules are named NAME*1, NAME*2 and on.
func (r *reader) generate(c command) {
	body, ok := r.ruleBody(c)
	if !ok {
		return
	}
	pos := body.where()
	name, parts, err := splitChoices(body.String())
	if err != nil {
		r.mistakes.Addf(pos, "gp %s: %w", name, err)
		return
	}
	total := 1
	for _, choices := range parts {
		total = min(total*len(choices), maxGenerated+1)
	}
	r.generated += total
	r.generatedBytes += total * len(body.String())
	if r.generated > maxGenerated || r.generatedBytes > maxGeneratedBytes {
		r.mistakes.Addf(pos, "gp %s: gp may make at most %d rules and %d MB of text", name, maxGenerated, maxGeneratedBytes>>20)
		return
	}
	for i, before := 0, len(r.mistakes); i < total && len(r.mistakes) == before; i++ {
		var b strings.Builder
		fmt.Fprintf(&b, "%s*%d", name, i+1)
		rest := i
		for _, choices := range parts {
			b.WriteString(choices[rest%len(choices)])
			rest /= len(choices)
		}
		r.define(madeSpan(b.String(), pos))
	}
}

// splitChoices returns a gp rule's name, and the rest as lists of choices, in
// which the text between brackets is a list of one.
func splitChoices(s string) (name string, parts [][]string, err error) {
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
