package notebook

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// wordsOf returns the forms under which a text is indexed: lower case, without
// accents or common English endings. Names such as coffeeShop and coffee_shop
// also give their parts. Scripts that have no spaces give each character and
// each pair.
func wordsOf(text string) []string {
	var words []string
	isGap := func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsNumber(c) && !unicode.IsMark(c) }
	for run := range strings.FieldsFuncSeq(withoutAccents(text), isGap) {
		letters, start := []rune(run), 0
		for i := 1; i <= len(letters); i++ {
			if i < len(letters) && !beginsWord(letters[i-1], letters[i]) {
				continue
			}
			words = append(words, stem(strings.ToLower(string(letters[start:i]))))
			if i < len(letters) && isUnspaced(letters[i-1]) && isUnspaced(letters[i]) {
				words = append(words, string(letters[i-1:i+1]))
			}
			if i == len(letters) && start > 0 && !slices.ContainsFunc(letters, isUnspaced) {
				words = append(words, stem(strings.ToLower(run)))
			}
			start = i
		}
	}
	return words
}

func beginsWord(before, c rune) bool {
	return unicode.IsLower(before) && unicode.IsUpper(c) || isUnspaced(before) || isUnspaced(c)
}

func isUnspaced(c rune) bool {
	return c > unicode.MaxLatin1 && unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer)
}

func withoutAccents(text string) string {
	const firstAccent, lastAccent = 0x300, 0x36f
	return norm.NFC.String(strings.Map(func(c rune) rune {
		if c >= firstAccent && c <= lastAccent {
			return -1
		}
		return c
	}, norm.NFKD.String(text)))
}

// stem makes hike, hikes, hiked and hiking one word. The result need not be English.
func stem(word string) string {
	const shortest = 3
	cut := func(ending string) bool {
		rest, ok := strings.CutSuffix(word, ending)
		if ok = ok && len(rest) >= shortest && strings.ContainsAny(rest, "aeiouy"); ok {
			word = rest
		}
		return ok
	}
	if !strings.HasSuffix(word, "ss") && !strings.HasSuffix(word, "us") {
		cut("s")
	}
	if cut("ing") || cut("ed") {
		if last := word[len(word)-1]; len(word) > shortest && last == word[len(word)-2] && strings.IndexByte("bgmnprt", last) >= 0 {
			word = word[:len(word)-1]
		}
	}
	if !cut("e") && cut("y") {
		word += "i"
	}
	return word
}

var fillers = wordsOf(`a about all an and any are as at be by did do does for from had has have he her his how i in is it its
	know me my of on or our s she tell that the their them they this to was we were what when where which who why with you your`)

// queryWords returns the distinct words that a query asks for. Fillers count only
// if it has nothing else.
func queryWords(query string) []string {
	words := slices.Compact(slices.Sorted(slices.Values(wordsOf(query))))
	if meant := slices.DeleteFunc(slices.Clone(words), func(w string) bool { return slices.Contains(fillers, w) }); len(meant) > 0 {
		return meant
	}
	return words
}
