package server

import (
	"cmp"
	"crypto/rand"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// sessionID is random, so that an id from before a restart names nothing.
type sessionID string

// session is a caller's [smem.Session]. Its requests take turns.
type session struct {
	id       sessionID
	serial   int
	lastUsed time.Time // guarded by the table

	turn      sync.Mutex
	memory    *smem.Session
	strengths map[graph.Node]float64 // the context, as the caller gave it
	stepLimit int                    // its spreading.limit
}

// sessionTable holds the open sessions.
type sessionTable struct {
	limits Limits
	now    func() time.Time

	mu     sync.Mutex
	byID   map[sessionID]*session
	serial int
}

func (t *sessionTable) add(s *session) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.byID) >= t.limits.Sessions {
		maps.DeleteFunc(t.byID, t.isIdle)
	}
	if len(t.byID) >= t.limits.Sessions {
		return failf(codeSessionsFull, "the limit of %d sessions is reached; delete one, or query without a session", t.limits.Sessions)
	}
	t.serial++
	s.id, s.serial, s.lastUsed = sessionID(rand.Text()), t.serial, t.now()
	t.byID[s.id] = s
	return nil
}

// use returns a session, and starts its idle time again.
func (t *sessionTable) use(id sessionID) (*session, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := t.byID[id]
	if s == nil || t.isIdle(id, s) {
		return nil, failf(codeNoSession, "there is no session %q; a session ends after %v without use", id, t.limits.Idle)
	}
	s.lastUsed = t.now()
	return s, nil
}

func (t *sessionTable) remove(id sessionID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.byID, id)
}

func (t *sessionTable) isIdle(_ sessionID, s *session) bool {
	return t.now().Sub(s.lastUsed) > t.limits.Idle
}

// dropIdle ends the sessions that have gone unused, and counts the rest.
func (t *sessionTable) dropIdle() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	maps.DeleteFunc(t.byID, t.isIdle)
	return len(t.byID)
}

type sessionSummary struct {
	Session     sessionID `json:"session"`
	IdleSeconds float64   `json:"idle_seconds"`
	serial      int
}

// from lists the sessions, oldest first, from a serial number on.
func (t *sessionTable) from(serial int) []sessionSummary {
	t.mu.Lock()
	defer t.mu.Unlock()
	list := []sessionSummary{}
	for id, s := range t.byID {
		if s.serial >= serial && !t.isIdle(id, s) {
			list = append(list, sessionSummary{id, t.now().Sub(s.lastUsed).Seconds(), s.serial})
		}
	}
	slices.SortFunc(list, func(a, b sessionSummary) int { return cmp.Compare(a.serial, b.serial) })
	return list
}
