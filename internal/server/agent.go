package server

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// What an inspection keeps, and runs at once.
const (
	keptRetrievals  = 100
	keptOutputBytes = 64 << 10
	maxStepCount    = 1_000_000
)

// Inspection is an agent that a browser steps. The zero Inspection is ready: make
// the agent with its Options, and then call Server.
type Inspection struct {
	mu         sync.Mutex
	agent      *agent.Agent
	failure    error // that ended the agent's run
	output     transcript
	retrievals []pastRetrieval     // the latest last
	retrieved  int                 // how many there have been
	fresh      map[wm.Element]bool // added by the latest step
}

// pastRetrieval keeps the facts of its time, so that its paths can be found when
// somebody asks.
type pastRetrieval struct {
	agent.Retrieval
	number   int
	decision uint64
	facts    *graph.Snapshot
}

// transcript keeps the end of what is written to it.
type transcript struct{ text []byte }

func (t *transcript) Write(text []byte) (int, error) {
	t.text = append(t.text, text...)
	t.text = t.text[max(0, len(t.text)-keptOutputBytes):]
	return len(text), nil
}

func (t *transcript) String() string { return strings.ToValidUTF8(string(t.text), "") }

// Options returns those with which the agent must be made.
func (in *Inspection) Options() []agent.Option {
	return []agent.Option{agent.WithExplanations(), agent.WithWriter(&in.output)}
}

// Server returns a server of the agent and its memory, which only the agent may
// change. From then on, the caller may run the agent only before it serves.
func (in *Inspection) Server(a *agent.Agent, config Config) (*Server, error) {
	in.agent, in.fresh = a, map[wm.Element]bool{}
	a.Attach(agent.Hooks{Retrieved: in.noteRetrieval, Changed: in.noteChange})
	if err := a.Memory().Configure(a.Session().Settings()); err != nil {
		return nil, err
	}
	config.ReadOnly = true
	s := New(a.Memory(), config)
	s.hasAgent = true
	s.add(
		operation("get_agent", "GET /v1/agent", "Read the agent's states, operators, context and output", in.getAgent),
		operation("step_agent", "POST /v1/agent/step", "Run the agent a little further", in.step),
		operation("list_elements", "GET /v1/agent/elements", "List its working memory", in.listElements),
		operation("get_retrieval", "GET /v1/agent/retrieval", "Explain one of its latest retrievals", in.getRetrieval),
	)
	return s, nil
}

func (in *Inspection) noteRetrieval(r agent.Retrieval) {
	in.retrieved++
	past := pastRetrieval{Retrieval: r, number: in.retrieved, decision: in.agent.Result().Decisions}
	_ = in.agent.Memory().View(func(g *graph.Snapshot) error { past.facts = g; return nil }) // It reads nothing, so it cannot fail.
	in.retrievals = append(in.retrievals[max(0, len(in.retrievals)+1-keptRetrievals):], past)
}

func (in *Inspection) noteChange(c wm.Change) {
	if c.Added {
		in.fresh[c.Element] = true
	} else {
		delete(in.fresh, c.Element)
	}
}

// unit is how far one step goes.
type unit string

const (
	unitPhase     unit = "phase"
	unitDecision  unit = "decision"
	unitRetrieval unit = "retrieval"
)

var units = []unit{unitPhase, unitDecision, unitRetrieval}

type stepRequest struct {
	Unit  unit `json:"unit,omitempty" jsonschema:"By default, decision"`
	Count int  `json:"count,omitempty" jsonschema:"By default, 1. The agent stops sooner if it halts, pauses or is idle, or the request's time is up"`
}

func (in *Inspection) step(ctx context.Context, request *stepRequest) (agentResponse, error) {
	by, count := cmp.Or(request.Unit, unitDecision), cmp.Or(request.Count, 1)
	if !slices.Contains(units, by) {
		return agentResponse{}, notOneOf("unit", by, units)
	}
	if count < 0 || count > maxStepCount {
		return agentResponse{}, invalidf("count must be from 1 to %d", maxStepCount)
	}
	in.advance(ctx, by, count)
	return in.getAgent(ctx, nil)
}

func (in *Inspection) advance(ctx context.Context, by unit, count int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	clear(in.fresh)
	step := in.agent.StepPhase
	if by == unitDecision {
		step = in.agent.Step
	}
	for done, before := 0, in.retrieved; done < count && ctx.Err() == nil; {
		if in.failure = step(); in.failure != nil || in.agent.Result().Stop != agent.Running {
			return
		}
		if done++; by == unitRetrieval {
			done = in.retrieved - before
		}
	}
}

type getRetrievalRequest struct {
	Number int `json:"number"`
}

func (in *Inspection) getRetrieval(ctx context.Context, request *getRetrievalRequest) (out explainResponse, err error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	i := slices.IndexFunc(in.retrievals, func(r pastRetrieval) bool { return r.number == request.Number })
	if i < 0 {
		return out, invalidf("there is no retrieval %d; only the latest %d are kept", request.Number, keptRetrievals)
	}
	past := in.retrievals[i]
	out.Results = candidatesOf(ctx, past.facts, past.Candidates, in.agent.Session().Settings().Traversal)
	return out, ctx.Err()
}
