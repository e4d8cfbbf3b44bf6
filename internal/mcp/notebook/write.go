package notebook

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format/mcpmemory"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// Entity is something to remember.
type Entity struct {
	Name         string   `json:"name" jsonschema:"A short, stable name, such as Ada Lovelace. Use the same name to add to an entity later."`
	Type         string   `json:"type,omitempty" jsonschema:"What kind of thing it is, such as person, project or preference. Replaces its earlier type."`
	Observations []string `json:"observations,omitempty" jsonschema:"Facts about it, one short self-contained sentence each."`
}

// Relation links two entities.
type Relation struct {
	From     string `json:"from" jsonschema:"The name of the subject."`
	Relation string `json:"relation" jsonschema:"A verb phrase in the active voice, such as works at."`
	To       string `json:"to" jsonschema:"The name of the object."`
}

// Observation is one fact of an entity.
type Observation struct {
	Entity string `json:"entity" jsonschema:"The entity's name."`
	Text   string `json:"text" jsonschema:"The observation, exactly as recall gives it."`
}

// Remember asks to store entities.
type Remember struct {
	Entities []Entity `json:"entities" jsonschema:"The entities to create or add to."`
}

// Relate asks to store relations.
type Relate struct {
	Relations []Relation `json:"relations" jsonschema:"The relations to store."`
}

// Stored is the answer to [Remember] and [Relate].
type Stored struct {
	Created []string `json:"created,omitempty" jsonschema:"Entities that did not exist before. Check that none is a misspelling of one that did."`
	Added   int      `json:"added" jsonschema:"How many observations or relations were new."`
	Known   int      `json:"known" jsonschema:"How many were there already."`
}

// Forget asks to delete things.
type Forget struct {
	Entities     []string      `json:"entities,omitempty" jsonschema:"Names of entities to delete, with all their observations and relations."`
	Observations []Observation `json:"observations,omitempty" jsonschema:"Single observations to delete. Their entities stay."`
	Relations    []Relation    `json:"relations,omitempty" jsonschema:"Single relations to delete. Their entities stay."`
}

// Forgotten is the answer to [Forget].
type Forgotten struct {
	Deleted  int      `json:"deleted"`
	NotFound []string `json:"not_found,omitempty" jsonschema:"What was asked for and is not in the memory."`
}

// writer is a transaction that notes which nodes it changes, for the index.
type writer struct {
	*smem.Tx
	book    *Notebook
	changed map[graph.Node]bool
	used    map[graph.Node]bool
	created map[string]graph.Node // by foldName
	stored  Stored
	gone    Forgotten
}

// write runs one transaction, records a use of each entity that it stored to, and
// returns the writer that committed. A shared store may have run several.
func (b *Notebook) write(change func(*writer)) (w *writer, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	err = b.memory.Update(func(tx *smem.Tx) error {
		if g := tx.Before(); b.index == nil || b.index.of.Version() != g.Version() {
			b.index = newIndex(g)
		}
		w = &writer{Tx: tx, book: b, changed: map[graph.Node]bool{}, used: map[graph.Node]bool{}, created: map[string]graph.Node{}}
		change(w)
		return nil
	})
	if err != nil {
		return &writer{}, err
	}
	return w, b.memory.View(func(g *graph.Snapshot) error {
		if len(w.changed) > 0 && g.Version() == b.index.of.Version()+1 {
			b.index.follow(g, w.changed)
		}
		return b.use(g, slices.Sorted(maps.Keys(w.used))...)
	})
}

// find also sees the transaction's own entities.
func (w *writer) find(name string) graph.Node {
	for _, n := range []graph.Node{w.Find(name), w.book.find(w.Before(), name), w.created[foldName(name)]} {
		if w.Exists(n) {
			return n
		}
	}
	return graph.None
}

// entity finds an entity, or creates it.
func (w *writer) entity(name string) graph.Node {
	name = strings.TrimSpace(name)
	n := w.find(name)
	if n == graph.None {
		n = w.Node(name)
		w.created[foldName(name)], w.changed[n] = n, true
		w.stored.Created = append(w.stored.Created, name)
	}
	w.used[n] = true
	return n
}

func (w *writer) has(n graph.Node, attribute string, v graph.Value) bool {
	return slices.Contains(w.Values(n, attribute), v)
}

func (w *writer) add(n graph.Node, attribute string, v graph.Value) {
	if w.has(n, attribute, v) {
		w.stored.Known++
		return
	}
	w.Add(n, attribute, v)
	w.stored.Added++
	w.changed[n] = true
}

func (w *writer) remove(n graph.Node, attribute string, v graph.Value, what string) {
	if n == graph.None || !w.has(n, attribute, v) {
		w.gone.NotFound = append(w.gone.NotFound, what)
		return
	}
	w.Remove(n, attribute, v)
	w.gone.Deleted++
	w.changed[n] = true
}

// Remember stores all of the entities, or none.
func (b *Notebook) Remember(in Remember) (Stored, error) {
	if err := checkCount("entities", len(in.Entities), 1, maxItems); err != nil {
		return Stored{}, err
	}
	for _, e := range in.Entities {
		if err := e.check(); err != nil {
			return Stored{}, fmt.Errorf("nothing was stored: %w", err)
		}
	}
	w, err := b.write(func(w *writer) {
		for _, e := range in.Entities {
			n := w.entity(e.Name)
			if kind := graph.String(e.Type); e.Type != "" && !w.has(n, mcpmemory.TypeAttribute, kind) {
				w.Set(n, mcpmemory.TypeAttribute, kind)
				w.changed[n] = true
			}
			for _, text := range e.Observations {
				w.add(n, mcpmemory.ObservationAttribute, graph.String(text))
			}
		}
	})
	return w.stored, err
}

func (e Entity) check() error {
	errs := []error{checkText("an entity's name", e.Name, maxNameRunes), checkCount("observations of an entity", len(e.Observations), 0, maxItems)}
	if e.Type != "" {
		errs = append(errs, checkText("an entity's type", e.Type, maxNameRunes))
	}
	for _, text := range e.Observations {
		errs = append(errs, checkText(fmt.Sprintf("an observation of %.40q", e.Name), text, maxTextRunes))
	}
	return cmp.Or(errs...)
}

// Relate stores all of the relations, or none. It creates the entities that they name.
func (b *Notebook) Relate(in Relate) (Stored, error) {
	if err := checkCount("relations", len(in.Relations), 1, maxItems); err != nil {
		return Stored{}, err
	}
	for _, r := range in.Relations {
		err := errors.Join(checkText("from", r.From, maxNameRunes), checkText("relation", r.Relation, maxNameRunes), checkText("to", r.To, maxNameRunes))
		if err != nil {
			return Stored{}, fmt.Errorf("nothing was stored: %w", err)
		}
	}
	w, err := b.write(func(w *writer) {
		for _, r := range in.Relations {
			w.add(w.entity(r.From), r.Relation, graph.To(w.entity(r.To)))
		}
	})
	return w.stored, err
}

// Forget deletes what it finds, and lists the rest.
func (b *Notebook) Forget(in Forget) (Forgotten, error) {
	if err := checkCount("entities, observations or relations", len(in.Entities)+len(in.Observations)+len(in.Relations), 1, maxItems); err != nil {
		return Forgotten{}, err
	}
	w, err := b.write(func(w *writer) {
		for _, o := range in.Observations {
			n := w.find(o.Entity)
			attribute, v := factShownAs(w.Before(), n, o.Text)
			w.remove(n, attribute, v, fmt.Sprintf("%s: %s", clip(o.Entity), clip(o.Text)))
		}
		for _, r := range in.Relations {
			w.remove(w.find(r.From), r.Relation, graph.To(w.find(r.To)), clip(r.From+" "+r.Relation+" "+r.To))
		}
		for _, name := range in.Entities {
			w.deleteEntity(name)
		}
	})
	return w.gone, err
}

func (w *writer) deleteEntity(name string) {
	n := w.find(name)
	if n == graph.None {
		w.gone.NotFound = append(w.gone.NotFound, clip(name))
		return
	}
	for _, l := range w.Before().In(n) {
		w.changed[l.Node] = true
	}
	w.Delete(n)
	w.gone.Deleted++
	w.changed[n] = true
}

// factShownAs returns the constant of n that recall shows as this text.
func factShownAs(g *graph.Snapshot, n graph.Node, text string) (attribute string, v graph.Value) {
	whole, _ := g.Attr(mcpmemory.ObservationAttribute, graph.String(text))
	if attrs := g.Attrs(n); !slices.Contains(attrs, whole) {
		if i := slices.IndexFunc(attrs, func(a graph.Attr) bool { return clip(sentence(g, a)) == text }); i >= 0 {
			return g.Text(attrs[i].Name), g.Value(attrs[i])
		}
	}
	return mcpmemory.ObservationAttribute, graph.String(text)
}
