package wordnet

import (
	"cmp"
	"sort"
	"strings"
)

// posOfType is indexed by a sense key's type digit, less one.
var posOfType = [...]POS{Noun, Verb, Adjective, Adverb, Adjective}

// SplitKey returns the lemma and part of speech of a sense key.
func SplitKey(key string) (lemma string, pos POS, ok bool) {
	i := strings.LastIndexByte(key, '%')
	if i < 0 || i+1 == len(key) || key[i+1] < '1' || key[i+1] > '5' {
		return "", 0, false
	}
	return key[:i], posOfType[key[i+1]-'1'], true
}

// NormalKey writes a sense key as the network does: in lower case, and without
// the markers (a), (p) and (ip).
func NormalKey(key string) string {
	if strings.Contains(key, "(") {
		key = string(stripMarkers([]byte(key)))
	}
	return strings.ToLower(key)
}

// Word returns the senses of a lemma in one part of speech, most common first,
// as the range from..to-1. It is empty for an unknown word.
func (db *Database) Word(lemma string, pos POS) (from, to SenseID) {
	compare := func(i int) int {
		s := &db.Senses[i]
		return cmp.Or(strings.Compare(lemma, s.Lemma()), strings.Compare(pos.String(), s.POS.String()))
	}
	first, _ := sort.Find(len(db.Senses), compare)
	end := first
	for end < len(db.Senses) && compare(end) == 0 {
		end++
	}
	return SenseID(first), SenseID(end)
}

// Lookup finds a sense by its key as corpora write it: in any case, with or
// without markers, and with %3 in place of a satellite's %5.
func (db *Database) Lookup(key string) (SenseID, bool) {
	key = NormalKey(key)
	lemma, pos, ok := SplitKey(key)
	if !ok {
		return 0, false
	}
	// A satellite's key names its head, so what follows the type is enough.
	tail := len(lemma) + len("%3")
	from, to := db.Word(lemma, pos)
	for id := from; id < to; id++ {
		if db.Senses[id].Key[tail:] == key[tail:] {
			return id, true
		}
	}
	return 0, false
}

// Exceptions maps an irregular form to its base forms, for each part of speech.
type Exceptions [NumPOS]map[string][]string

// ReadExceptions reads noun.exc and its like. One that is absent counts as empty.
func (f *Files) ReadExceptions() (Exceptions, error) {
	var all Exceptions
	for pos, name := range posFiles {
		bases := map[string][]string{}
		all[pos] = bases
		if _, ok := f.size(name + ".exc"); !ok {
			continue
		}
		err := f.eachRecord(name+".exc", nil, func(r *record) {
			form := string(r.field("word"))
			for base := r.field("base form"); len(base) > 0; base = r.next() {
				bases[form] = append(bases[form], string(base))
			}
		})
		if err != nil {
			return Exceptions{}, err
		}
	}
	return all, nil
}
