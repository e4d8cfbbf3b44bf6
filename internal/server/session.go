package server

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/smem/graph"
)

// sourceRef is a node of a context: a nodeRef, or {"node": ..., "strength": ...}.
type sourceRef struct {
	node     nodeRef
	strength float64
}

func (s *sourceRef) UnmarshalJSON(text []byte) error {
	s.strength = 1
	if text[0] != '{' {
		return s.node.UnmarshalJSON(text)
	}
	return decodeJSON(text, &struct {
		Node     *nodeRef `json:"node"`
		Strength *float64 `json:"strength"`
	}{&s.node, &s.strength})
}

type weightedNode struct {
	node
	Strength float64 `json:"strength"`
}

type sessionResponse struct {
	Session  sessionID         `json:"session"`
	Context  []weightedNode    `json:"context"`
	Settings map[string]string `json:"settings" jsonschema:"Those that differ from the server's"`
}

type sessionRequest struct {
	Session sessionID `json:"session"`
}

func (s *Server) newSession() *session {
	return &session{memory: s.memory.NewSession(), strengths: map[graph.Node]float64{}, stepLimit: s.defaults.Traversal.Limit}
}

// newPassingSession returns a session for one request. Its context is only a
// question, so it teaches the memory nothing about what occurs together.
func (s *Server) newPassingSession() *session {
	one := s.newSession()
	one.stopLearningCooccurrence()
	return one
}

func (one *session) stopLearningCooccurrence() {
	if set := one.memory.Settings(); set.Learning.Cooccurrence > 0 {
		set.Learning.Cooccurrence = 0
		_ = one.memory.Configure(set) // Valid settings stay valid with a rate of 0.
	}
}

// inSession runs use on a session when its turn comes, with the facts as of then.
func (s *Server) inSession(ctx context.Context, id sessionID, use func(*session, view) error) error {
	one, err := s.sessions.use(id)
	if err != nil {
		return err
	}
	one.turn.Lock()
	defer one.turn.Unlock()
	return s.view(ctx, func(g view) error { return use(one, g) })
}

// changeSession makes a change, and returns the session as it then is.
func (s *Server) changeSession(ctx context.Context, id sessionID, change func(*session, view) error) (out sessionResponse, err error) {
	err = s.inSession(ctx, id, func(one *session, g view) error {
		if err := change(one, g); err != nil {
			return err
		}
		out = sessionResponse{id, []weightedNode{}, map[string]string{}}
		for _, n := range slices.Sorted(maps.Keys(one.strengths)) {
			if g.Exists(n) {
				out.Context = append(out.Context, weightedNode{nodeOf(g.Snapshot, n), one.strengths[n]})
			}
		}
		for _, key := range settings.Changed(s.defaults, one.memory.Settings()) {
			if !isServerSetting(key.Name) {
				out.Settings[key.Name] = key.Value
			}
		}
		return nil
	})
	return out, err
}

// move takes nodes out of the context and puts others in, or does neither.
func (one *session) move(g view, release []graph.Node, attend []sourceRef) error {
	if err := atMost("nodes in a context", len(attend), maxContext); err != nil {
		return err
	}
	next := maps.Clone(one.strengths)
	maps.DeleteFunc(next, func(n graph.Node, _ float64) bool { return !g.Exists(n) })
	for _, n := range release {
		delete(next, n)
	}
	nodes := make([]graph.Node, len(attend))
	for i, a := range attend {
		var err error
		if nodes[i], err = g.find(a.node); err != nil {
			return fmt.Errorf("context: %w", err)
		}
		if a.strength < 0 || a.strength > 1000 {
			return invalidf("context: a strength must be from 0 to 1000, not %g", a.strength)
		}
		next[nodes[i]] = a.strength
	}
	if err := checkWork(len(next), one.stepLimit); err != nil {
		return err
	}
	for n := range one.strengths {
		if _, stays := next[n]; !stays {
			one.memory.Release(n)
		}
	}
	one.strengths = next
	for _, n := range nodes {
		if err := one.memory.SetStrength(n, next[n]); err != nil {
			return err
		}
		one.memory.Attend(n) // A source that is named again is fresh again.
	}
	return nil
}

func (one *session) replaceContext(g view, sources []sourceRef) error {
	return one.move(g, one.memory.Context(), sources)
}

// checkWork bounds the spreading that one query can ask for. One source is always
// allowed under the server's own limit.
func checkWork(sources, stepLimit int) error {
	if err := atMost("nodes in a context", sources, maxContext); err != nil {
		return err
	}
	return atMost("nodes in the context × spreading.limit", max(1, sources)*min(stepLimit, maxSteps), maxSteps)
}

type createSessionRequest struct {
	Context  []sourceRef   `json:"context,omitempty"`
	Settings settingValues `json:"settings,omitempty"`
}

func (s *Server) createSession(ctx context.Context, in *createSessionRequest) (sessionResponse, error) {
	one := s.newSession()
	if err := s.configure(one, in.Settings); err != nil {
		return sessionResponse{}, err
	}
	if err := s.sessions.add(one); err != nil {
		return sessionResponse{}, err
	}
	out, err := s.setContext(ctx, &setContextRequest{one.id, in.Context})
	if err != nil {
		s.sessions.remove(one.id)
	}
	return out, err
}

func (s *Server) getSession(ctx context.Context, in *sessionRequest) (sessionResponse, error) {
	return s.changeSession(ctx, in.Session, func(*session, view) error { return nil })
}

func (s *Server) deleteSession(_ context.Context, in *sessionRequest) (nothing, error) {
	_, err := s.sessions.use(in.Session)
	s.sessions.remove(in.Session)
	return nothing{}, err
}

type configureSessionRequest struct {
	Session  sessionID     `json:"session"`
	Settings settingValues `json:"settings"`
}

func (s *Server) configureSession(ctx context.Context, in *configureSessionRequest) (sessionResponse, error) {
	return s.changeSession(ctx, in.Session, func(one *session, _ view) error { return s.configure(one, in.Settings) })
}

type setContextRequest struct {
	Session sessionID   `json:"session"`
	Context []sourceRef `json:"context"`
}

func (s *Server) setContext(ctx context.Context, in *setContextRequest) (sessionResponse, error) {
	return s.changeSession(ctx, in.Session, func(one *session, g view) error { return one.replaceContext(g, in.Context) })
}

type changeContextRequest struct {
	Session sessionID   `json:"session"`
	Release []nodeRef   `json:"release,omitempty"`
	Attend  []sourceRef `json:"attend,omitempty"`
}

func (s *Server) changeContext(ctx context.Context, in *changeContextRequest) (sessionResponse, error) {
	return s.changeSession(ctx, in.Session, func(one *session, g view) error {
		release, err := g.findAll("release", in.Release)
		if err != nil {
			return err
		}
		return one.move(g, release, in.Attend)
	})
}

type sessionList struct {
	Sessions []sessionSummary `json:"sessions"`
	nextPage
}

func (s *Server) listSessions(_ context.Context, in *page) (out sessionList, err error) {
	if err := in.settle(); err != nil {
		return out, err
	}
	if out.Sessions = s.sessions.from(in.Cursor); len(out.Sessions) > in.Limit {
		out.Sessions, out.Next = out.Sessions[:in.Limit], out.Sessions[in.Limit].serial
	}
	return out, nil
}
