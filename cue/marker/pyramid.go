package marker

import "math/bits"

// summary tells of one cluster's members, a bit each, whether any node at or
// under the member is marked, and whether all are. A cluster with an empty place
// never counts as all marked, so a node that joins it makes nothing untrue.
type summary struct{ some, all uint64 }

// pyramid holds the marks of one marker. Level 0 has a word for each cluster of
// nodes, level 1 for each cluster of those, and so on up to the apex.
type pyramid struct {
	base  []uint64
	upper [][]summary // from level 1; the last is the apex alone
	size  int         // of a cluster
	full  uint64      // the word of a cluster whose members are all marked
}

func newPyramid(clusters, size int) *pyramid {
	p := &pyramid{base: make([]uint64, clusters), size: size, full: ^uint64(0) >> (wordBits - size)}
	for width := clusters; width > 1 || len(p.upper) == 0; {
		width = (width + size - 1) / size
		p.upper = append(p.upper, make([]summary, width))
	}
	return p
}

func (p *pyramid) bytes() int { return 8*len(p.base) + 32*len(p.upper[0]) }

func (p *pyramid) has(at place) bool { return p.base[at.cluster()]&at.bit() != 0 }

// add marks some members of a cluster, and the cluster nodes above them. It
// returns the number of nodes of both kinds that gain the mark.
func (p *pyramid) add(cluster int, members uint64) int {
	old := p.base[cluster]
	p.base[cluster] |= members
	gained := bits.OnesCount64(members &^ old)
	some, all := old == 0, old|members == p.full
	for level := 0; gained > 0 && (some || all) && level < len(p.upper); level++ {
		bit := uint64(1) << (cluster % p.size)
		cluster /= p.size
		s := &p.upper[level][cluster]
		if some {
			some = s.some == 0
			s.some |= bit
			gained++
		}
		if all {
			s.all |= bit
			all = s.all == p.full
		}
	}
	return gained
}

// each calls visit for every cluster that has a mark, in order.
func (p *pyramid) each(visit func(cluster int, members uint64)) { p.under(len(p.upper), 0, visit) }

func (p *pyramid) under(level, i int, visit func(cluster int, members uint64)) {
	for some := p.upper[level-1][i].some; some != 0; some &= some - 1 {
		if child := i*p.size + bits.TrailingZeros64(some); level == 1 {
			visit(child, p.base[child])
		} else {
			p.under(level-1, child, visit)
		}
	}
}

// include adds the marks of another pyramid over the same clusters.
func (p *pyramid) include(other *pyramid) (gained int) {
	other.each(func(cluster int, members uint64) { gained += p.add(cluster, members) })
	return gained
}

// clear takes time for the clusters that have marks, and no others.
func (p *pyramid) clear() { p.clearUnder(len(p.upper), 0) }

func (p *pyramid) clearUnder(level, i int) {
	for some := p.upper[level-1][i].some; some != 0; some &= some - 1 {
		if child := i*p.size + bits.TrailingZeros64(some); level == 1 {
			p.base[child] = 0
		} else {
			p.clearUnder(level-1, child)
		}
	}
	p.upper[level-1][i] = summary{}
}

// at returns the summary of cluster i of a level.
func (p *pyramid) at(level, i int) summary {
	if level == 0 {
		return summary{p.base[i], p.base[i]}
	}
	return p.upper[level-1][i]
}
