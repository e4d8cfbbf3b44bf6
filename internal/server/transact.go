package server

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// verb is what an operation of a transaction does.
type verb string

const (
	verbAdd     verb = "add"
	verbSet     verb = "set"
	verbRemove  verb = "remove"
	verbClear   verb = "clear"
	verbDelete  verb = "delete"
	verbRequire verb = "require"
)

var verbs = []verb{verbAdd, verbSet, verbRemove, verbClear, verbDelete, verbRequire}

type edit struct {
	Op    verb    `json:"op" jsonschema:"add and set create nodes that they name; set replaces the values of each attribute given; require fails the transaction unless the node has these facts"`
	Node  nodeRef `json:"node,omitempty" jsonschema:"Left out, add makes a node without a name"`
	Facts facts   `json:"facts,omitempty"`
}

type transactRequest struct {
	Operations []edit `json:"operations"`
}

type transactResponse struct {
	Nodes []graph.Node `json:"nodes" jsonschema:"The id of each operation's node"`
}

func (s *Server) transact(ctx context.Context, in *transactRequest) (out transactResponse, err error) {
	if in.Operations == nil {
		return out, invalidf("a transaction needs operations")
	}
	if err := atMost("operations", len(in.Operations), maxOperations); err != nil {
		return out, err
	}
	out.Nodes = make([]graph.Node, len(in.Operations))
	err = s.memory.Update(func(tx *smem.Tx) (err error) {
		for i := range in.Operations {
			if out.Nodes[i], err = in.Operations[i].apply(ctx, tx); err != nil {
				return fmt.Errorf("operations[%d]: %w", i, err)
			}
		}
		return ctx.Err()
	})
	return out, err
}

func (e *edit) apply(ctx context.Context, tx *smem.Tx) (graph.Node, error) {
	if err := cmp.Or(ctx.Err(), e.check()); err != nil {
		return graph.None, err
	}
	find := func(r nodeRef) (graph.Node, error) { return e.find(tx, r) }
	n, err := find(e.Node)
	if err != nil {
		return n, err
	}
	switch e.Op {
	case verbClear:
		tx.Clear(n)
	case verbDelete:
		tx.Delete(n)
	}
	for _, a := range e.Facts {
		if err := cmp.Or(ctx.Err(), atMost("values of one attribute", len(a.values), maxOperations)); err != nil {
			return n, err
		}
		values := make([]graph.Value, len(a.values))
		for i, v := range a.values {
			if values[i], err = v.resolve(find); err != nil {
				return n, err
			}
		}
		if err := e.applyTo(tx, n, a, values); err != nil {
			return n, err
		}
	}
	return n, tx.Err()
}

func (e *edit) check() error {
	switch {
	case !slices.Contains(verbs, e.Op):
		return notOneOf("op", e.Op, verbs)
	case !e.Node.given() && e.Op != verbAdd:
		return invalidf("%s needs a node", e.Op)
	case len(e.Facts) > 0 && (e.Op == verbClear || e.Op == verbDelete):
		return invalidf("%s takes no facts; to take some away, use remove", e.Op)
	}
	return nil
}

// find takes names exactly as they are written: a write must not land on a node
// that merely has a similar label.
func (e *edit) find(tx *smem.Tx, r nodeRef) (graph.Node, error) {
	n := r.id
	if n == graph.None && (e.Op == verbAdd || e.Op == verbSet) {
		return tx.Node(r.name), nil
	} else if n == graph.None {
		n = tx.Find(r.name)
	}
	switch {
	case tx.Exists(n):
		return n, nil
	case e.Op == verbRequire:
		return n, failf(codeConflict, "the required node %s does not exist", r)
	}
	return n, failf(codeNoNode, "there is no node %s", r)
}

func (e *edit) applyTo(tx *smem.Tx, n graph.Node, a attribute, values []graph.Value) error {
	switch e.Op {
	case verbRequire:
		return requireValues(tx.Values(n, a.name), a.name, values)
	case verbRemove:
		for _, v := range values {
			tx.Remove(n, a.name, v)
		}
		return nil
	case verbSet:
		tx.Set(n, a.name, values...)
	}
	for i, v := range values {
		if weight := a.values[i].weight; weight != nil {
			tx.LinkWeighted(n, a.name, v.Node(), *weight)
		} else {
			tx.Add(n, a.name, v)
		}
	}
	return nil
}

// requireValues fails unless every wanted value is there. Wanting none means that there
// must be none.
func requireValues(have []graph.Value, attribute string, wanted []graph.Value) error {
	if len(wanted) == 0 && len(have) > 0 {
		return failf(codeConflict, "the node already has a value of %q", attribute)
	}
	for _, v := range wanted {
		if !slices.Contains(have, v) {
			return failf(codeConflict, "the node's %q is not %s", attribute, v)
		}
	}
	return nil
}
