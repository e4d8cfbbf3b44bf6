// Package settings names each memory setting by a dotted key, and reads and
// writes it as text. YAML, flags, Soar files and HTTP all go through it, so a
// setting has one name and one check everywhere.
package settings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem"
)

// Kind is the form of a setting's text.
type Kind uint8

// The kinds. A list has commas between its items; see [JoinList].
const (
	OnOff        Kind = iota // true, false, on, off, yes or no
	Number                   // 0.5, or -inf
	Whole                    // 300
	Text                     // anything
	Choice                   // one of Key.Choices
	Wholes                   // 1,10,100
	Relations                // hypernym,2,antonym,0
	Similarities             // red,pink,-0.2,red,blue,-0.8
	Texts                    // ascending,crossing
)

// Key is one setting. A key of kind OnOff may also begin other keys: in YAML,
// `spreading` is either a switch or a mapping.
type Key struct {
	Name    string
	Kind    Kind
	Doc     string
	Choices []string
	Value   string // the setting's value, as Set reads it
	set     func(text string) error
}

// All lists every key, with its value in s.
func All(s smem.Settings) []Key { return keysOf(&s) }

// Changed lists the keys whose values in s are not those in base.
func Changed(base, s smem.Settings) []Key {
	var changed []Key
	before := All(base)
	for i, key := range All(s) {
		if key.Value != before[i].Value {
			changed = append(changed, key)
		}
	}
	return changed
}

// Set sets one key of s from text. After an error, s is as it was.
func Set(s *smem.Settings, name, text string) error {
	next := *s
	if err := setKey(keysOf(&next), name, text, next.Validate); err != nil {
		return err
	}
	*s = next
	return nil
}

func setKey(keys []Key, name, text string, validate func() error) error {
	i := slices.IndexFunc(keys, func(k Key) bool { return k.Name == name })
	if i < 0 {
		return fmt.Errorf("unknown setting %q%s", name, suggest(name, keys))
	}
	if err := keys[i].set(text); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if err := validate(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// Assign is Set for text of the form KEY=VALUE.
func Assign(s *smem.Settings, assignment string) error {
	name, text, ok := strings.Cut(assignment, "=")
	if !ok {
		return fmt.Errorf("a setting is written KEY=VALUE, not %q", assignment)
	}
	return Set(s, name, text)
}

func suggest(name string, keys []Key) string {
	var names, sameEnding []string
	for _, k := range keys {
		names = append(names, k.Name)
		if strings.HasSuffix(k.Name, "."+name) {
			sameEnding = append(sameEnding, k.Name)
		}
	}
	if len(sameEnding) > 0 {
		return diag.Hint(sameEnding)
	}
	return diag.DidYouMean(name, slices.Values(names))
}
