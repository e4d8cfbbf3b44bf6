package program

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/yamldoc"
)

// enabledKey stands for a switch inside the mapping of the settings under it.
// A mapping without it turns the switch on.
const enabledKey = "enabled"

// settingsReader reads nested mappings as settings with dotted keys.
type settingsReader struct {
	*yamldoc.Checker
	keys []settings.Key
	set  func(name, text string) error
}

func readSettings(c *yamldoc.Checker, n *yamldoc.Node, what string, keys []settings.Key, set func(name, text string) error) {
	settingsReader{c, keys, set}.group(n, what, "")
}

func findKey(keys []settings.Key, name string) (settings.Key, bool) {
	i := slices.IndexFunc(keys, func(k settings.Key) bool { return k.Name == name })
	return keys[max(i, 0)], i >= 0
}

// keysUnder returns the next word of each key that starts with prefix.
func keysUnder(keys []settings.Key, prefix string) (words []string) {
	for _, k := range keys {
		if rest, ok := strings.CutPrefix(k.Name, prefix); ok {
			if word, _, _ := strings.Cut(rest, "."); !slices.Contains(words, word) {
				words = append(words, word)
			}
		}
	}
	return words
}

func (r settingsReader) group(n *yamldoc.Node, what, prefix string) {
	if key, ok := findKey(r.keys, strings.TrimSuffix(prefix, ".")); ok {
		enabled := n.Get(enabledKey)
		if enabled == nil {
			enabled = yamldoc.NewBool(true)
		}
		r.value(key, enabled)
	}
	for _, p := range r.Pairs(n, what) {
		name := prefix + p.Key.Text
		key, isKey := findKey(r.keys, name)
		_, switched := findKey(r.keys, strings.TrimSuffix(prefix, "."))
		switch isGroup := keysUnder(r.keys, name+".") != nil; {
		case isGroup && (!isKey || p.Value.Kind == yamldoc.Mapping):
			r.group(p.Value, name, name+".")
		case isKey:
			r.value(key, p.Value)
		case !switched || p.Key.Text != enabledKey:
			r.Unknown(p.Key, what, slices.Values(keysUnder(r.keys, prefix)))
		}
	}
}

func (r settingsReader) value(key settings.Key, n *yamldoc.Node) {
	before := len(r.List)
	text := r.text(key, n)
	if len(r.List) == before {
		if err := r.set(key.Name, text); err != nil {
			r.Add(diag.Errorf(n.Pos, "%w", err))
		}
	}
}

// text returns a value in the form that package settings reads.
func (r settingsReader) text(key settings.Key, n *yamldoc.Node) string {
	var items []string
	switch key.Kind {
	case settings.Wholes:
		for _, item := range n.List() {
			items = append(items, r.Text(item, key.Name))
		}
	case settings.Relations:
		for _, p := range r.Pairs(n, key.Name) {
			items = append(items, p.Key.Text, r.Text(p.Value, "a weight"))
		}
	case settings.Similarities:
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
	return settings.JoinList(items)
}

// encodeSettings returns the keys under prefix whose values are not those in
// base, as readSettings reads them.
func encodeSettings(base, keys []settings.Key, prefix string) *yamldoc.Node {
	group := yamldoc.NewMapping()
	for _, word := range keysUnder(keys, prefix) {
		key, isKey := findKey(keys, prefix+word)
		was, _ := findKey(base, prefix+word)
		switch under := encodeSettings(base, keys, prefix+word+"."); {
		case len(under.Pairs) > 0 && isKey && key.Value == "false":
			group.Set(word, under.Set(enabledKey, yamldoc.NewBool(false)))
		case len(under.Pairs) > 0:
			group.Set(word, under)
		case isKey && key.Value != was.Value:
			group.Set(word, encodeSetting(key))
		}
	}
	return group
}

func encodeSetting(key settings.Key) *yamldoc.Node {
	number := func(text string) *yamldoc.Node {
		return &yamldoc.Node{Kind: yamldoc.Float, Text: strings.Replace(strings.TrimPrefix(text, "+"), "inf", ".inf", 1)}
	}
	items, _ := settings.SplitList(key.Value) // It is what JoinList wrote, for the kinds that use it.
	list := yamldoc.NewSequence()
	switch key.Kind {
	case settings.OnOff:
		return yamldoc.NewBool(key.Value == "true")
	case settings.Number, settings.Whole:
		return number(key.Value)
	case settings.Wholes:
		for _, item := range items {
			list.Items = append(list.Items, number(item))
		}
	case settings.Relations:
		list = yamldoc.NewMapping()
		for pair := range slices.Chunk(items, 2) {
			list.Set(pair[0], number(pair[1]))
		}
	case settings.Similarities:
		for t := range slices.Chunk(items, 3) {
			list.Items = append(list.Items, yamldoc.NewSequence(yamldoc.NewString(t[0]), yamldoc.NewString(t[1]), number(t[2])))
		}
	default:
		return yamldoc.NewString(key.Value)
	}
	return list
}
