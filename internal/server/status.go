package server

import (
	"context"

	"github.com/evoke/evoke/smem/graph"
)

type healthResponse struct {
	Status string `json:"status" jsonschema:"Always ok"`
}

func (s *Server) health(context.Context, *nothing) (healthResponse, error) {
	return healthResponse{"ok"}, nil
}

func (s *Server) sync(context.Context, *nothing) (nothing, error) { return nothing{}, s.memory.Sync() }

type statsResponse struct {
	Title    string `json:"title"`
	Nodes    int    `json:"nodes"`
	Links    int    `json:"links"`
	Sessions int    `json:"sessions"`
	ReadOnly bool   `json:"read_only"`
	Agent    bool   `json:"agent" jsonschema:"An agent is being inspected"`
	Limits   struct {
		BodyBytes      int64   `json:"body_bytes"`
		Sessions       int     `json:"sessions"`
		IdleSeconds    float64 `json:"idle_seconds"`
		TimeoutSeconds float64 `json:"timeout_seconds"`
	} `json:"limits"`
}

func (s *Server) stats(context.Context, *nothing) (out statsResponse, err error) {
	c := &s.config
	out.Title, out.Sessions, out.ReadOnly, out.Agent = c.Title, s.sessions.dropIdle(), c.ReadOnly, s.hasAgent
	out.Limits.BodyBytes, out.Limits.Sessions = c.Limits.BodyBytes, c.Limits.Sessions
	out.Limits.IdleSeconds, out.Limits.TimeoutSeconds = c.Limits.Idle.Seconds(), c.Limits.Timeout.Seconds()
	err = s.memory.View(func(g *graph.Snapshot) error {
		out.Nodes, out.Links = g.Size().Nodes, g.Size().Links
		return nil
	})
	return out, err
}
