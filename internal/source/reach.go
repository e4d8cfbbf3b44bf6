package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/cue/marker"
	"github.com/evoke/evoke/smem/graph"
)

// Reach is a NODE and the relations to follow to or from it, as users type them.
type Reach struct {
	Node    string
	Via     []string // "^name" goes against the links
	Negated bool
}

// PairVia gives each of the reaches its RELATION[,RELATION] list: the one in the
// same place, or the only one.
func PairVia(reaches []Reach, lists []string) error {
	switch {
	case len(lists) == 0 && len(reaches) > 0:
		return errors.New("say which relations to follow, with --via RELATION[,RELATION]")
	case len(lists) != len(reaches) && (len(lists) != 1 || len(reaches) == 0):
		return fmt.Errorf("give one --via for each node, or one for all, with commas between relations; found %d nodes and %d --via", len(reaches), len(lists))
	}
	for i := range reaches {
		list := lists[min(i, len(lists)-1)]
		if reaches[i].Via = SplitVia(list); slices.Contains(reaches[i].Via, "") {
			return fmt.Errorf("--via %q has an empty relation", list)
		}
	}
	return nil
}

// SplitVia splits RELATION[,RELATION].
func SplitVia(list string) []string {
	relations := strings.Split(list, ",")
	for i := range relations {
		relations[i] = strings.TrimSpace(relations[i])
	}
	return relations
}

// Steps returns the steps that users mean by some relations.
func Steps(g *graph.Snapshot, relations []string) ([]marker.Step, error) {
	steps, errs := marker.Via(relations...), make([]error, len(relations))
	for i := range steps {
		steps[i].Relation, errs[i] = Attribute(g, steps[i].Relation)
	}
	return steps, errors.Join(errs...)
}

// Propagation returns r as a propagation from its node.
func (r Reach) Propagation(g *graph.Snapshot) (marker.Propagation, error) {
	from, nodeErr := Node(g, r.Node)
	via, err := Steps(g, r.Via)
	return marker.Propagation{From: from, Via: via}, errors.Join(nodeErr, err)
}
