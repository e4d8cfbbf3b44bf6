// Package diag reports mistakes in users' input: where they are, what is
// wrong, and what may have been meant.
package diag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Pos is a place in a file. Lines and columns count from 1; 0 means unknown.
type Pos struct {
	File   string
	Line   int
	Column int
}

// String gives "file:line:column", without the parts that are unknown.
func (p Pos) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, p.File)
	}
	if p.Line > 0 {
		parts = append(parts, strconv.Itoa(p.Line))
		if p.Column > 0 {
			parts = append(parts, strconv.Itoa(p.Column))
		}
	}
	return strings.Join(parts, ":")
}

// Error is one mistake at one place.
type Error struct {
	Pos   Pos
	Cause error
}

// Errorf returns the mistake at pos. The format may wrap an error with %w.
func Errorf(pos Pos, format string, args ...any) error {
	return &Error{Pos: pos, Cause: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string {
	if where := e.Pos.String(); where != "" {
		return where + ": " + e.Cause.Error()
	}
	return e.Cause.Error()
}

func (e *Error) Unwrap() error { return e.Cause }

// maxShown bounds the message of a List, so that a file of the wrong kind
// does not flood the terminal.
const maxShown = 100

// List gathers mistakes, so that a user sees all of them at once. The zero
// value is an empty list.
type List []*Error

// Addf appends the mistake at pos.
func (l *List) Addf(pos Pos, format string, args ...any) {
	*l = append(*l, &Error{Pos: pos, Cause: fmt.Errorf(format, args...)})
}

// Add appends err, or each of its mistakes if it is a List. It ignores nil.
func (l *List) Add(err error) {
	var list List
	var one *Error
	switch {
	case err == nil:
	case errors.As(err, &list):
		*l = append(*l, list...)
	case errors.As(err, &one):
		*l = append(*l, one)
	default:
		*l = append(*l, &Error{Cause: err})
	}
}

// Err returns the mistakes in file order and without repeats, or nil if there
// are none.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	sorted := slices.Clone(l)
	slices.SortStableFunc(sorted, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), a.Pos.Line-b.Pos.Line, a.Pos.Column-b.Pos.Column)
	})
	return slices.CompactFunc(sorted, func(a, b *Error) bool { return a.Error() == b.Error() })
}

func (l List) Error() string {
	var lines []string
	for _, e := range l[:min(len(l), maxShown)] {
		lines = append(lines, e.Error())
	}
	if len(l) > maxShown {
		lines = append(lines, fmt.Sprintf("and %d more", len(l)-maxShown))
	}
	return strings.Join(lines, "\n")
}

// Unwrap lets errors.Is and errors.As see each mistake.
func (l List) Unwrap() []error {
	errs := make([]error, len(l))
	for i, e := range l {
		errs[i] = e
	}
	return errs
}
