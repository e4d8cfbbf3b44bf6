// Package recommend ranks the concepts of a memory that are related to some
// seeds, by constrained spreading, and tunes its settings against examples.
//
// It is package spread/constrained with names in place of nodes. A node or a
// relation may be given by an unambiguous local name, and a node by its label.
// Finding those takes a pass over the names, which full names are spared.
// A store of over a million strings that is read on demand is not searched.
package recommend

import (
	"slices"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/spread/constrained"
)

// Seed is a concept that is active from the start.
type Seed struct {
	Name       string
	Activation float64
}

// Request asks for recommendations.
type Request struct {
	Seeds    []Seed
	Avoid    []string // nodes that are never activated
	Settings constrained.Settings
}

// NewRequest returns a request with the default settings, whose seeds have the value 1.
func NewRequest(seeds ...string) Request {
	r := Request{Settings: constrained.DefaultSettings()}
	for _, name := range seeds {
		r.Seeds = append(r.Seeds, Seed{name, 1})
	}
	return r
}

const seedsKey = "seeds"

func (r *Request) table() settings.Table {
	return settings.Recommend(&r.Settings).With(settings.Avoid(&r.Avoid))
}

// Read changes what a YAML or JSON document sets, and leaves the rest. Errors
// call the document file. After an error, r is as it was.
func (r *Request) Read(file string, data []byte) error {
	doc, err := parse(file, data)
	if err != nil {
		return err
	}
	var c yamldoc.Checker
	next, rest := *r, *doc
	if seeds := doc.Get(seedsKey); seeds != nil {
		next.Seeds = readSeeds(&c, seeds)
	}
	rest.Pairs = slices.DeleteFunc(slices.Clone(doc.Pairs), func(p yamldoc.Pair) bool { return p.Key.Text == seedsKey })
	next.table().With(settings.Key{Name: seedsKey}).Read(&c, &rest, "the settings")
	if err := c.Err(); err != nil {
		return err
	}
	*r = next
	return nil
}

func parse(file string, data []byte) (*yamldoc.Node, error) {
	text, err := textio.Decode(file, data)
	if err != nil {
		return nil, err
	}
	return yamldoc.Parse(file, text)
}

// readSeeds reads names, mappings from names to values, or a list of both.
func readSeeds(c *yamldoc.Checker, n *yamldoc.Node) (seeds []Seed) {
	for _, item := range n.List() {
		if item.Kind != yamldoc.Mapping {
			seeds = append(seeds, Seed{c.Text(item, "a seed"), 1})
		}
		for _, p := range item.Pairs {
			before := len(c.List)
			value := c.Float(p.Value, "a seed's value")
			if len(c.List) == before && !(value > 0) {
				c.Want(p.Value, "a seed's value", "above 0")
			}
			seeds = append(seeds, Seed{p.Key.Text, value})
		}
	}
	return seeds
}

// YAML returns the seeds, and the settings that are not the defaults, as
// [Request.Read] reads them. Functions are left out.
func (r Request) YAML() []byte {
	defaults := NewRequest()
	doc := settings.EncodeYAML(defaults.table().Keys, r.table().Keys, "")
	if len(r.Seeds) > 0 {
		seeds := yamldoc.NewSequence()
		for _, s := range r.Seeds {
			item := yamldoc.NewString(s.Name)
			if s.Activation != 1 {
				item = yamldoc.NewMapping().Set(s.Name, yamldoc.NewFloat(s.Activation))
			}
			seeds.Items = append(seeds.Items, item)
		}
		doc.Pairs = append(yamldoc.NewMapping().Set(seedsKey, seeds).Pairs, doc.Pairs...)
	}
	return yamldoc.Encode(doc, 1)
}
