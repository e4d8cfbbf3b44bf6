package mine

import (
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// maxTime bounds times, so that their sums stay finite.
const maxTime = 1e30

// Event is one record of a log. Events of the same time are in the log's order.
type Event struct {
	Time float64
	// Untimed makes it a fact that always holds.
	Untimed bool
	Name    string
	Args    []Arg
	// Value, unless it is zero, makes it a reading of a property of Args. Only the
	// changes of a reading are events: it "becomes" a value or a range, and a number
	// has "increased" or "decreased". If a property never changes for anything, its
	// readings are facts.
	Value  graph.Value
	Change Change
}

// Arg is one argument of an event: a thing, or else a constant. A pattern may leave
// out a constant that has a role.
type Arg struct {
	Role     string // may be empty
	Thing    string
	Constant graph.Value
}

// Change tells an action from the start or end of a relation.
type Change uint8

// The changes.
const (
	Happened Change = iota
	Added
	Removed
)

var changes = diag.Enum[Change]{What: "change", Names: []string{"happened", "added", "removed"}}

func (c Change) String() string { return changes.Name(c) }
