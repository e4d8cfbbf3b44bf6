package server

import (
	"context"
	"errors"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// scope is the context and settings of a request: a session's, or its own.
type scope struct {
	Session  sessionID     `json:"session,omitempty" jsonschema:"Use this session's context and settings"`
	Context  []sourceRef   `json:"context,omitempty" jsonschema:"Without a session: the sources of activation"`
	Settings settingValues `json:"settings,omitempty" jsonschema:"Without a session: settings for this request"`
	Time     *bla.Time     `json:"time,omitempty" jsonschema:"The time, in place of the memory's clock; a session keeps it until it is given another"`
}

// within calls use with the session that a scope asks for.
func (s *Server) within(ctx context.Context, in *scope, use func(*smem.Session, view) error) error {
	timed := func(one *session, g view) error {
		if in.Time != nil {
			if err := one.memory.SetTime(*in.Time); err != nil {
				return err
			}
		}
		return use(one.memory, g)
	}
	if in.Session != "" {
		if in.Context != nil || in.Settings != nil {
			return invalidf("give a session, or a context and settings, but not both")
		}
		return s.inSession(ctx, in.Session, timed)
	}
	var one *session
	if len(in.Settings) == 0 && in.Time == nil && s.defaults.ACTR.Noise == 0 {
		one = s.spare.Get().(*session)
		defer s.spare.Put(one)
	} else {
		one = s.newSession()
		if err := s.configure(one, in.Settings); err != nil {
			return err
		}
		one.stopLearningCooccurrence()
	}
	return s.view(ctx, func(g view) error {
		if in.Time != nil {
			_ = one.memory.SetTime(*in.Time) // So that sources join at that time; timed reports a bad one.
		}
		if err := one.replaceContext(g, in.Context); err != nil {
			return err
		}
		return timed(one, g)
	})
}

type hit struct {
	node
	Bias      float64 `json:"bias" jsonschema:"What ranks: by default, base_level + spread"`
	BaseLevel float64 `json:"base_level"`
	Spread    float64 `json:"spread"`
	Mismatch  float64 `json:"mismatch,omitempty"`
	Noise     float64 `json:"noise,omitempty"`
	Latency   float64 `json:"latency,omitempty" jsonschema:"In seconds, if actr.latency-factor is set"`
}

func hitOf(h smem.Hit) hit {
	return hit{node{h.Node, h.Name}, finite(h.Bias), finite(h.BaseLevel), finite(h.Spread), finite(h.Mismatch), finite(h.Noise), finite(h.Latency)}
}

type queryRequest struct {
	retrieveRequest
	rankPage
}

type queryResponse struct {
	Results []hit `json:"results" jsonschema:"Best first"`
	notes
	nextPage
}

// withCue calls use with a request's session and the terms of its cue.
func (s *Server) withCue(ctx context.Context, in *retrieveRequest, remarks *notes, use func(*smem.Session, view, []cue.Term) error) error {
	return s.within(ctx, &in.scope, func(one *smem.Session, g view) error {
		terms, err := in.terms(g, remarks)
		if err != nil {
			return err
		}
		return use(one, g, terms)
	})
}

func (s *Server) query(ctx context.Context, in *queryRequest) (out queryResponse, err error) {
	if err := in.settle(); err != nil {
		return out, err
	}
	err = s.withCue(ctx, &in.retrieveRequest, &out.notes, func(one *smem.Session, _ view, terms []cue.Term) error {
		hits, err := one.Top(in.needed(), terms...)
		hits, out.nextPage = cut(hits, in.Cursor, in.Top)
		out.Results = mapped(hits, hitOf)
		return err
	})
	return out, err
}

// mapped is never nil, so that it is an array in JSON.
func mapped[A, B any](list []A, convert func(A) B) []B {
	converted := make([]B, len(list))
	for i, a := range list {
		converted[i] = convert(a)
	}
	return converted
}

type retrieveRequest struct {
	cueFields
	scope
}

type retrieveResponse struct {
	Result  *hit    `json:"result" jsonschema:"Null if nothing matches, or nothing reaches actr.threshold"`
	Latency float64 `json:"latency,omitempty" jsonschema:"Of the retrieval or the failure, if actr.latency-factor is set"`
	notes
}

func (s *Server) retrieve(ctx context.Context, in *retrieveRequest) (out retrieveResponse, err error) {
	err = s.withCue(ctx, in, &out.notes, func(one *smem.Session, _ view, terms []cue.Term) error {
		best, err := one.Retrieve(terms...)
		if out.Latency = finite(best.Latency); errors.Is(err, smem.ErrNoMatch) {
			return nil
		}
		out.Result = new(hitOf(best))
		return err
	})
	return out, err
}

type accessRequest struct {
	Nodes []nodeRef `json:"nodes"`
	scope
}

func (s *Server) access(ctx context.Context, in *accessRequest) (nothing, error) {
	if in.Nodes == nil {
		return nothing{}, invalidf("access needs nodes")
	}
	return nothing{}, s.within(ctx, &in.scope, func(one *smem.Session, g view) error {
		nodes, err := g.findAll("nodes", in.Nodes)
		if err != nil {
			return err
		}
		return one.Access(nodes...)
	})
}

type feedbackRequest struct {
	Right nodeRef   `json:"right,omitempty"`
	Wrong []nodeRef `json:"wrong,omitempty"`
	scope
}

func (s *Server) feedback(ctx context.Context, in *feedbackRequest) (nothing, error) {
	if !in.Right.given() && len(in.Wrong) == 0 {
		return nothing{}, invalidf("feedback needs a right node, or wrong ones")
	}
	return nothing{}, s.within(ctx, &in.scope, func(one *smem.Session, g view) error {
		if len(one.Context()) == 0 {
			return invalidf("feedback associates answers with the context, which is empty")
		}
		wrong, err := g.findAll("wrong", in.Wrong)
		right := graph.None
		if err == nil && in.Right.given() {
			right, err = g.find(in.Right)
		}
		if err != nil {
			return err
		}
		return one.Feedback(right, wrong...)
	})
}
