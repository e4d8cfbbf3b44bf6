package english

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

var plainMarks = strings.NewReplacer("’", "'", "‘", "'", "“", `"`, "”", `"`, "—", " -- ", "\r", "")

// split returns the words and marks of each sentence. A blank line ends a
// sentence too.
func (l *Lexicon) split(text string) (sentences [][]string) {
	for block := range strings.SplitSeq(plainMarks.Replace(text), "\n\n") {
		var words []string
		for rest := strings.TrimSpace(block); rest != ""; rest = strings.TrimLeftFunc(rest, unicode.IsSpace) {
			word := rest[:l.wordLength(rest)]
			rest = rest[len(word):]
			words = l.appendWord(words, word)
			if next, _ := utf8.DecodeRuneInString(rest); strings.Contains(".!?", word) && unicode.IsSpace(next) {
				sentences, words = append(sentences, words), nil
			}
		}
		if len(words) > 0 {
			sentences = append(sentences, words)
		}
	}
	return sentences
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

func hasLetter(word string) bool { return strings.ContainsFunc(word, unicode.IsLetter) }

// wordLength measures the word or mark at the start of text.
func (l *Lexicon) wordLength(text string) int {
	if r, size := utf8.DecodeRuneInString(text); strings.HasPrefix(text, "--") {
		return len("--")
	} else if !inWord(r) {
		return size
	}
	for at, r := range text {
		if inWord(r) {
			continue
		}
		next, _ := utf8.DecodeRuneInString(text[min(at+1, len(text)):])
		switch {
		case strings.ContainsRune("-'_", r) && inWord(next):
		case strings.ContainsRune(".,:", r) && unicode.IsDigit(next) && unicode.IsDigit(rune(text[at-1])):
		case r == '.' && inWord(next) && (at == 1 || text[at-2] == '.'): // U.S., e.g.
		case r == '.' && l.abbreviates(text[:at+1]):
			return at + 1
		default:
			return at
		}
	}
	return len(text)
}

// abbreviates reports whether the full stop that ends word belongs to it.
func (l *Lexicon) abbreviates(word string) bool {
	folded := strings.ToLower(word)
	bare := folded[:len(folded)-1]
	switch bare {
	case "mr", "mrs", "ms", "dr", "prof", "st", "jr", "sr", "vs", "etc", "inc", "corp":
		return true
	case "no", "in", "i":
		return false
	}
	initial := len(bare) == 1 && folded != word
	return initial || strings.Contains(bare, ".") && hasLetter(bare) || l.lemmas[folded] != nil && l.lemmas[bare] == nil
}

// appendWord splits off a clitic, as treebanks do, and splits a hyphenated word
// that WordNet lacks.
func (l *Lexicon) appendWord(words []string, word string) []string {
	if !strings.ContainsAny(word, "'-") || !hasLetter(word) {
		return append(words, word)
	}
	for _, clitic := range []string{"n't", "'s", "'re", "'ve", "'ll", "'d", "'m"} {
		if at := len(word) - len(clitic); at > 0 && strings.EqualFold(word[at:], clitic) {
			return append(words, word[:at], word[at:])
		}
	}
	if l.form(Fold(word)).lemmas != (form{}).lemmas {
		return append(words, word)
	}
	return append(words, strings.Split(word, "-")...)
}
