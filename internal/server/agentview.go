package server

import (
	"context"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

type agentResponse struct {
	Decisions  uint64             `json:"decisions"`
	Phase      string             `json:"phase" jsonschema:"The one that runs next"`
	Stop       string             `json:"stop" jsonschema:"running, halted, idle or paused"`
	Outcome    string             `json:"outcome,omitempty"`
	Failure    string             `json:"failure,omitempty" jsonschema:"The error after which the agent can run no more"`
	States     []agentState       `json:"states" jsonschema:"From the top state down"`
	Context    []described        `json:"context"`
	Retrievals []retrievalSummary `json:"retrievals" jsonschema:"The latest 100, the latest first"`
	Output     string             `json:"output" jsonschema:"The last 64 KiB that its rules wrote"`
}

type agentState struct {
	ID        string     `json:"id"`
	Impasse   string     `json:"impasse,omitempty"`
	Operators []operator `json:"operators" jsonschema:"The first 100 of those proposed"`
}

type operator struct {
	ID          string   `json:"id"`
	Name        string   `json:"name"`
	Selected    bool     `json:"selected"`
	Verdict     string   `json:"verdict" jsonschema:"What its preferences make of it now"`
	Preferences []string `json:"preferences" jsonschema:"Each with the rule that gives it"`
}

type retrievalSummary struct {
	Number   int    `json:"number"`
	Decision uint64 `json:"decision"`
	Query    bool   `json:"query" jsonschema:"False if the agent asked for a known node"`
	Cue      string `json:"cue"`
	Answer   *node  `json:"answer"`
}

func (in *Inspection) getAgent(context.Context, *nothing) (out agentResponse, err error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	result, engine := in.agent.Result(), in.agent.Engine()
	out = agentResponse{
		Decisions: result.Decisions, Phase: engine.Status().Phase.String(), Stop: result.Stop.String(), Outcome: result.Outcome.String(),
		Retrievals: mapped(in.retrievals, pastRetrieval.summary), Output: in.output.String(),
	}
	slices.Reverse(out.Retrievals)
	if in.failure != nil {
		out.Failure = in.failure.Error()
	}
	for i, state := range engine.States() {
		out.States = append(out.States, stateOf(state, engine.Candidates(i+1)))
	}
	err = in.agent.Memory().View(func(g *graph.Snapshot) error {
		sources := slices.DeleteFunc(in.agent.Session().Context(), func(n graph.Node) bool { return !g.Exists(n) })
		out.Context = mapped(sources[:min(len(sources), maxContext)], func(n graph.Node) described { return describeNode(g, n) })
		return nil
	})
	return out, err
}

func (r pastRetrieval) summary() retrievalSummary {
	summary := retrievalSummary{r.number, r.decision, r.Query, r.Cue, nil}
	if r.Hit.Node != graph.None {
		summary.Answer = &node{r.Hit.Node, r.Hit.Name}
	}
	return summary
}

func stateOf(state decision.State, candidates []decision.Candidate) agentState {
	const mostOperators = 100
	out := agentState{ID: state.ID.String()}
	if state.Impasse != decision.NoImpasse {
		out.Impasse = state.Impasse.String()
	}
	out.Operators = mapped(candidates[:min(len(candidates), mostOperators)], func(c decision.Candidate) operator {
		return operator{c.Operator.String(), textOf(c.Name), c.Operator == state.Operator, c.Verdict.String(), mapped(c.Preferences, preferenceText)}
	})
	if !state.Operator.IsZero() && !slices.ContainsFunc(out.Operators, func(o operator) bool { return o.Selected }) {
		out.Operators = append(out.Operators, operator{ID: state.Operator.String(), Name: textOf(state.Name), Selected: true, Preferences: []string{}})
	}
	return out
}

func preferenceText(p decision.Preference) string {
	text := strings.TrimSpace(p.Kind.String() + " " + textOf(p.Referent))
	if p.Rule != nil {
		text += " (" + p.Rule.Name + ")"
	}
	return text
}

func textOf(v wm.Value) string {
	if v.IsZero() {
		return ""
	}
	return v.String()
}

type element struct {
	ID         string   `json:"id"`
	Attribute  string   `json:"attribute"`
	Value      string   `json:"value"`
	Kind       string   `json:"kind" jsonschema:"Of the value"`
	Node       string   `json:"node,omitempty" jsonschema:"The long-term node of which the value is an instance"`
	Proposal   bool     `json:"proposal,omitempty"`
	Rule       string   `json:"rule,omitempty" jsonschema:"The rule that made it"`
	Activation *float64 `json:"activation,omitempty"`
	Fresh      bool     `json:"fresh,omitempty" jsonschema:"The latest step added it"`
}

type listElementsRequest struct {
	Search string `json:"search,omitempty" jsonschema:"Only elements with this text, in any case"`
	page
}

type elementList struct {
	Elements []element `json:"elements" jsonschema:"Oldest first"`
	Total    int       `json:"total"`
	nextPage
}

func (in *Inspection) listElements(_ context.Context, request *listElementsRequest) (out elementList, err error) {
	if err := request.settle(); err != nil {
		return out, err
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	all := in.agent.Engine().Facts(wm.Value{})
	if wanted := strings.ToLower(request.Search); wanted != "" {
		all = slices.DeleteFunc(all, func(f decision.Fact) bool { return !strings.Contains(strings.ToLower(f.String()), wanted) })
	}
	out.Total = len(all)
	all, out.nextPage = cut(all, request.Cursor, request.Limit)
	err = in.agent.Memory().View(func(g *graph.Snapshot) error {
		out.Elements = mapped(all, func(f decision.Fact) element { return in.elementOf(g, f) })
		return nil
	})
	return out, err
}

func (in *Inspection) elementOf(g *graph.Snapshot, f decision.Fact) element {
	e := element{
		ID: f.ID.String(), Attribute: f.Attr.String(), Value: f.Value.String(), Kind: f.Value.Kind().String(),
		Proposal: f.Acceptable, Fresh: in.fresh[f.Element],
	}
	if n := in.agent.Node(f.Value); n != graph.None {
		e.Node = format.Label(g, n)
	}
	if f.Rule != nil {
		e.Rule = f.Rule.Name
	}
	if f.Activation != nil {
		e.Activation = new(finite(*f.Activation))
	}
	return e
}
