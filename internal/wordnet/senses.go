package wordnet

import (
	"bytes"
	"fmt"
	"math"
)

// senseSteps returns the steps that read the senses, from whichever index is there.
func (l *loader) senseSteps() []step {
	if _, ok := l.files.size("index.sense"); ok {
		return []step{{"index.sense", l.readSense}}
	}
	var steps []step
	tags := map[string]int32{}
	if _, ok := l.files.size("cntlist.rev"); ok {
		steps = append(steps, step{"cntlist.rev", func(r *record) {
			key := string(stripMarkers(r.field("sense key")))
			r.field("sense number")
			tags[key] = int32(r.number("tag count", 10, math.MaxInt32))
		}})
	}
	for pos := range POS(NumPOS) {
		steps = append(steps, step{"index." + posFiles[pos], func(r *record) { l.readWord(r, pos, tags) }})
	}
	return steps
}

// readSense reads a line of index.sense.
func (l *loader) readSense(r *record) {
	key := l.text.add(stripMarkers(r.field("sense key")))
	lemma, pos, ok := SplitKey(key)
	if !ok {
		r.failf("%q is not a sense key", key)
	}
	synset := l.synsetAt(r, pos)
	number := r.number("sense number", 10, math.MaxInt16)
	tags := r.number("tag count", 10, math.MaxInt32)
	l.addSense(r, Sense{Key: key, Synset: synset, POS: pos, Number: int16(number), Tags: int32(tags)}, len(lemma))
}

// readWord reads a line of index.noun or its like: a word, and its synsets in
// the order of its senses.
func (l *loader) readWord(r *record, pos POS, tags map[string]int32) {
	lemma := r.field("word")
	r.pos()
	senses := r.number("sense count", 10, math.MaxInt16)
	for range r.number("pointer count", 10, 999) + 2 {
		r.field("list of synsets")
	}
	for i := range senses {
		synset := l.synsetAt(r, pos)
		if r.err != nil {
			return
		}
		key := l.makeKey(r, lemma, &l.Synsets[synset])
		l.addSense(r, Sense{Key: key, Synset: synset, POS: pos, Number: int16(i + 1), Tags: tags[key]}, len(lemma))
	}
}

func (l *loader) addSense(r *record, s Sense, lemmaLen int) {
	if lemmaLen > math.MaxUint8 {
		r.failf("the word is longer than %d bytes", math.MaxUint8)
	}
	s.lemmaLen = uint8(lemmaLen)
	l.Senses = append(l.Senses, s)
}

func (l *loader) synsetAt(r *record, pos POS) SynsetID {
	offset := r.number("synset offset", 10, maxOffset)
	id, ok := l.byAddress[addressOf(offset, pos)]
	if !ok {
		r.failf("data.%s has no synset %08d; are the files whole, and of one version?", posFiles[pos], offset)
	}
	return id
}

// makeKey writes lemma%type:file:id:head:id, where only a satellite has a head.
func (l *loader) makeKey(r *record, lemma []byte, s *Synset) string {
	for _, w := range l.words[s.words.from:s.words.to] {
		if w.lemma != string(lemma) {
			continue
		}
		key := append(append(l.scratch[:0], lemma...), '%', '1'+byte(s.POS), ':')
		key = append(appendTwoDigits(key, uint8(s.File)), ':')
		key = append(appendTwoDigits(key, w.lexID), ':')
		if head, ok := l.head(s); ok {
			key[len(lemma)+1] = '5'
			key = fmt.Appendf(key, "%s:%02d", head.lemma, head.lexID)
		} else {
			key = append(key, ':')
		}
		l.scratch = key
		return l.text.add(key)
	}
	r.failf("synset %s lacks the word %q", s.Name(), lemma)
	return ""
}

func appendTwoDigits(b []byte, n uint8) []byte { return append(b, '0'+n/10, '0'+n%10) }

// head returns the first word of a satellite's head synset.
func (l *loader) head(s *Synset) (word, bool) {
	for _, p := range l.pointers[s.pointers.from:s.pointers.to] {
		if !s.Satellite || p.relation != similarTo {
			continue
		}
		if id, ok := l.byAddress[address(p.target)]; ok && l.Synsets[id].words.to > l.Synsets[id].words.from {
			return l.words[l.Synsets[id].words.from], true
		}
	}
	return word{}, false
}

// stripMarkers removes an adjective's (a), (p) or (ip).
func stripMarkers(b []byte) []byte {
	if bytes.IndexByte(b, '(') < 0 {
		return b
	}
	for _, marker := range []string{"(a)", "(p)", "(ip)"} {
		b = bytes.ReplaceAll(b, []byte(marker), nil)
	}
	return b
}

// appendLower lowers ASCII letters only, as WordNet's own indexer does.
func appendLower(to, b []byte) []byte {
	for _, c := range b {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		to = append(to, c)
	}
	return to
}
