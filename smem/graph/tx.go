package graph

import (
	"cmp"
	"slices"
	"strings"
)

// Tx is a transaction. It sees its own writes, and nobody else does until it
// commits. It is for one goroutine, and must not be used after it ends.
//
// A step that fails, such as a link to a node that does not exist, makes the
// whole transaction fail with that error, so steps need no checks of their own.
type Tx struct {
	from     *Snapshot
	size     Size
	drafts   map[Node]*draft
	named    map[Symbol]Node
	symbols  map[string]Symbol
	newTexts []string
	err      error
}

func newTx(from *Snapshot) *Tx { return &Tx{from: from, size: from.size} }

// close makes later use harmless: committed records are shared with readers.
func (tx *Tx) close() { *tx = Tx{from: emptyGraph} }

var emptyGraph = New(nil, 0).Snapshot()

// Err returns the error of the first step that failed, or nil.
func (tx *Tx) Err() error { return tx.err }

// Before returns the graph as it was when the transaction began.
func (tx *Tx) Before() *Snapshot { return tx.from }

// Node returns the node with this name, and adds it if there is none. The empty
// name adds a node without a name.
func (tx *Tx) Node(name string) Node {
	if n := tx.Find(name); n != None {
		return n
	}
	n := tx.NewNode()
	if name != "" && n != None {
		symbol := tx.intern(name)
		tx.drafts[n].Name = symbol
		put(&tx.named, symbol, n)
	}
	return n
}

// NewNode adds a node without a name.
func (tx *Tx) NewNode() Node {
	if tx.size.Last >= maxCount {
		tx.fail(ErrTooLarge)
		return None
	}
	tx.size.Last++
	tx.size.Nodes++
	put(&tx.drafts, tx.size.Last, &draft{Record: Record{Exists: true}})
	return tx.size.Last
}

// Find returns the node with this name, or None.
func (tx *Tx) Find(name string) Node {
	if n, ok := tx.named[tx.symbol(name)]; ok {
		return n
	}
	return tx.from.Find(name)
}

// Exists reports whether n has been stored and not deleted.
func (tx *Tx) Exists(n Node) bool { return tx.record(n).Exists }

// Values returns n's values of an attribute: its constants, then its links.
func (tx *Tx) Values(n Node, attribute string) []Value {
	return tx.record(n).values(tx.symbol(attribute), tx.text)
}

// Add gives n one more value of an attribute, unless it has that value.
func (tx *Tx) Add(n Node, attribute string, v Value) {
	switch v.kind {
	case KindAny:
		tx.fail(ErrNoValue)
	case KindLink:
		tx.Link(n, attribute, v.Node())
	default:
		if d := tx.edit(n); d != nil {
			d.addAttr(interned(tx.intern(attribute), v, tx.intern))
		}
	}
}

// Set replaces n's values of an attribute. With no values, it removes them all.
func (tx *Tx) Set(n Node, attribute string, values ...Value) {
	name := tx.symbol(attribute)
	tx.drop(n, func(a Attr) bool { return a.Name == name && !slices.Contains(values, plain(a, tx.text)) })
	for _, v := range values {
		tx.Add(n, attribute, v)
	}
}

// Remove takes one value of an attribute from n, if it has that value.
func (tx *Tx) Remove(n Node, attribute string, v Value) {
	unwanted := interned(tx.symbol(attribute), v, tx.symbol)
	tx.drop(n, func(a Attr) bool { return a == unwanted })
}

// Clear takes all of n's constants and the links from it. It keeps its name and
// the links to it.
func (tx *Tx) Clear(n Node) { tx.drop(n, func(Attr) bool { return true }) }

// Link adds a link of weight 1, unless from has that relation and target.
func (tx *Tx) Link(from Node, relation string, to Node) {
	tx.link(from, Link{to, tx.intern(relation), 1}, false)
}

// LinkWeighted adds a link, or changes the weight of the one that is there.
func (tx *Tx) LinkWeighted(from Node, relation string, to Node, weight float64) {
	if err := checkWeight(weight); err != nil {
		tx.fail(err)
		return
	}
	tx.link(from, Link{to, tx.intern(relation), weight}, true)
}

// Delete removes n, with the links from it and to it.
func (tx *Tx) Delete(n Node) {
	tx.Clear(n)
	d := tx.edit(n)
	if d == nil {
		return
	}
	for _, l := range d.In {
		if source := tx.edit(l.Node); source != nil {
			tx.size.Links -= source.dropOut(func(out Link) bool { return out.Node == n })
		}
	}
	if d.Name != 0 {
		put(&tx.named, d.Name, None)
	}
	*d = draft{before: d.before}
	tx.size.Nodes--
}

func (tx *Tx) link(from Node, l Link, reweigh bool) {
	source, target := tx.edit(from), tx.edit(l.Node)
	if source == nil || target == nil {
		return
	}
	back := Link{from, l.Relation, l.Weight}
	switch weight, found := source.weightTo(target, l, back); {
	case !found:
		source.Out = append(source.Out, l)
		target.addIn(back)
		tx.size.Links++
	case reweigh && weight != l.Weight:
		reweighLink(&source.Out, &source.ownsOut, l)
		reweighLink(&target.In, &target.ownsIn, back)
	}
}

// drop removes the constants and links of n that are unwanted.
func (tx *Tx) drop(n Node, unwanted func(Attr) bool) {
	d := tx.edit(n)
	if d == nil {
		return
	}
	d.dropAttrs(unwanted)
	unwantedLink := func(l Link) bool { return unwanted(Attr{l.Relation, KindLink, uint64(l.Node)}) }
	for _, l := range d.Out {
		if unwantedLink(l) {
			if target := tx.edit(l.Node); target != nil {
				target.dropIn(n, l.Relation)
			}
		}
	}
	tx.size.Links -= d.dropOut(unwantedLink)
}

func (tx *Tx) record(n Node) Record {
	if d := tx.drafts[n]; d != nil {
		return d.Record
	}
	if r := tx.from.beyondBase(n, AllParts); r != nil {
		return *r // With its spare capacity, so that a hub grows without a copy.
	}
	return tx.from.base.record(n)
}

// edit returns n's draft, or fails the transaction if n does not exist.
func (tx *Tx) edit(n Node) *draft {
	r := tx.record(n)
	if !r.Exists {
		tx.fail(missing(n))
		return nil
	}
	d := tx.drafts[n]
	if d == nil {
		d = &draft{Record: r, before: r}
		put(&tx.drafts, n, d)
	}
	return d
}

func (tx *Tx) fail(err error) {
	if tx.err == nil {
		tx.err = err
	}
}

func (tx *Tx) symbol(text string) Symbol {
	if s, ok := tx.symbols[text]; ok {
		return s
	}
	return tx.from.Symbol(text)
}

func (tx *Tx) intern(text string) Symbol {
	s := tx.symbol(text)
	if s == 0 {
		text = strings.Clone(text)
		tx.newTexts = append(tx.newTexts, text)
		tx.size.Symbols++
		s = Symbol(tx.size.Symbols)
		put(&tx.symbols, text, s)
	}
	return s
}

func (tx *Tx) text(s Symbol) string {
	if i := int(s) - tx.from.size.Symbols - 1; i >= 0 {
		return tx.newTexts[i]
	}
	return tx.from.Text(s)
}

func (tx *Tx) change() *Change {
	c := &Change{Version: tx.from.version + 1, Size: tx.size, Symbols: tx.newTexts, Edits: make([]Edit, 0, len(tx.drafts))}
	for n, d := range tx.drafts {
		d.sortIn()
		// A node that was added and deleted still uses up its number.
		if e := (Edit{n, d.before, d.Record}); !e.changesNothing() || n > tx.from.size.Last {
			c.Edits = append(c.Edits, e)
		}
	}
	slices.SortFunc(c.Edits, func(a, b Edit) int { return cmp.Compare(a.Node, b.Node) })
	return c
}

// put sets an entry of a map that is made on first use.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
