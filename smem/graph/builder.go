package graph

import (
	"slices"
)

// Builder makes a graph in bulk, far faster than transactions do. Facts may
// come in any order, and more than once. It copies the strings that it is given.
//
// The zero Builder is empty and ready. It is for one goroutine.
type Builder struct {
	symbols symbols
	names   []Symbol
	exists  []bool
	named   []Node
	attrs   pile[Attr]
	links   pile[Link]
	err     error
}

// Symbol interns text. Symbols are numbered from 1 in order of first use.
func (b *Builder) Symbol(text string) Symbol { return b.symbols.intern(text) }

// Text returns the string that s stands for.
func (b *Builder) Text(s Symbol) string { return b.symbols.text(s) }

// Node returns the node with this name, and adds it if there is none. The empty
// name adds a node without a name.
func (b *Builder) Node(name string) Node {
	if name == "" {
		return b.NewNode()
	}
	s := b.Symbol(name)
	if more := int(s) + 1 - len(b.named); more > 0 {
		b.named = doubled(b.named, more)[:s+1]
	}
	if b.named[s] == None {
		b.named[s] = b.push(s, true)
	}
	return b.named[s]
}

// NewNode adds a node without a name.
func (b *Builder) NewNode() Node { return b.push(0, true) }

// Skip leaves the next node number unused, as a deleted node does.
func (b *Builder) Skip() { b.push(0, false) }

func (b *Builder) push(name Symbol, exists bool) Node {
	if len(b.names) == 0 {
		b.names, b.exists = []Symbol{0}, []bool{false}
	}
	b.names = append(doubled(b.names, 1), name)
	b.exists = append(b.exists, exists)
	return Node(len(b.names) - 1)
}

// Find returns the node with this name, or None.
func (b *Builder) Find(name string) Node {
	if s := b.symbols.find(name); int(s) < len(b.named) {
		return b.named[s]
	}
	return None
}

// Add gives n a value of the attribute. A link gets the weight 1.
func (b *Builder) Add(n Node, attribute Symbol, v Value) {
	switch v.kind {
	case KindAny:
		b.fail(ErrNoValue)
	case KindLink:
		b.Link(n, attribute, v.Node())
	default:
		b.attrs.push(n, interned(attribute, v, b.Symbol))
	}
}

// Link adds a link of weight 1.
func (b *Builder) Link(from Node, relation Symbol, to Node) {
	b.links.push(from, Link{to, relation, 1})
}

// LinkWeighted adds a link, or returns [ErrWeight]. A link that is given twice
// keeps its first place and its last weight.
func (b *Builder) LinkWeighted(from Node, relation Symbol, to Node, weight float64) error {
	err := checkWeight(weight)
	if err == nil {
		b.links.push(from, Link{to, relation, weight})
	}
	return err
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Build returns the graph, and empties the Builder. It fails if a fact speaks of
// a node or a symbol that the Builder did not give out.
func (b *Builder) Build() (*Snapshot, error) {
	defer func() { *b = Builder{} }()
	c := &compact{names: b.names, exists: b.exists, named: b.named}
	if b.check(c); b.err != nil {
		return nil, b.err
	}
	c.attrs = b.attrs.sorted(len(c.names))
	c.attrs.squeeze(dropRepeatedAttrs)
	c.out = b.links.sorted(len(c.names))
	c.out.squeeze((&linkSieve{latest: make([]uint32, len(c.names))}).dropRepeats)
	c.finish()
	size := Size{Last: Node(max(0, len(c.names)-1)), Links: len(c.out.items), Symbols: b.symbols.count()}
	for _, exists := range c.exists {
		if exists {
			size.Nodes++
		}
	}
	return &Snapshot{base: c, symbols: b.symbols, size: size, relinks: relinks{stamps: new(stamps)}}, nil
}

func (b *Builder) check(c *compact) {
	if uint64(max(len(b.names), b.symbols.count(), 2*b.attrs.count+b.links.count)) > maxCount {
		b.fail(ErrTooLarge)
	}
	fact := func(n Node, name Symbol) {
		if !c.has(n) {
			b.fail(missing(n))
		} else if name == 0 || int(name) > b.symbols.count() {
			b.fail(errUnknownSymbol)
		}
	}
	for _, chunk := range b.attrs.chunks {
		for i, a := range chunk.items {
			fact(chunk.owners[i], a.Name)
		}
	}
	for _, chunk := range b.links.chunks {
		for i, l := range chunk.items {
			fact(chunk.owners[i], l.Relation)
			fact(l.Node, l.Relation)
		}
	}
}

func dropRepeatedAttrs(attrs []Attr) []Attr {
	const fewEnoughToScan = 16
	kept := attrs[:0]
	if len(attrs) <= fewEnoughToScan {
		for _, a := range attrs {
			if !slices.Contains(kept, a) {
				kept = append(kept, a)
			}
		}
		return kept
	}
	seen := make(map[Attr]bool, len(attrs))
	for _, a := range attrs {
		if !seen[a] {
			seen[a] = true
			kept = append(kept, a)
		}
	}
	return kept
}

// linkSieve drops repeated links, one node's list at a time, by chaining the
// kept links that have the same target. Places count from 1.
type linkSieve struct {
	latest []uint32 // by target: the place of its latest link
	before []uint32 // by kept link: the place of the one before it in its chain
}

func (s *linkSieve) dropRepeats(links []Link) []Link {
	kept := links[:0]
	s.before = s.before[:0]
	for _, l := range links {
		place := s.latest[l.Node]
		for place != 0 && kept[place-1].Relation != l.Relation {
			place = s.before[place-1]
		}
		if place != 0 {
			kept[place-1].Weight = l.Weight
			continue
		}
		kept, s.before = append(kept, l), append(s.before, s.latest[l.Node])
		s.latest[l.Node] = uint32(len(kept))
	}
	for _, l := range kept {
		s.latest[l.Node] = 0
	}
	return kept
}
