package connect_test

import (
	"bufio"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// The size of Wikipedia's link graph in the SGDB paper.
const wikipediaNodes, wikipediaLinks = 3_300_000, 91_000_000

// scaleFree is a random graph with as many links a node as Wikipedia had. Both
// degrees follow a power law. Popular nodes have random names, so that a store
// gains nothing from their order.
type scaleFree struct{ nodes int }

func (s scaleFree) links() int { return int(int64(s.nodes) * wikipediaLinks / wikipediaNodes) }

func nodeName(n int) string { return "n" + strconv.Itoa(n) }

// degrees returns each node's number of outgoing links. They add up to s.links().
func (s scaleFree) degrees(r *rand.Rand) []int {
	const tail, spread = 1.7, 170 // Pareto's index, and the ratio of the highest degree to the lowest
	shares, sum := make([]float64, s.nodes), 0.0
	for i := range shares {
		sum += min(math.Pow(1-r.Float64(), -1/tail), spread, float64(s.nodes)/100)
		shares[i] = sum
	}
	degrees, given := make([]int, s.nodes), 0
	for i, share := range shares {
		degrees[i] = int(math.Round(share/sum*float64(s.links()))) - given
		given += degrees[i]
	}
	return degrees
}

// write writes the graph as an edge list, the same each time.
func (s scaleFree) write(tb testing.TB, path string) {
	// The chance of a link to the node of rank k falls as k^−zipf. At full size this
	// value makes a query activate about as many nodes as the paper's did.
	const zipf = 0.725
	r := rand.New(rand.NewPCG(2010, 6))
	byRank, span := r.Perm(s.nodes), math.Pow(float64(s.nodes+1), 1-zipf)-1
	file, err := os.Create(path)
	require.NoError(tb, err)
	out := bufio.NewWriterSize(file, 1<<20)
	var targets []int
	var line []byte
	for from, degree := range s.degrees(r) {
		for targets = targets[:0]; len(targets) < degree; {
			for len(targets) < degree {
				rank := int(math.Exp(math.Log(r.Float64()*span+1)/(1-zipf))) - 1
				targets = append(targets, min(rank, s.nodes-1))
			}
			slices.Sort(targets)
			targets = slices.Compact(targets)
		}
		for i, rank := range targets {
			targets[i] = byRank[rank]
		}
		line = append(line[:0], nodeName(from)+"\tn"...)
		for _, to := range targets {
			_, _ = out.Write(append(strconv.AppendInt(line, int64(to), 10), '\n')) // Flush has the error.
		}
	}
	require.NoError(tb, out.Flush())
	require.NoError(tb, file.Close())
}

// pairs returns the names of random pairs of nodes.
func (s scaleFree) pairs(count int) (pairs [][]string) {
	r := rand.New(rand.NewPCG(2010, 7))
	for len(pairs) < count {
		if a, b := r.IntN(s.nodes), r.IntN(s.nodes); a != b {
			pairs = append(pairs, []string{nodeName(a), nodeName(b)})
		}
	}
	return pairs
}
