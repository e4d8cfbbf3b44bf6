package wordnet

import (
	"bytes"
	"iter"
	"strconv"
)

// Usage is how a sense is written, and how it is used in a sentence.
type Usage uint64

// MaxFrame is the highest number that a verb frame may have. WordNet 3.0 has 35.
const MaxFrame = 63

// lowerCase is the bit below those of the frames.
const lowerCase Usage = 1

// Capitalized reports whether the sense is only ever written with a capital.
func (u Usage) Capitalized() bool { return u&lowerCase == 0 }

// HasFrame reports whether a verb fits a sentence frame, numbered from 1.
func (u Usage) HasFrame(frame int) bool { return u>>frame&1 != 0 }

// Usage returns a sense's usage. The database must have been read with Glosses.
func (db *Database) Usage(id SenseID) (u Usage) {
	words := db.Synsets[db.Senses[id].Synset].words
	for i := words.from; i < words.to; i++ {
		if db.members[i] == id {
			u |= db.memberUsage[i]
		}
	}
	return u
}

func usageOf(word []byte) Usage {
	if len(word) > 0 && word[0] >= 'A' && word[0] <= 'Z' {
		return 0
	}
	return lowerCase
}

// addFrames reads a list such as "02 + 08 00 + 11 01": frames, each with the
// number of its word, or 0 for all. Nothing depends on them being well formed.
func addFrames(words []Usage, list []byte) {
	for fields := bytes.Fields(list); len(fields) > 3; fields = fields[3:] {
		frame, _ := strconv.Atoi(string(fields[2]))
		word, _ := strconv.ParseInt(string(fields[3]), 16, 0)
		for i := range words {
			if frame >= 1 && frame <= MaxFrame && (word == 0 || int(word) == i+1) {
				words[i] |= 1 << frame
			}
		}
	}
}

// Pointers yields the relation and the target of each of a synset's pointers.
// The lexical pointers of its words are among them, so a pair may come twice.
func (db *Database) Pointers(id SynsetID) iter.Seq2[string, SynsetID] {
	return func(yield func(string, SynsetID) bool) {
		all := db.Synsets[id].pointers
		for _, p := range db.pointers[all.from:all.to] {
			if !yield(relations[p.relation].name, p.target) {
				return
			}
		}
	}
}
