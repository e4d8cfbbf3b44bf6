package graph

import (
	"slices"
	"sync/atomic"

	"github.com/evoke/evoke/internal/paged"
)

// stamps holds the version at which each node's links last changed. All the
// snapshots of a graph share it, and the writer sets it before it publishes.
type stamps struct {
	out, in paged.Array[atomic.Uint64]
	origin  atomic.Uint64 // any links may have changed up to this version
}

// restart returns the relinks of a version whose changes are not known.
func (s *stamps) restart(v Version) relinks {
	s.origin.Store(uint64(v))
	return relinks{stamps: s, since: v}
}

// relinks tells caches what is stale. It stands in for a reverse map from nodes
// to the cached walks that read them: a write costs the same however many there
// are, and each walk is checked only if it is used again.
type relinks struct {
	stamps   *stamps
	since    Version   // nodes has every change after this version
	nodes    []Node    // the latest nodes whose links changed
	versions []Version // when each of those did
}

// after returns r with the edits of a change.
func (r relinks) after(c *Change) relinks {
	for i := range c.Edits {
		r.note(c.Edits[i].Node, c.Edits[i].Parts(), c.Version)
	}
	return r
}

func (r *relinks) note(n Node, changed Parts, v Version) {
	const remembered = 256
	if changed&PartOut != 0 {
		r.stamps.out.At(uint32(n)).Store(uint64(v))
	}
	if changed&PartIn != 0 {
		r.stamps.in.At(uint32(n)).Store(uint64(v))
	}
	if changed&(PartOut|PartIn) != 0 {
		r.nodes, r.versions = append(r.nodes, n), append(r.versions, v)
	}
	if len(r.nodes) > remembered {
		r.since, r.nodes, r.versions = r.versions[0], r.nodes[1:], r.versions[1:]
	}
}

// OutChanged reports whether the links from any of the nodes may differ between
// s and the snapshot of the same graph that has the other version.
func (s *Snapshot) OutChanged(nodes []Node, other Version) bool {
	return other != s.version && s.relinks.stamps.after(&s.relinks.stamps.out, nodes, min(other, s.version))
}

// InChanged is like [Snapshot.OutChanged], for the links to the nodes.
func (s *Snapshot) InChanged(nodes []Node, other Version) bool {
	return other != s.version && s.relinks.stamps.after(&s.relinks.stamps.in, nodes, min(other, s.version))
}

func (s *stamps) after(stamps *paged.Array[atomic.Uint64], nodes []Node, v Version) bool {
	if v < Version(s.origin.Load()) {
		return true
	}
	for _, n := range nodes {
		if stamp := stamps.Peek(uint32(n)); stamp != nil && Version(stamp.Load()) > v {
			return true
		}
	}
	return false
}

// Relinked returns the nodes whose links, out or in, have changed since an
// earlier version. It reports false if there are too many to remember.
func (s *Snapshot) Relinked(since Version) ([]Node, bool) {
	if since < s.relinks.since || since > s.version {
		return nil, false
	}
	first, _ := slices.BinarySearch(s.relinks.versions, since+1)
	return slices.Clip(s.relinks.nodes[first:]), true
}

// Follows reports whether s is earlier itself, or a later snapshot of the same
// graph. Only then do their nodes, symbols and versions mean the same.
func (s *Snapshot) Follows(earlier *Snapshot) bool {
	return s.relinks.stamps == earlier.relinks.stamps && s.version >= earlier.version
}
