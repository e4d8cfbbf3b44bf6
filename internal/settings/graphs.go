package settings

import (
	"fmt"
	"slices"
	"time"

	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/spread/vector"
)

// Table holds the keys of one kind of query, bound to the fields of its
// settings. Each key is checked alone, so that their order does not matter; the
// query checks them together.
type Table struct {
	Keys  []Key
	check func() error
}

// Set sets one key from text.
func (t Table) Set(name, text string) error { return setKey(t.Keys, name, text, t.check) }

// Read sets the keys of a mapping, and gives c the mistakes.
func (t Table) Read(c *yamldoc.Checker, n *yamldoc.Node, what string) {
	ReadYAML(c, n, what, t.Keys, func(name, text string) error {
		err := t.Set(name, text)
		if was, ok := Find(t.Keys, name); ok && err != nil {
			_ = was.set(was.Value) // so that later keys are not blamed; it is a key's own text
		}
		return err
	})
}

// With returns the table with more keys at its start.
func (t Table) With(keys ...Key) Table { return Table{slices.Concat(keys, t.Keys), t.check} }

// Names makes a key for a list of names.
func Names(name string, field *[]string, doc string) Key {
	return list(Key{Name: name, Kind: Texts, Doc: doc}, []string{"NAME"}, field, *field, func(all *[]string, group []string) error {
		*all = append(*all, group[0])
		return nil
	})
}

// Avoid makes the key for the nodes that a query keeps out of.
func Avoid(field *[]string) Key { return Names("avoid", field, "Nodes that are never activated") }

const vocabularyDoc = "Also activate terms such as owl:Class, which are linked to everything"

// Recommend returns the keys of constrained spreading.
func Recommend(s *constrained.Settings) Table {
	return Table{[]Key{
		relations("weights", &s.Weights, "The weights of relations; 0 is not followed"),
		number("default-weight", &s.DefaultWeight, "The weight of any other relation"),
		choice("direction", &s.Direction, "Follow links forward, backward or both"),
		patterns("patterns", &s.Patterns, "Any of ascending, descending, nominal and crossing"),
		Names("crossing", &s.Crossing, "The relations that the pattern crossing follows; none is all outside the hierarchy"),
		Names("hierarchy.subclass", &s.Hierarchy.Subclass, "The relations from a class to a more general one"),
		Names("hierarchy.instance", &s.Hierarchy.Instance, "The relations from an instance to its class"),
		Names("hierarchy.mirrors", &s.Hierarchy.Mirrors, "The relations that repeat those from the other end"),
		number("min-activation", &s.MinActivation, "Stop at the first concept that has less, once min-spread is reached"),
		whole("min-spread", &s.MinSpread, "Spread at least so many concepts"),
		whole("max-spread", &s.MaxSpread, "Spread at most so many concepts; 0 is no limit"),
		duration("time-limit", &s.TimeLimit, "Stop after this time, such as 50ms; 0 is no limit"),
		whole("max-nodes", &s.MaxNodes, "Stop before touching more nodes than this"),
		Names("namespaces", &s.Namespaces, "Activate only nodes whose names start with one of these"),
		onOff("vocabulary", &s.Vocabulary, vocabularyDoc),
		whole("max-distance", &s.MaxDistance, "The most links between a concept and a seed; 0 is no limit"),
		whole("max-fan-out", &s.MaxFanOut, "A concept with more links passes nothing on; 0 is no limit"),
		onOff("share", &s.Share, "Divide a concept's output by the number of its links"),
		choice("degradation", &s.Degradation, "h0 (none), h1 (by distance) or h2 (by beats)"),
		onOff("reward", &s.Reward, "Reward the concepts on paths between seeds"),
		whole("top", &s.Top, "The most results; 0 is all that were spread"),
		onOff("hide-seeds", &s.HideSeeds, "Leave the seeds out of the results"),
	}, func() error {
		alone := *s
		alone.Crossing, alone.MinSpread = nil, 0
		return alone.Validate()
	}}
}

// Activate returns the keys of vector spreading.
func Activate(s *vector.Settings) Table {
	return Table{[]Key{
		number("threshold", &s.Threshold, "The input at which a node fires"),
		number("decay", &s.Decay, "Scales the impulses from one iteration to the next"),
		Names("types", &s.Types, "The relations to follow; none is all"),
		onOff("incoming", &s.Incoming, "Also follow links against their direction"),
		whole("iterations", &s.Iterations, "How many links activation travels from each node"),
		onOff("vocabulary", &s.Vocabulary, vocabularyDoc),
		whole("max-nodes", &s.MaxNodes, "Fail rather than activate more nodes than this"),
		whole("top", &s.Top, "The most results; 0 is all"),
	}, s.Validate}
}

// Connect returns the keys of a search for paths.
func Connect(s *vector.Settings) Table {
	return Activate(s).With(
		onOff("shortest", &s.Shortest, "Put paths of fewer links first"),
		whole("deepen", &s.Deepen, "The most iterations to add while two nodes have no path"))
}

func patterns(name string, field *[]constrained.Pattern, doc string) Key {
	var items []string
	for _, p := range *field {
		items = append(items, p.String())
	}
	return list(Key{Name: name, Kind: Texts, Doc: doc}, []string{"PATTERN"}, field, items, func(all *[]constrained.Pattern, group []string) error {
		*all = append(*all, 0)
		return (*all)[len(*all)-1].UnmarshalText([]byte(group[0]))
	})
}

func duration(name string, field *time.Duration, doc string) Key {
	return Key{Name: name, Kind: Text, Doc: doc, Value: field.String(), set: func(text string) (err error) {
		if *field, err = time.ParseDuration(text); err != nil {
			return fmt.Errorf("want a time with its unit, such as 50ms or 2s, not %q", text)
		}
		return nil
	}}
}
