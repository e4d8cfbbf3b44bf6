package decision

import "github.com/evoke/evoke/wm"

// Working memory, with the engine's own records inline.
type (
	memory = wm.Memory[objectData, slotData, entryData]
	object = wm.Object[objectData, slotData, entryData]
	slot   = wm.Slot[objectData, slotData, entryData]
	entry  = wm.Entry[objectData, slotData, entryData]
)

type objectData struct {
	watchers *watcher // tokens that wait for any attribute
	state    *state   // if the object is one
	mark     uint64   // the last traversal that saw it
	version  uint64   // the last change to its elements
	node     Node     // of which it is an instance
	inside   bool     // it is counted in the context
	watched  bool     // the host wants to hear of changes
}

type slotData struct {
	watchers *watcher
	elements int32 // see unconnected.go
	kept     bool  // a state points to the slot
}

func (s *slotData) idle() bool { return s.watchers == nil && !s.kept && s.elements == 0 }

type entryData struct {
	matched bool // the matcher knows of it
	touched bool // its support has changed in this wave
	pinned  bool // the architecture or the host put it there; rules cannot remove it
	lasting bool // it has o-support from the top state, which needs no record
	accepts int32
	rejects int32
	scratch int32 // its place among the candidates, or the last backtrace that took it

	tokens      *token // the matches that it is part of or blocks
	preferences *preference
	maker       *production
	cause       *derivation // of a selected operator or an impasse's item
	dependent   *state      // the highest substate that depends on it
	usage       *usage
}

// The words that the architecture uses.
var (
	attributeWord       = wm.String("attribute")
	choicesWord         = wm.String("choices")
	commandWord         = wm.String("command")
	epmemWord           = wm.String("epmem")
	impasseWord         = wm.String("impasse")
	inputLinkWord       = wm.String("input-link")
	ioWord              = wm.String("io")
	itemCountWord       = wm.String("item-count")
	itemWord            = wm.String("item")
	multipleWord        = wm.String("multiple")
	nameWord            = wm.String("name")
	nilWord             = wm.String("nil")
	nonNumericCountWord = wm.String("non-numeric-count")
	nonNumericWord      = wm.String("non-numeric")
	noneWord            = wm.String("none")
	operatorWord        = wm.String("operator")
	outputLinkWord      = wm.String("output-link")
	presentIDWord       = wm.String("present-id")
	quiescenceWord      = wm.String("quiescence")
	resultWord          = wm.String("result")
	rewardLinkWord      = wm.String("reward-link")
	smemWord            = wm.String("smem")
	stateWord           = wm.String("state")
	superstateWord      = wm.String("superstate")
	trueWord            = wm.String("t")
	typeWord            = wm.String("type")
)

// find returns the entry for el if it is present.
func (e *Engine) find(el *wm.Element) *entry {
	o := e.memory.Object(el.ID)
	if o == nil {
		return nil
	}
	s := o.Slot(el.Attr, el.Acceptable)
	if s == nil {
		return nil
	}
	if found := s.Find(el.Value); found != nil && found.Present() {
		return found
	}
	return nil
}

// elementsOf yields the entries of o that are present, newest slot first.
func elementsOf(o *object) func(yield func(*entry) bool) {
	return func(yield func(*entry) bool) {
		for s := o.Slots(); s != nil; s = s.Next() {
			for el := s.First(); el != nil; el = el.Next() {
				if el.Present() && !yield(el) {
					return
				}
			}
		}
	}
}

// pin adds an element of the architecture.
func (e *Engine) pin(o *object, attr, value wm.Value) *entry {
	el := e.memory.Draft(e.memory.Slot(o, attr, false), value)
	el.Data.pinned = true
	e.memory.Add(el)
	return el
}

// pinObject adds an element of the architecture whose value is a new object.
func (e *Engine) pinObject(o *object, attr wm.Value, letter byte) *object {
	child := e.memory.NewObject(letter, o.Level())
	e.pin(o, attr, child.ID())
	return child
}
