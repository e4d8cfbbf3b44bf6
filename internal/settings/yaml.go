package settings

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/yamldoc"
)

// EnabledKey stands for a switch inside the mapping of the settings under it.
// A mapping without it turns the switch on.
const EnabledKey = "enabled"

// yamlReader reads nested mappings as settings with dotted keys.
type yamlReader struct {
	*yamldoc.Checker
	keys []Key
	set  func(name, text string) error
}

// ReadYAML calls set with each setting in a mapping, and gives c the mistakes.
func ReadYAML(c *yamldoc.Checker, n *yamldoc.Node, what string, keys []Key, set func(name, text string) error) {
	yamlReader{c, keys, set}.group(n, what, "")
}

// Find returns the key with this name.
func Find(keys []Key, name string) (Key, bool) {
	i := slices.IndexFunc(keys, func(k Key) bool { return k.Name == name })
	return keys[max(i, 0)], i >= 0
}

// Under returns the next word of each key that starts with prefix.
func Under(keys []Key, prefix string) (words []string) {
	for _, k := range keys {
		if rest, ok := strings.CutPrefix(k.Name, prefix); ok {
			if word, _, _ := strings.Cut(rest, "."); !slices.Contains(words, word) {
				words = append(words, word)
			}
		}
	}
	return words
}

func (r yamlReader) group(n *yamldoc.Node, what, prefix string) {
	if key, ok := Find(r.keys, strings.TrimSuffix(prefix, ".")); ok {
		enabled := n.Get(EnabledKey)
		if enabled == nil {
			enabled = yamldoc.NewBool(true)
		}
		r.value(key, enabled)
	}
	for _, p := range r.Pairs(n, what) {
		name := prefix + p.Key.Text
		key, isKey := Find(r.keys, name)
		_, switched := Find(r.keys, strings.TrimSuffix(prefix, "."))
		switch isGroup := Under(r.keys, name+".") != nil; {
		case isGroup && (!isKey || p.Value.Kind == yamldoc.Mapping):
			r.group(p.Value, name, name+".")
		case isKey:
			r.value(key, p.Value)
		case !switched || p.Key.Text != EnabledKey:
			r.Unknown(p.Key, what, slices.Values(Under(r.keys, prefix)))
		}
	}
}

func (r yamlReader) value(key Key, n *yamldoc.Node) {
	before := len(r.List)
	text := r.text(key, n)
	if len(r.List) == before {
		if err := r.set(key.Name, text); err != nil {
			r.Add(diag.Errorf(n.Pos, "%w", err))
		}
	}
}

// text returns a value in the form that [Set] reads.
func (r yamlReader) text(key Key, n *yamldoc.Node) string {
	var items []string
	switch key.Kind {
	case Wholes, Texts:
		for _, item := range n.List() {
			items = append(items, r.Text(item, key.Name))
		}
	case Relations:
		for _, p := range r.Pairs(n, key.Name) {
			items = append(items, p.Key.Text, r.Text(p.Value, "a weight"))
		}
	case Similarities:
		for _, triple := range n.List() {
			if len(triple.Items) != 3 {
				r.Want(triple, "a similarity", "a list such as [red, pink, -0.2]")
			}
			for _, item := range triple.Items {
				items = append(items, r.Text(item, "a similarity"))
			}
		}
	default:
		if !n.IsScalar() || n.IsEmpty() {
			r.Want(n, key.Name, "one value, such as "+key.Value)
		}
		return n.Text
	}
	return JoinList(items)
}

// EncodeYAML returns the keys under prefix whose values are not those in
// base, as ReadYAML reads them.
func EncodeYAML(base, keys []Key, prefix string) *yamldoc.Node {
	group := yamldoc.NewMapping()
	for _, word := range Under(keys, prefix) {
		key, isKey := Find(keys, prefix+word)
		was, _ := Find(base, prefix+word)
		switch under := EncodeYAML(base, keys, prefix+word+"."); {
		case len(under.Pairs) > 0 && isKey && key.Value == "false":
			group.Set(word, under.Set(EnabledKey, yamldoc.NewBool(false)))
		case len(under.Pairs) > 0:
			group.Set(word, under)
		case isKey && key.Value != was.Value:
			group.Set(word, Encode(key))
		}
	}
	return group
}

// Encode returns the value of one key.
func Encode(key Key) *yamldoc.Node {
	number := func(text string) *yamldoc.Node {
		return &yamldoc.Node{Kind: yamldoc.Float, Text: strings.Replace(strings.TrimPrefix(text, "+"), "inf", ".inf", 1)}
	}
	items, _ := SplitList(key.Value) // It is what JoinList wrote, for the kinds that use it.
	list := yamldoc.NewSequence()
	switch key.Kind {
	case OnOff:
		return yamldoc.NewBool(key.Value == "true")
	case Number, Whole:
		return number(key.Value)
	case Wholes:
		for _, item := range items {
			list.Items = append(list.Items, number(item))
		}
	case Texts:
		for _, item := range items {
			list.Items = append(list.Items, yamldoc.NewString(item))
		}
	case Relations:
		list = yamldoc.NewMapping()
		for pair := range slices.Chunk(items, 2) {
			list.Set(pair[0], number(pair[1]))
		}
	case Similarities:
		for t := range slices.Chunk(items, 3) {
			list.Items = append(list.Items, yamldoc.NewSequence(yamldoc.NewString(t[0]), yamldoc.NewString(t[1]), number(t[2])))
		}
	default:
		return yamldoc.NewString(key.Value)
	}
	return list
}
