package diag

import (
	"fmt"
	"slices"
	"strings"
)

// Enum holds the names of an enumeration, indexed by value. It gives every
// enumeration the same spelling rules and the same error.
type Enum[T ~uint8] struct {
	What  string
	Names []string
}

// Name returns the name of v.
func (e Enum[T]) Name(v T) string {
	if int(v) < len(e.Names) {
		return e.Names[v]
	}
	return fmt.Sprintf("%s(%d)", e.What, uint8(v))
}

// Check returns an error if v is not one of the values.
func (e Enum[T]) Check(v T) error {
	if int(v) < len(e.Names) {
		return nil
	}
	return fmt.Errorf("unknown %s %d", e.What, uint8(v))
}

// Parse sets *v to the value with the given name.
func (e Enum[T]) Parse(name []byte, v *T) error {
	i := slices.Index(e.Names, string(name))
	if i < 0 {
		return fmt.Errorf("unknown %s %q%s; the choices are %s",
			e.What, name, DidYouMean(string(name), slices.Values(e.Names)), strings.Join(e.Names, ", "))
	}
	*v = T(i)
	return nil
}
