package decision

import (
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/wm"
)

// Impasse is the reason why no operator could be selected or applied.
type Impasse uint8

// The impasses.
const (
	NoImpasse Impasse = iota
	// Tie is several operators that no preference tells apart.
	Tie
	// Conflict is operators that are each worse than another.
	Conflict
	// ConstraintFailure is two required operators, or one that is prohibited.
	ConstraintFailure
	// StateNoChange is no operator to select.
	StateNoChange
	// OperatorNoChange is an operator still selected after it was applied.
	OperatorNoChange
)

var impasses = diag.Enum[Impasse]{What: "impasse", Names: []string{
	"none", "tie", "conflict", "constraint-failure", "state no-change", "operator no-change",
}}

// String returns the name of i, such as "state no-change".
func (i Impasse) String() string { return impasses.Name(i) }

// MarshalText returns the name of i.
func (i Impasse) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// impasseWords are the ^attribute, ^impasse and ^choices of each substate.
var impasseWords = [...][3]wm.Value{
	Tie:               {operatorWord, wm.String("tie"), multipleWord},
	Conflict:          {operatorWord, wm.String("conflict"), multipleWord},
	ConstraintFailure: {operatorWord, wm.String("constraint-failure"), noneWord},
	StateNoChange:     {stateWord, wm.String("no-change"), noneWord},
	OperatorNoChange:  {operatorWord, wm.String("no-change"), noneWord},
}

// state is one level of the stack. States are not pooled, since matches and
// elements may point to one that has been removed.
type state struct {
	object  *object
	level   int     // 1 at the top
	impasse Impasse // of the state above, which made this one
	removed bool
	bornAt  uint64 // in waves
	listed  *entry // in the anchor

	command, result wm.Value // of its memory link

	proposals *slot
	rankings  *preference
	requires  int
	selected  *entry
	changed   bool // its preferences, since it last decided
	unchecked bool // its preferences, since its decision was last checked

	elaborations, applications, retractions *match
	// resume is the kind of wave that activity in a higher state broke off.
	resume waveKind

	preferences  *preference
	dependent    bool // it has a goal dependency set
	dependencies int
}

func (s *state) change() { s.changed, s.unchecked = true, true }

// pushState adds a state for an impasse of the bottom one.
func (e *Engine) pushState(impasse Impasse) *state {
	s := &state{level: len(e.states) + 1, impasse: impasse, bornAt: e.waves}
	o := e.memory.NewRoot('S', s.level)
	s.object, o.Data.state = o, s
	s.proposals = e.memory.Slot(o, operatorWord, true)
	s.proposals.Data.kept = true
	s.listed = e.pin(e.memory.Anchor(), stateWord, o.ID())

	e.pin(o, typeWord, stateWord)
	if e.bottom == nil {
		e.top = s
		e.pin(o, superstateWord, nilWord)
	} else {
		e.pin(o, superstateWord, e.bottom.object.ID())
	}
	if e.settings.Soar && (e.net.seesAll || s == e.top) {
		e.pinObject(o, rewardLinkWord, 'R')
		epmem := e.pinObject(o, epmemWord, 'E')
		e.pinObject(epmem, commandWord, 'C')
		e.pinObject(epmem, resultWord, 'R')
		e.pin(epmem, presentIDWord, wm.Int(1))
	}
	link := e.pinObject(o, smemWord, 'L')
	command := e.pinObject(link, commandWord, 'C')
	command.Data.watched = true
	s.command, s.result = command.ID(), e.pinObject(link, resultWord, 'R').ID()
	if s != e.top {
		words := &impasseWords[impasse]
		e.pin(o, attributeWord, words[0])
		e.pin(o, impasseWord, words[1])
		e.pin(o, choicesWord, words[2])
		e.pin(o, quiescenceWord, trueWord)
	}
	e.states, e.bottom = append(e.states, s), s
	if len(e.states) > e.settings.MaxDepth {
		e.tooDeep()
	}
	return s
}

// below returns the substate of s, or nil.
func (e *Engine) below(s *state) *state {
	if s.level >= len(e.states) {
		return nil
	}
	return e.states[s.level]
}

// removeSubstates removes every state below s, with all that they made.
func (e *Engine) removeSubstates(s *state) {
	for e.bottom != s {
		gone := e.bottom
		e.states = e.states[:len(e.states)-1]
		e.bottom, gone.removed = e.states[len(e.states)-1], true
		e.memory.Remove(gone.listed)
		e.memory.RemoveRoot(gone.object)
		for gone.preferences != nil {
			e.remove(gone.preferences)
		}
		for gone.rankings != nil {
			e.remove(gone.rankings)
		}
		for gone.retractions != nil {
			m := gone.retractions
			m.delist()
			if m.blocked() {
				e.unblock(m)
			}
			m.enlist(&e.orphaned)
		}
	}
}

// undecide removes the operator and the substates of s.
func (e *Engine) undecide(s *state) {
	if s.selected != nil {
		e.memory.Remove(s.selected)
		s.selected = nil
	}
	e.removeSubstates(s)
}

// setItems lists the candidates in the substate s, as ^item and ^non-numeric.
func (e *Engine) setItems(s *state, candidates []*candidate) {
	e.setItemList(s, itemWord, itemCountWord, candidates, true)
	e.setItemList(s, nonNumericWord, nonNumericCountWord, candidates, false)
}

func (e *Engine) setItemList(s *state, attr, countAttr wm.Value, candidates []*candidate, numericToo bool) {
	e.mark++
	tag, count := e.tag(), int64(0)
	for _, c := range candidates {
		if c.numbers > 0 && !numericToo {
			continue
		}
		count++
		el := e.pin(s.object, attr, c.entry.Value)
		el.Data.scratch = tag
		// An item is there because its operator is proposed.
		d := e.newDerivation(s.level)
		*d.grow(nil) = premise{Element: c.entry.Element, level: int32(s.level - 1), entry: c.entry, stamp: c.entry.Stamp()}
		e.setCause(el, d)
	}
	if items := s.object.Slot(attr, false); items != nil {
		for el := items.First(); el != nil; el = el.Next() {
			if el.Data.pinned && el.Data.scratch != tag {
				e.memory.Remove(el)
			}
		}
	}
	if counts := s.object.Slot(countAttr, false); counts != nil {
		for el := counts.First(); el != nil; el = el.Next() {
			e.memory.Remove(el)
		}
	}
	if count > 0 {
		e.pin(s.object, countAttr, wm.Int(count))
	}
}

func (e *Engine) setCause(el *entry, d *derivation) {
	if d != nil {
		d.references++
	}
	if el.Data.cause != nil {
		e.releaseDerivation(el.Data.cause)
	}
	el.Data.cause = d
}
