package decision

import "github.com/evoke/evoke/wm"

// A condition that no state leads to cannot wait on one object. If a network has
// any, the engine keeps a second memory with a single object, which stands for
// all the others: its slots count their elements and hold those watchers.

func (e *Engine) everywhere(attr wm.Value, acceptable bool) *slot {
	return e.everything.Slot(e.everything.Anchor(), attr, acceptable)
}

// joinEverything is the part of activate for an unconnected join.
func (e *Engine) joinEverything(w *watcher, t *token, j *join) {
	attr := j.attribute(t)
	if attr.IsZero() {
		e.wait(w, &e.everything.Anchor().Data.watchers, t, j)
		for o := range e.memory.Objects {
			e.joinObject(t, j, o)
		}
		return
	}
	all := e.everywhere(attr, j.acceptable)
	if e.wait(w, &all.Data.watchers, t, j); all.Data.elements == 0 {
		return
	}
	for o := range e.memory.Objects {
		if s := o.Slot(attr, j.acceptable); s != nil {
			e.joinSlot(t, j, s)
		}
	}
}

// announceEverywhere is the part of announce for unconnected joins.
func (e *Engine) announceEverywhere(el *entry) {
	all := e.everywhere(el.Attr, el.Acceptable)
	if all.Data.elements++; el.Object() == e.memory.Anchor() {
		return
	}
	for _, list := range [...]**watcher{&all.Data.watchers, &e.everything.Anchor().Data.watchers} {
		for w := *list; w != nil; w = w.next {
			if w.tick != e.tick && w.join.acceptable == el.Acceptable {
				e.offer(w.token, w.join, el)
			}
		}
	}
}
