package spread

import (
	"math/bits"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// block is a hash of 16 nodes that were stored one after another. The candidates
// of a query, such as the senses of a word, often lie in one or two blocks.
type block uint32

func blockOf(n graph.Node) block { return block(uint64(n>>4) * 0x9e3779b97f4a7c15 >> 32) }

// filter is a Bloom filter of blocks. Its length is a power of two.
type filter []uint32

func (f filter) add(nodes []graph.Node) {
	mask := block(len(f) - 1)
	for _, n := range nodes {
		b := blockOf(n)
		f[b&mask] |= b.bits()
	}
}

func (f filter) has(b block) bool { return f[b&block(len(f)-1)]&b.bits() == b.bits() }

func (b block) bits() uint32 { return 1<<(b>>27) | 1<<(b>>22&31) }

// search is candidate-only processing: it finds what traversals give to the
// candidates of one query, and does nothing for their other recipients.
type search struct {
	candidates []graph.Node // in stored order
	blocks     []block      // of the candidates; none if there are too many to probe
	near       uint64       // if they span under 64 nodes: a bit for each, from the first
}

// Costs, in units of the time to look at one step.
const (
	probeCost   = 6
	lookUpCost  = 20
	postingCost = 12 // to post a step, and later to withdraw it
)

func (s *search) begin(candidates []graph.Node) {
	const mostBlocks = 32
	s.candidates, s.blocks, s.near = candidates, s.blocks[:0], 0
	if len(candidates) > 0 && candidates[len(candidates)-1]-candidates[0] < 64 {
		for _, n := range candidates {
			s.near |= 1 << (n - candidates[0])
		}
	}
	for i, n := range candidates {
		if b := blockOf(n); i == 0 || b != s.blocks[len(s.blocks)-1] {
			if s.blocks = append(s.blocks, b); len(s.blocks) > mostBlocks {
				s.blocks = s.blocks[:0]
				return
			}
		}
	}
}

// in adds to each candidate's sum what it gets from a source of this strength,
// and returns what that cost.
func (s *search) in(t *Traversal, strength float64, sums []Amount) int {
	possible := len(s.blocks) == 0 && len(s.candidates) > 0
	for _, b := range s.blocks {
		if t.filter.has(b) {
			possible = true
		}
	}
	cost := probeCost * len(s.blocks)
	if !possible {
		return cost
	}
	first, run := s.candidates[0], 0
	span := s.candidates[len(s.candidates)-1] - first
	for i := nextWithin(t.steps, 0, first, span); i < len(t.steps); i = nextWithin(t.steps, i+1, first, span) {
		if at, found := s.place(t.steps[i]); found {
			for int(t.runEnds[run]) <= i {
				run++
			}
			sums[at] += t.amounts[run].Times(strength)
		}
		cost += lookUpCost
	}
	return cost + len(t.steps)
}

// nextWithin returns the next place, from i on, of a node from first to first+span.
func nextWithin(nodes []graph.Node, i int, first, span graph.Node) int {
	for ; i+4 <= len(nodes); i += 4 {
		if four := nodes[i : i+4]; min(four[0]-first, four[1]-first, four[2]-first, four[3]-first) <= span {
			break
		}
	}
	for i < len(nodes) && nodes[i]-first > span {
		i++
	}
	return i
}

// place finds a node that is within the span of the candidates.
func (s *search) place(n graph.Node) (int, bool) {
	if offset := n - s.candidates[0]; s.near != 0 {
		return bits.OnesCount64(s.near & (1<<offset - 1)), s.near>>offset&1 != 0
	}
	return slices.BinarySearch(s.candidates, n)
}

// postingCost is the cost of posting t, beside that of searches. In a large
// context each search misses the processor's caches, and so counts for more.
func (t *Traversal) postingCost(sources int) int {
	const cachedSources = 256
	return postingCost * len(t.steps) / (1 + sources/cachedSources)
}
