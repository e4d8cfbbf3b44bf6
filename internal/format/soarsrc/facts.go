package soarsrc

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/evoke/evoke/smem/graph"
)

// Facts is what smem --add has stored. Nodes must reach a graph in the order
// of their numbers, which is known only at the end, so the facts wait here in
// a compact form. They refer to the source's text, and keep it alive.
type Facts struct {
	nodes   []factNode // from 1
	dense   []local    // by number, for small numbers
	sparse  map[int64]local
	aliases map[string]local
	fresh   []local
	counter int64 // the last number given to a variable

	pages      [][]fact
	attributes map[string]uint32
	strings    []string
	numbers    []uint64
	weighted   []weightedLink
}

// local is an index into Facts.nodes.
type local uint32

// factNode is the node @number. A node with an alias has no number of its own,
// and is stored after the one that it holds.
type factNode struct {
	number int64
	alias  string
}

type fact struct {
	from      local
	attribute uint32
	value     uint32 // a local, or an index into the table for its kind
	kind      factKind
}

type factKind uint8

const (
	linkFact factKind = iota
	weightedFact
	stringFact
	intFact
	floatFact
)

type weightedLink struct {
	to     local
	weight float64
}

const (
	pageSize = 1 << 12
	maxDense = 1 << 22
)

func (f *Facts) newNode(n factNode) local {
	if len(f.nodes) == 0 {
		f.nodes = append(f.nodes, factNode{})
		f.sparse, f.aliases, f.attributes = map[int64]local{}, map[string]local{}, map[string]uint32{}
	}
	f.nodes = append(f.nodes, n)
	return local(len(f.nodes) - 1)
}

func (f *Facts) find(number int64) local {
	if number < int64(len(f.dense)) {
		return f.dense[number]
	}
	return f.sparse[number]
}

func (f *Facts) number(n local, number int64) {
	f.nodes[n].number = number
	if number >= maxDense {
		f.sparse[number] = n
		return
	}
	if grow := int(number) + 1 - len(f.dense); grow > 0 {
		f.dense = append(f.dense, make([]local, grow)...)
	}
	f.dense[number] = n
}

// numbered returns the node @number.
func (f *Facts) numbered(number int64) local {
	n := f.find(number)
	if n == 0 {
		n = f.newNode(factNode{})
		f.number(n, number)
	}
	return n
}

// aliased returns the node @alias.
func (f *Facts) aliased(alias string) local {
	n := f.aliases[alias]
	if n == 0 {
		n = f.newNode(factNode{f.counter, alias})
		f.aliases[alias] = n
	}
	return n
}

// giveNumber gives a variable's node the next number that is free.
func (f *Facts) giveNumber(n local) {
	for f.counter++; f.find(f.counter) != 0; {
		f.counter++
	}
	f.number(n, f.counter)
}

func (f *Facts) attribute(name string) uint32 {
	i, ok := f.attributes[name]
	if !ok {
		i = uint32(len(f.attributes))
		f.attributes[name] = i
	}
	return i
}

func (f *Facts) add(x fact) {
	if len(f.pages) == 0 || len(f.pages[len(f.pages)-1]) == pageSize {
		f.pages = append(f.pages, make([]fact, 0, pageSize))
	}
	page := &f.pages[len(f.pages)-1]
	*page = append(*page, x)
}

// Weighted reports whether any link was given a weight.
func (f *Facts) Weighted() bool { return len(f.weighted) > 0 }

// MoveTo adds the facts to b, and empties f. Nodes are named "@12" or "@alias",
// and stored in the order of their numbers. It returns the nodes that got their
// numbers from a variable or a path.
func (f *Facts) MoveTo(b *graph.Builder) (fresh []graph.Node, err error) {
	defer func() { *f = Facts{} }()
	f.avoid(b)
	nodes := f.storeNodes(b)
	symbols := make([]graph.Symbol, len(f.attributes))
	byUse := func(a, b string) int { return cmp.Compare(f.attributes[a], f.attributes[b]) }
	for i, name := range slices.SortedFunc(maps.Keys(f.attributes), byUse) {
		symbols[i] = b.Symbol(name)
	}
	for i, page := range f.pages {
		for _, x := range page {
			from, attribute := nodes[x.from], symbols[x.attribute]
			switch x.kind {
			case linkFact:
				b.Link(from, attribute, nodes[x.value])
			case weightedFact:
				link := f.weighted[x.value]
				if err := b.LinkWeighted(from, attribute, nodes[link.to], link.weight); err != nil {
					return nil, err
				}
			case stringFact:
				b.Add(from, attribute, graph.String(f.strings[x.value]))
			case intFact:
				b.Add(from, attribute, graph.Int(int64(f.numbers[x.value])))
			case floatFact:
				b.Add(from, attribute, graph.Float(math.Float64frombits(f.numbers[x.value])))
			}
		}
		f.pages[i] = nil // The builder grows as these go.
	}
	for _, n := range f.fresh {
		fresh = append(fresh, nodes[n])
	}
	return fresh, nil
}

// avoid renumbers each variable's node whose number b has already: that is
// another file's node.
func (f *Facts) avoid(b *graph.Builder) {
	for _, n := range f.fresh {
		for b.Find(f.nodes[n].name()) != graph.None {
			f.number(0, f.nodes[n].number)
			f.giveNumber(n)
		}
	}
}

func (n factNode) name() string {
	if n.alias != "" {
		return "@" + n.alias
	}
	return "@" + strconv.FormatInt(n.number, 10)
}

// storeNodes adds the nodes to b, and returns them by local index.
func (f *Facts) storeNodes(b *graph.Builder) []graph.Node {
	// Reading the dense table in order leaves little to sort.
	order := make([]local, 0, len(f.nodes))
	for _, n := range f.dense {
		if n != 0 {
			order = append(order, n)
		}
	}
	order = slices.AppendSeq(slices.AppendSeq(order, maps.Values(f.sparse)), maps.Values(f.aliases))
	slices.SortFunc(order, func(x, y local) int {
		a, b := &f.nodes[x], &f.nodes[y]
		if a.number != b.number {
			return cmp.Compare(a.number, b.number)
		}
		return cmp.Or(cmp.Compare(min(len(a.alias), 1), min(len(b.alias), 1)), cmp.Compare(x, y))
	})
	nodes := make([]graph.Node, len(f.nodes))
	for _, n := range order {
		if n != 0 {
			nodes[n] = b.Node(f.nodes[n].name())
		}
	}
	return nodes
}
