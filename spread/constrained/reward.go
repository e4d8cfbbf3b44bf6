package constrained

import (
	"math"
	"slices"
)

// The paper rewards a concept for each path that joins two seeds through it,
// among the spread concepts. Such paths converge from both ends, so a link that
// carried activation may be walked either way. No concept comes twice in a path.
//
// In an ontology there are few of them, and all are counted. In a dense graph
// their number is astronomical, and no way is known to count them but one by
// one. Then the count is of all paths up to the greatest length that fits
// rewardBudget, which does not depend on the machine.

// rewardBudget is the number of links that a count may look along.
const rewardBudget = 200_000

// pathCounter works on concepts by their index in run.spread.
type pathCounter struct {
	neighbours [][]int32
	isSeed     []bool
	toSeed     []int // the fewest links to a seed that is later than the start
	onPath     []bool
	through    []int
	budget     int
}

// convergingPaths returns the number of paths through each spread concept, and
// the bound on their length if it needed one.
func (r *run) convergingPaths(order []int32) (through []int, length int) {
	size := len(r.spread)
	c := pathCounter{neighbours: r.neighbours(order), isSeed: make([]bool, size), toSeed: make([]int, size), onPath: make([]bool, size)}
	for i, at := range r.spread {
		c.isSeed[i] = int(at) < r.seeds
	}
	if c.budget = rewardBudget; c.count(size) {
		return c.through, 0
	}
	through, c.budget = make([]int, size), rewardBudget
	for length = 1; c.count(length + 1); length++ {
		through = c.through
	}
	return through, length
}

// neighbours lists, for each spread concept, those that it gave to or took from.
func (r *run) neighbours(order []int32) [][]int32 {
	lists, start := make([][]int32, len(r.spread)), 0
	for giver, end := range r.giftEnds {
		for _, at := range r.gifts[start:end] {
			if taker := order[at]; taker >= 0 && int(taker) != giver {
				lists[giver], lists[taker] = append(lists[giver], taker), append(lists[taker], int32(giver))
			}
		}
		start = end
	}
	for i, list := range lists {
		slices.Sort(list)
		lists[i] = slices.Compact(list)
	}
	return lists
}

// count finds the paths of up to length links, each from its earlier seed, and
// reports whether the budget held.
func (c *pathCounter) count(length int) bool {
	c.through = make([]int, len(c.neighbours))
	for start := 0; start < len(c.isSeed) && c.budget >= 0; start++ {
		if c.isSeed[start] {
			c.measure(start)
			c.walk(int32(start), length)
		}
	}
	return c.budget >= 0
}

// measure fills toSeed, so that a walk need not go where no seed is in reach.
func (c *pathCounter) measure(start int) {
	var queue []int32
	for i := range c.toSeed {
		if c.toSeed[i] = math.MaxInt; i > start && c.isSeed[i] {
			c.toSeed[i], queue = 0, append(queue, int32(i))
		}
	}
	c.budget -= len(c.toSeed)
	for i := 0; i < len(queue); i++ {
		c.budget -= len(c.neighbours[queue[i]])
		for _, next := range c.neighbours[queue[i]] {
			if c.toSeed[next] == math.MaxInt && int(next) != start {
				c.toSeed[next], queue = c.toSeed[queue[i]]+1, append(queue, next)
			}
		}
	}
}

// walk returns the number of ways in which the path in hand goes on from at to a seed.
func (c *pathCounter) walk(at int32, length int) (paths int) {
	if c.budget -= len(c.neighbours[at]); c.budget < 0 {
		return 0
	}
	c.onPath[at] = true
	for _, next := range c.neighbours[at] {
		if c.onPath[next] || c.toSeed[next] >= length {
			continue
		}
		if c.toSeed[next] == 0 {
			paths++
		}
		paths += c.walk(next, length-1)
	}
	c.onPath[at] = false
	c.through[at] += paths
	return paths
}
