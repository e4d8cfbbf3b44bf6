package diag

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxWord is the longest word, in bytes, for which suggestions are sought.
const maxWord = 256

// Nearest returns up to n of the choices that are spelled almost like word,
// the closest first. Case is ignored.
func Nearest(word string, choices iter.Seq[string], n int) []string {
	if len(word) > maxWord {
		return nil
	}
	type near struct {
		text     string
		distance int
	}
	want := []rune(strings.ToLower(word))
	allowed := min(3, (len(want)+2)/3)
	var found []near
	for choice := range choices {
		if gap := utf8.RuneCountInString(choice) - len(want); choice == word || gap > allowed || -gap > allowed {
			continue
		}
		if d := editDistance(want, []rune(strings.ToLower(choice))); d <= allowed && d < len(want) {
			found = append(found, near{choice, d})
		}
	}
	slices.SortFunc(found, func(a, b near) int { return cmp.Or(a.distance-b.distance, cmp.Compare(a.text, b.text)) })
	found = slices.Compact(found)
	var texts []string
	for _, f := range found[:min(n, len(found))] {
		texts = append(texts, f.text)
	}
	return texts
}

// DidYouMean returns ` (did you mean "x"?)` for the choice nearest to word,
// ready to end a message, or "" if none is near.
func DidYouMean(word string, choices iter.Seq[string]) string {
	return Hint(Nearest(word, choices, 1))
}

// Hint words suggestions as the end of a message; it is "" for none.
func Hint(suggestions []string) string {
	if len(suggestions) == 0 {
		return ""
	}
	quoted := make([]string, len(suggestions))
	for i, s := range suggestions {
		quoted[i] = strconv.Quote(s)
	}
	return " (did you mean " + strings.Join(quoted, " or ") + "?)"
}

// editDistance counts insertions, deletions, replacements and swaps of
// neighbours.
func editDistance(a, b []rune) int {
	width := len(b) + 1
	cells := make([]int, 3*width)
	older, last, row := cells[:width], cells[width:2*width], cells[2*width:]
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			replace := last[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, row[j]+1, last[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}
