package wordnet

import "github.com/evoke/evoke/smem/graph"

// Nodes gives the node of each synset and sense, indexed by their ids.
type Nodes struct {
	Synsets, Senses []graph.Node
}

// AddTo adds the network to b, which may hold other facts before and after.
func (db *Database) AddTo(b *graph.Builder) Nodes {
	nodes := Nodes{make([]graph.Node, len(db.Synsets)), make([]graph.Node, len(db.Senses))}
	var name []byte
	for id := range db.Synsets {
		name = db.Synsets[id].appendName(name[:0])
		nodes.Synsets[id] = b.Node(string(name))
	}
	word, pos, meaning := b.Symbol(WordAttribute), b.Symbol(POSAttribute), b.Symbol(MeaningRelation)
	for id := range db.Senses {
		sense := &db.Senses[id]
		n := b.Node(sense.Key)
		nodes.Senses[id] = n
		b.Add(n, word, graph.String(sense.Lemma()))
		b.Add(n, pos, graph.String(sense.POS.String()))
		b.Link(n, meaning, nodes.Synsets[sense.Synset])
	}
	db.linkSynsets(b, nodes)
	return nodes
}

func (db *Database) linkSynsets(b *graph.Builder, nodes Nodes) {
	member := b.Symbol(MemberRelation)
	var symbols [len(relations)]graph.Symbol
	for i, r := range relations {
		symbols[i] = b.Symbol(r.name)
	}
	for id, n := range nodes.Synsets {
		members := db.Members(SynsetID(id))
		for _, sense := range members {
			b.Link(n, member, nodes.Senses[sense])
		}
		pointers := db.Synsets[id].pointers
		for _, p := range db.pointers[pointers.from:pointers.to] {
			if p.from == 0 {
				b.Link(n, symbols[p.relation], nodes.Synsets[p.target])
			} else {
				b.Link(nodes.Senses[members[p.from-1]], symbols[p.relation], nodes.Senses[db.Members(p.target)[p.to-1]])
			}
		}
	}
}
