package wsd

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"time"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Measurements are the paper's Table 1 and Figures 2 and 3, measured here.
type Measurements struct {
	Table1  []AlgorithmCost `json:"table1"`
	Figure2 []LimitCost     `json:"figure2"`
	Figure3 []ThresholdSize `json:"figure3"`
}

// AlgorithmCost is one run of the task.
type AlgorithmCost struct {
	Algorithm spread.Algorithm `json:"algorithm"`
	Result
	// Microseconds a query: of spreading, of the whole agent, and of spreading in
	// the paper, where 0 means that it gives no figure.
	SpreadMicros float64 `json:"spread_microseconds"`
	RunMicros    float64 `json:"run_microseconds"`
	PaperMicros  float64 `json:"paper_microseconds"`
}

// LimitCost is the worst case for one source: its traversal must be made, and
// every recipient is a candidate.
type LimitCost struct {
	Limit        int     `json:"limit"`
	MedianMicros float64 `json:"median_microseconds"`
	MaxMicros    float64 `json:"max_microseconds"`
}

// ThresholdSize is the mean size of best-first traversals with a threshold.
type ThresholdSize struct {
	Threshold  float64 `json:"threshold"`
	Steps      float64 `json:"steps"`
	Recipients float64 `json:"recipients"`
}

// samples is how many senses of the text, chosen at random, each point of a
// figure is measured on.
const samples = 500

// Measure repeats the paper's experiments. The naive algorithm runs on only the
// first naiveDocuments of the text. It fails if two algorithms disagree on any
// document that both ran. progress may be nil.
func Measure(ctx context.Context, lexicon *smem.Memory, text *Text, naiveDocuments int, progress func(done, total int64)) (*Measurements, error) {
	// The paper says of naive only that its 565,223 queries took over 100,000 s.
	rows := []AlgorithmCost{
		{Algorithm: spread.Naive, PaperMicros: 177_000}, {Algorithm: spread.ChangeOnly, PaperMicros: 5870},
		{Algorithm: spread.Caching, PaperMicros: 2120}, {Algorithm: spread.Precalculation, PaperMicros: 1430},
		{Algorithm: spread.QueryDeferred, PaperMicros: 1420}, {Algorithm: spread.AmbiguityOnly, PaperMicros: 1380},
		{Algorithm: spread.CandidateOnly, PaperMicros: 430}, {Algorithm: spread.Tuned},
	}
	var digests []digest
	for i := range rows {
		if progress != nil {
			progress(int64(i), int64(len(rows)))
		}
		part := text
		if rows[i].Algorithm == spread.Naive {
			part = text.first(max(1, naiveDocuments))
		}
		if err := rows[i].measure(ctx, lexicon, part); err != nil {
			return nil, err
		}
		if !slices.Equal(digests, rows[i].digests[:len(digests)]) {
			return nil, fmt.Errorf("%s and %s gave different answers", rows[i-1].Algorithm, rows[i].Algorithm)
		}
		digests = rows[i].digests
	}
	m := &Measurements{Table1: rows}
	r := rand.New(rand.NewPCG(1, 1))
	sources := make([]graph.Node, samples)
	for i := range sources {
		sources[i] = text.senses[r.IntN(len(text.senses))]
	}
	return m, lexicon.View(func(g *graph.Snapshot) error {
		for _, limit := range []int{25, 50, 100, 200, 300, 500, 750, 1000} {
			m.Figure2 = append(m.Figure2, limitCost(g, sources, limit))
		}
		for _, threshold := range []float64{0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05} {
			m.Figure3 = append(m.Figure3, thresholdSize(g, sources, threshold))
		}
		return ctx.Err()
	})
}

func (c *AlgorithmCost) measure(ctx context.Context, lexicon *smem.Memory, text *Text) (err error) {
	debug.FreeOSMemory() // The last row's cache is not this row's cost.
	c.Result, err = Run(ctx, lexicon, text, Options{Configure: func(s *smem.Settings) error {
		s.Algorithm = c.Algorithm
		return nil
	}})
	if err == nil && c.Queries == 0 {
		err = errors.New("the first documents have no words")
	}
	c.SpreadMicros, c.RunMicros = 1e6*c.SpreadSeconds/float64(c.Queries), 1e6*c.RunSeconds/float64(c.Queries)
	return err
}

func recipients(t *spread.Traversal) (nodes []graph.Node) {
	for n := range t.Recipients() {
		nodes = append(nodes, n)
	}
	return nodes
}

func limitCost(g *graph.Snapshot, sources []graph.Node, limit int) LimitCost {
	settings := spread.DefaultSettings()
	settings.Limit, settings.CacheBytes = limit, 0
	context, _ := spread.NewContext(spread.NewCache(settings), spread.Tuned) // Tuned is a known algorithm.
	var micros []float64
	for _, source := range sources {
		candidates := recipients(spread.Traverse(g, source, settings))
		sums := make([]spread.Amount, len(candidates))
		best := time.Hour
		for range 3 { // The least of three leaves out pauses that are not the algorithm's.
			start := time.Now()
			context.Set(source, 1)
			context.Spread(g, candidates, sums)
			best = min(best, time.Since(start))
			context.Clear()
		}
		micros = append(micros, 1e6*best.Seconds())
	}
	slices.Sort(micros)
	return LimitCost{limit, micros[len(micros)/2], micros[len(micros)-1]}
}

func thresholdSize(g *graph.Snapshot, sources []graph.Node, threshold float64) ThresholdSize {
	settings := spread.DefaultSettings()
	settings.Threshold, settings.Limit = threshold, spread.MaxLimit
	steps, reached := 0, 0
	for _, source := range sources {
		t := spread.Traverse(g, source, settings)
		steps, reached = steps+t.Steps(), reached+len(recipients(t))
	}
	return ThresholdSize{threshold, float64(steps) / samples, float64(reached) / samples}
}
