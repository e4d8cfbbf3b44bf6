package wordnet

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Options says what Read does beyond the network.
type Options struct {
	// Glosses keeps each synset's gloss and each sense's [Usage], about 13 MB in all.
	Glosses bool
	// Progress, if set, is told the bytes read. An error from it stops Read.
	Progress func(done, total int64) error
}

// Read reads the database. Sense keys come from index.sense; where that is
// absent they are worked out from the other files, with the same result.
func (f *Files) Read(opts Options) (*Database, error) {
	l := &loader{Database: &Database{}, files: f, opts: opts}
	var steps []step
	for pos := range POS(NumPOS) {
		steps = append(steps, step{"data." + posFiles[pos], func(r *record) { l.readSynset(r, pos) }})
	}
	steps = append(steps, l.senseSteps()...)
	if err := l.run(steps); err != nil {
		return nil, err
	}
	l.sortSenses()
	if err := l.joinMembers(); err != nil {
		return nil, err
	}
	if err := l.joinPointers(); err != nil {
		return nil, err
	}
	return l.Database, nil
}

// step is a file, and what to do with each of its lines.
type step struct {
	file string
	read func(*record)
}

// loader holds what only reading needs.
type loader struct {
	*Database
	files *Files
	opts  Options

	byAddress map[address]SynsetID
	words     []word // those of all synsets, in step with Database.members
	text      arena
	scratch   []byte
}

// address is a synset's offset and part of speech, which is how files refer to it.
type address int32

func addressOf(offset int, pos POS) address { return address(offset*NumPOS + int(pos)) }

type word struct {
	lemma string
	lexID uint8
}

func (l *loader) run(steps []step) error {
	var done, total int64
	for _, s := range steps {
		size, _ := l.files.size(s.file)
		total += size
	}
	l.reserve()
	for _, s := range steps {
		var watch func(int64) error
		if l.opts.Progress != nil {
			watch = func(n int64) error { return l.opts.Progress(done+n, total) }
		}
		if err := l.files.eachRecord(s.file, watch, s.read); err != nil {
			return err
		}
		size, _ := l.files.size(s.file)
		done += size
	}
	return nil
}

// reserve sizes the tables by WordNet 3.0's proportions, so that they seldom grow.
func (l *loader) reserve() {
	size, _ := l.files.size("data.noun")
	synsets := int(min(size, maxFile) / 128)
	l.Synsets = make([]Synset, 0, synsets)
	l.byAddress = make(map[address]SynsetID, synsets)
	l.words = make([]word, 0, synsets*7/4)
	l.Senses = make([]Sense, 0, synsets*7/4)
	l.pointers = make([]pointer, 0, synsets*13/4)
}

func (l *loader) readSynset(r *record, pos POS) {
	s := Synset{POS: pos, Offset: uint32(r.number("synset offset", 10, maxOffset))}
	s.File = LexFile(r.number("lexicographer file", 10, 99))
	_, s.Satellite = r.pos()

	s.words.from = int32(len(l.words))
	for range r.number("word count", 16, math.MaxUint8) {
		spelled := stripMarkers(r.field("word"))
		if l.opts.Glosses {
			l.memberUsage = append(l.memberUsage, usageOf(spelled))
		}
		l.scratch = appendLower(l.scratch[:0], spelled)
		l.words = append(l.words, word{l.text.add(l.scratch), uint8(r.number("lexical id", 16, 99))})
	}
	s.words.to = int32(len(l.words))

	s.pointers.from = int32(len(l.pointers))
	for range r.number("pointer count", 10, 9999) {
		relation, offset := r.relation(), r.number("pointer offset", 10, maxOffset)
		targetPOS, _ := r.pos()
		ends := r.number("pair of word numbers", 16, math.MaxUint16)
		// The target is an address until joinPointers.
		l.pointers = append(l.pointers, pointer{SynsetID(addressOf(offset, targetPOS)), relation, uint8(ends >> 8), uint8(ends)})
	}
	s.pointers.to = int32(len(l.pointers))

	if frames, gloss, ok := bytes.Cut(r.rest, []byte("|")); ok && l.opts.Glosses {
		addFrames(l.memberUsage[s.words.from:], frames)
		s.Gloss = l.text.add(bytes.TrimSpace(gloss))
	}
	l.byAddress[addressOf(int(s.Offset), pos)] = SynsetID(len(l.Synsets))
	if l.Synsets = append(l.Synsets, s); len(l.Synsets) != len(l.byAddress) {
		r.failf("there is a synset %s already", s.Name())
	}
}

func compareSenses(a, b Sense) int {
	if c := strings.Compare(a.Lemma(), b.Lemma()); c != 0 {
		return c
	}
	return cmp.Or(cmp.Compare(a.POS.String(), b.POS.String()), cmp.Compare(a.Number, b.Number))
}

func (l *loader) sortSenses() {
	// index.sense is in order of lemma already, so this is usually all.
	for rest := l.Senses; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Lemma() == rest[0].Lemma() {
			n++
		}
		slices.SortStableFunc(rest[:n], compareSenses)
		rest = rest[n:]
	}
	if !slices.IsSortedFunc(l.Senses, compareSenses) {
		slices.SortFunc(l.Senses, compareSenses)
	}
}

// joinMembers finds the sense of each word of each synset.
func (l *loader) joinMembers() error {
	l.members = slices.Repeat([]SenseID{-1}, len(l.words))
	for id := range l.Senses {
		sense := &l.Senses[id]
		words := l.Synsets[sense.Synset].words
		for i := words.from; i < words.to; i++ {
			if l.words[i].lemma == sense.Lemma() {
				l.members[i] = SenseID(id)
			}
		}
	}
	for id := range l.Synsets {
		s := &l.Synsets[id]
		if i := slices.Index(l.Members(SynsetID(id)), -1); i >= 0 {
			return l.synsetErrorf(s, "has the word %q, which the index lacks", l.words[int(s.words.from)+i].lemma)
		}
	}
	return nil
}

// joinPointers turns the pointers' addresses into synsets.
func (l *loader) joinPointers() error {
	for id := range l.Synsets {
		s := &l.Synsets[id]
		for i := s.pointers.from; i < s.pointers.to; i++ {
			p := &l.pointers[i]
			target, ok := l.byAddress[address(p.target)]
			if !ok {
				return l.synsetErrorf(s, "points to %08d-%s, which is not there", p.target/NumPOS, POS(p.target%NumPOS))
			}
			p.target = target
			if (p.from == 0) != (p.to == 0) || int(p.from) > len(l.Members(SynsetID(id))) || p.to > 0 && int(p.to) > len(l.Members(target)) {
				return l.synsetErrorf(s, "has a pointer between the words %02x%02x, which are not there", p.from, p.to)
			}
		}
	}
	return nil
}

func (l *loader) synsetErrorf(s *Synset, format string, args ...any) error {
	return fmt.Errorf("%s: synset %s %s; are the files whole, and of one version?",
		l.files.show("data."+posFiles[s.POS]), s.Name(), fmt.Sprintf(format, args...))
}

// arena makes many small strings with few allocations.
type arena struct{ chunk strings.Builder }

func (a *arena) add(b []byte) string {
	if a.chunk.Cap()-a.chunk.Len() < len(b) {
		a.chunk = strings.Builder{}
		a.chunk.Grow(max(len(b), 64<<10))
	}
	a.chunk.Write(b)
	return a.chunk.String()[a.chunk.Len()-len(b):]
}
