// Package wordnet reads WordNet's database files: as a network for a memory,
// and as the tables that a sense tagger needs beside it.
//
// The network has a node for each synset, named like 02084071-n, and then one
// for each sense, named by its sense key, with the attributes word-string and
// pos. A sense links to its synset (meaning) and along its lexical pointers; a
// synset links to its senses (member) and along its semantic pointers.
package wordnet

import (
	"fmt"

	"github.com/evoke/evoke/internal/diag"
)

// POS is a part of speech. Satellites count as adjectives.
type POS uint8

// The parts of speech, in the order of their synsets in the network.
const (
	Noun POS = iota
	Verb
	Adjective
	Adverb
	NumPOS = 4
)

var (
	posLetters = diag.Enum[POS]{What: "part of speech", Names: []string{"n", "v", "a", "r"}}
	posFiles   = [NumPOS]string{"noun", "verb", "adj", "adv"}
)

// String returns n, v, a or r: the value of a sense's pos attribute.
func (p POS) String() string { return posLetters.Name(p) }

// UnmarshalText reads what String writes.
func (p *POS) UnmarshalText(text []byte) error { return posLetters.Parse(text, p) }

// SynsetID indexes Database.Synsets.
type SynsetID int32

// SenseID indexes Database.Senses.
type SenseID int32

// Synset is one meaning.
type Synset struct {
	Gloss     string // the definition and examples; empty unless Options.Glosses
	Offset    uint32
	POS       POS
	File      LexFile
	Satellite bool

	words, pointers span // in Database.members and Database.pointers
}

type span struct{ from, to int32 }

// Name returns the name of the synset's node.
func (s *Synset) Name() string { return string(s.appendName(nil)) }

func (s *Synset) appendName(b []byte) []byte {
	for unit := uint32(10_000_000); unit > 0; unit /= 10 {
		b = append(b, byte('0'+s.Offset/unit%10))
	}
	return append(append(b, '-'), s.POS.String()...)
}

// Sense is one word in one meaning.
type Sense struct {
	Key    string // without markers such as (a)
	Synset SynsetID
	Tags   int32 // how often the sense is tagged in SemCor, by WordNet's count
	Number int16 // from 1, among the senses of the word and part of speech
	POS    POS

	lemmaLen uint8
}

// Lemma returns the word in lower case, with _ for a space.
func (s *Sense) Lemma() string { return s.Key[:s.lemmaLen] }

// Database is WordNet in memory. It is read-only, and safe to share.
type Database struct {
	Synsets []Synset // in file order: noun, verb, adj, adv
	Senses  []Sense  // by lemma, then the letter of the part of speech, then number

	members  []SenseID
	pointers []pointer

	memberUsage []Usage // in step with members; nil unless Options.Glosses
}

// pointer is a relation between two synsets, or between one word of each.
type pointer struct {
	target   SynsetID
	relation relation
	from, to uint8 // word numbers from 1; 0 for a semantic pointer
}

// Members returns the senses of a synset, in file order. One may come twice,
// where the synset spells a word in two cases.
func (db *Database) Members(id SynsetID) []SenseID {
	w := db.Synsets[id].words
	return db.members[w.from:w.to:w.to]
}

// LexFile is the lexicographer file of a synset: its broad class.
type LexFile uint8

// NumLexFiles is the number of lexicographer files.
const NumLexFiles = len(lexFiles)

// String returns a name such as noun.animal.
func (f LexFile) String() string {
	if int(f) < len(lexFiles) {
		return lexFiles[f]
	}
	return fmt.Sprintf("file.%d", uint8(f))
}

var lexFiles = [...]string{
	"adj.all", "adj.pert", "adv.all", "noun.Tops", "noun.act", "noun.animal", "noun.artifact", "noun.attribute",
	"noun.body", "noun.cognition", "noun.communication", "noun.event", "noun.feeling", "noun.food", "noun.group",
	"noun.location", "noun.motive", "noun.object", "noun.person", "noun.phenomenon", "noun.plant", "noun.possession",
	"noun.process", "noun.quantity", "noun.relation", "noun.shape", "noun.state", "noun.substance", "noun.time",
	"verb.body", "verb.change", "verb.cognition", "verb.communication", "verb.competition", "verb.consumption",
	"verb.contact", "verb.creation", "verb.emotion", "verb.motion", "verb.perception", "verb.possession",
	"verb.social", "verb.stative", "verb.weather", "adj.ppl",
}

// The attributes and relations of the network that no pointer symbol stands for.
const (
	WordAttribute   = "word-string"
	POSAttribute    = "pos"
	MeaningRelation = "meaning"
	MemberRelation  = "member"
)

// relation indexes relations.
type relation uint8

var relations = [...]struct{ symbol, name string }{
	{"@", "hypernym"}, {"~", "hyponym"}, {"+", "derivation"}, {"&", "similar-to"}, {"!", "antonym"},
	{"@i", "instance-hypernym"}, {"~i", "instance-hyponym"},
	{"#m", "member-holonym"}, {"#p", "part-holonym"}, {"#s", "substance-holonym"},
	{"%m", "member-meronym"}, {"%p", "part-meronym"}, {"%s", "substance-meronym"},
	{";c", "topic-domain"}, {";r", "region-domain"}, {";u", "usage-domain"},
	{"-c", "topic-member"}, {"-r", "region-member"}, {"-u", "usage-member"},
	{"\\", "pertainym"}, {"^", "also-see"}, {"$", "verb-group"}, {"=", "attribute"},
	{"*", "entailment"}, {">", "cause"}, {"<", "participle"},
}

// similarTo leads from a satellite to its head.
const similarTo relation = 3
