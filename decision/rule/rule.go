// Package rule is the model of a production rule. Both of Evoke's rule
// syntaxes, YAML and Soar's, produce it, and package decision runs it.
//
// The model is flat. A condition tests one working-memory element and an
// action makes one preference, so a syntax expands paths, nested mappings and
// multiple values itself, with variables of its own making.
package rule

import "github.com/evoke/evoke/internal/diag"

// Pos is a place in a source file. The zero value means unknown.
type Pos = diag.Pos

// Rule is one production: whenever its conditions match, it takes its actions.
type Rule struct {
	Name string
	Doc  string
	Pos  Pos
	// Support overrides how long the rule's results last.
	Support Support
	// Interrupt stops a run when the rule matches, as a breakpoint does.
	Interrupt bool
	// Unconnected allows conditions that no state leads to, as Soar does. Each is
	// tried on every object, which is slow.
	Unconnected bool
	Conditions  []Condition
	Actions     []Action
}

// Support says how long the preferences made by a rule last.
type Support uint8

// The kinds of support.
const (
	// InferredSupport is OSupport for a rule that applies the selected
	// operator, and ISupport for any other.
	InferredSupport Support = iota
	// ISupport lasts while the rule matches.
	ISupport
	// OSupport lasts until another rule rejects it.
	OSupport
)

// Condition tests for one element (ID ^Attr Value), or for the absence of one.
// If None is not empty, the condition is a conjunctive negation instead, and
// only Pos and None count.
//
// Every test of a field must pass, and a field without tests matches anything.
// The first Equal test on a variable binds it. A variable that only negated
// conditions bind is local to its negation.
type Condition struct {
	Pos             Pos
	ID, Attr, Value []Test
	// State requires ID to be a state.
	State bool
	// Acceptable tests an operator's proposal, as in (<s> ^operator <o> +).
	Acceptable bool
	// Negated requires that no element passes the tests.
	Negated bool
	// None holds conditions that must not all match together.
	None []Condition
}

// Test is one constraint on a field of an element.
type Test struct {
	Op Op
	// Term is the operand of every Op but OneOf, LongTerm and NotLongTerm.
	Term Term
	// Choices are the constants of OneOf.
	Choices []Term
}

// Is returns the tests of a field that must equal t, or that binds it.
func Is(t Term) []Test { return []Test{{Op: Equal, Term: t}} }

// Op is the relation that a Test requires between a field and its operand.
type Op uint8

// The relations. The integer 1 is not Equal to the float 1.0, but the four
// orderings compare numbers of either type. They also order strings.
const (
	Equal Op = iota
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
	SameType
	OneOf
	// SameNode holds between two instances of one long-term node, or between
	// an instance and the node's number.
	SameNode
	NotSameNode
	// LongTerm holds for an instance of any long-term node.
	LongTerm
	NotLongTerm
)

var ops = diag.Enum[Op]{What: "test", Names: []string{
	"=", "<>", "<", "<=", ">", ">=", "<=>", "<<", "@", "!@", "@+", "@-",
}}

// String returns the relation's sign in Soar's syntax.
func (o Op) String() string { return ops.Name(o) }

// HasTerm reports whether a test with this relation uses its Term.
func (o Op) HasTerm() bool { return o != OneOf && o != LongTerm && o != NotLongTerm }

// Action makes the preference (ID ^Attr Value Preference Referent). If Call is
// not nil, it calls that function for its effect instead.
//
// A variable that no condition binds stands for a new identifier.
type Action struct {
	Pos         Pos
	ID          Term
	Attr, Value Expr
	Preference  Preference
	// Referent is the other operator or the number of a binary preference.
	Referent Expr
	Call     *Call
}

// Preference is what an action says about a value. Acceptable adds an element
// and Reject removes one; the others have meaning only for operators.
type Preference uint8

// The preferences.
const (
	Acceptable Preference = iota
	Require
	Reject
	Prohibit
	Best
	Worst
	Indifferent
	Better
	Worse
	// IndifferentTo is binary indifference if the referent turns out to be an
	// operator, and numeric indifference if it is a number.
	IndifferentTo
)

var preferences = diag.Enum[Preference]{What: "preference", Names: []string{
	"acceptable", "require", "reject", "prohibit", "best", "worst", "indifferent", "better", "worse", "indifferent-to",
}}

// String returns the preference's name, such as "best".
func (p Preference) String() string { return preferences.Name(p) }

// Sign returns the preference's sign in Soar's syntax.
func (p Preference) Sign() string {
	const signs = "+!-~><=><="
	if int(p) >= len(signs) {
		return "?"
	}
	return signs[p : p+1]
}

// Binary reports whether the preference has a referent.
func (p Preference) Binary() bool { return p >= Better }

// Expr is a value in an action: the result of Call if that is not nil, and
// Term otherwise.
type Expr struct {
	Term Term
	Call *Call
}

// Call is a call of a built-in or custom function.
type Call struct {
	Pos  Pos
	Name string
	Args []Expr
}
