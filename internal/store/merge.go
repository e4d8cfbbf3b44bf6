package store

import (
	"errors"
	"maps"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// unsent is what this process has added to a node's usage, and a shared store
// does not have yet.
type unsent struct {
	accesses   bla.History
	exact      bool // whether the latest access asked for all to be kept
	associated bool
	// The associations before the first unsent change, and as they were taken.
	before, after assoc.List
}

func (u *Usage) unsentOf(n graph.Node) *unsent {
	if u.unsent == nil {
		u.unsent = map[graph.Node]*unsent{}
	}
	if u.unsent[n] == nil {
		u.unsent[n] = new(unsent)
	}
	return u.unsent[n]
}

func (own *unsent) access(at bla.Time, mode bla.Mode) {
	own.exact = mode == bla.Exact
	h := &own.accesses
	if h.Count == 0 || at < h.Last() {
		*h = own.addTo(bla.History{Count: 1, First: at, Latest: []bla.Time{at}})
		return
	}
	if !own.exact { // The usual case, which soon stops allocating.
		h.Latest = h.Latest[:min(len(h.Latest), bla.Kept-1)]
	}
	h.Count, h.Latest = h.Count+1, slices.Insert(h.Latest, 0, at)
}

func (own *unsent) addTo(h bla.History) bla.History {
	if own.accesses.Count == 0 {
		return h
	}
	if h = h.Merge(own.accesses); !own.exact {
		h.Latest = h.Latest[:min(len(h.Latest), bla.Kept)]
	}
	return h
}

// learnInto moves each association of a list as far as it has moved here.
func (own *unsent) learnInto(list assoc.List, now assoc.List) assoc.List {
	list = list.Clone()
	for i, source := range now.Sources {
		list.Add(source, now.Strengths[i]-own.before.Strength(source))
	}
	for i, source := range own.before.Sources {
		// Two processes that both drop an association must not make it negative.
		if now.Strength(source) == 0 && list.Strength(source) != 0 {
			list.Add(source, -own.before.Strengths[i])
		}
	}
	return list
}

// rebase returns a newer stored entry with the unsent changes laid over it.
func (own *unsent) rebase(stored entry, now assoc.List) entry {
	stored.history = own.addTo(stored.history)
	if own.associated {
		stored.list, own.before = own.learnInto(stored.list, now), stored.list
	}
	return stored
}

// send merges what is unsent into the store. It needs the moving lock.
func (u *Usage) send() error {
	u.mu.Lock()
	taken := u.unsent
	u.unsent = nil
	for n, own := range taken {
		if own.associated {
			own.after = u.tables.list(n)
		}
	}
	u.mu.Unlock()

	nodes := slices.Sorted(maps.Keys(taken))
	err := u.write(len(nodes) > 0, func() (rows []kv.Row, changes []byte, err error) {
		stored, err := u.read(nodes)
		for i, e := range stored {
			n, own := nodes[i], taken[nodes[i]]
			if own.accesses.Count > 0 {
				rows = append(rows, historyOf(n, own.addTo(e.history)))
			}
			if own.associated {
				rows = append(rows, associationsOf(n, own.learnInto(e.list, own.after)))
			}
		}
		return rows, appendNodes([]byte{}, nodes), err
	})
	if errors.Is(err, kv.ErrInDoubt) {
		// To send them again might count them twice.
		u.Lose(err)
		u.unload(nodes)
	} else if err != nil {
		u.takeBack(taken)
	}
	return err
}

// takeBack puts changes that could not be sent before those made since.
func (u *Usage) takeBack(taken map[graph.Node]*unsent) {
	u.mu.Lock()
	defer u.mu.Unlock()
	for n, earlier := range taken {
		own := u.unsentOf(n)
		if own.accesses.Count == 0 {
			own.exact = earlier.exact
		}
		own.accesses = own.addTo(earlier.accesses)
		if earlier.associated {
			own.associated, own.before = true, earlier.before
		}
	}
}

// follow takes in what other processes have sent.
func (u *Usage) follow() error {
	news, err := u.store.backend.Since(kv.Usage, u.state.Load().Version)
	if err != nil || news.Version <= u.state.Load().Version {
		return err
	}
	u.moving.Lock()
	defer u.moving.Unlock()
	return u.catchUp(news)
}

// catchUp has the changed entries read again when they are next needed. It needs
// the moving lock.
func (u *Usage) catchUp(news kv.News) error {
	if news.Version <= u.state.Load().Version {
		return nil
	}
	known := !news.Gap
	for _, changes := range news.Changes {
		nodes, ok := readNodes(nil, changes)
		known = known && ok
		u.unload(nodes)
	}
	if !known {
		for _, marks := range u.marks.All() {
			marks.And(^loaded)
		}
	}
	return u.adopt(news.State)
}

func (u *Usage) unload(nodes []graph.Node) {
	for _, n := range nodes {
		if marks := u.marks.Peek(uint32(n)); marks != nil {
			marks.And(^loaded)
		}
	}
}
