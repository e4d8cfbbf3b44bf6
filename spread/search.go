package spread

import (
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
}

// Costs, in units of the time to look at one step.
const (
	probeCost   = 6
	lookUpCost  = 20
	postingCost = 12 // to post a step, and later to withdraw it
)

func (s *search) begin(candidates []graph.Node) {
	const mostBlocks = 32
	s.candidates, s.blocks = candidates, s.blocks[:0]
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
	first := s.candidates[0]
	span := s.candidates[len(s.candidates)-1] - first
	for i, n := range t.steps {
		if n-first <= span {
			if at, found := slices.BinarySearch(s.candidates, n); found {
				sums[at] += t.amountOf(i).Times(strength)
			}
			cost += lookUpCost
		}
	}
	return cost + len(t.steps)
}

// postingCost is the cost of posting t, beside that of searches. In a large
// context each search misses the processor's caches, and so counts for more.
func (t *Traversal) postingCost(sources int) int {
	const cachedSources = 256
	return postingCost * len(t.steps) / (1 + sources/cachedSources)
}
