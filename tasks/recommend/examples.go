package recommend

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
)

// Example says which concepts should be recommended for some seeds.
type Example struct {
	Seeds  []Seed
	Wanted []string

	pos diag.Pos
}

// ReadExamples reads a YAML or JSON list of mappings with the keys seeds and
// wanted. The list may stand under the key examples. Errors call the document file.
func ReadExamples(file string, data []byte) ([]Example, error) {
	doc, err := parse(file, data)
	if err != nil {
		return nil, err
	}
	var c yamldoc.Checker
	if list := doc.Get("examples"); list != nil {
		c.Keys(doc, "a file of examples", "examples")
		doc = list
	}
	var examples []Example
	for _, item := range doc.List() {
		before := len(c.List)
		c.Keys(item, "an example", seedsKey, "wanted")
		e := Example{Seeds: readSeeds(&c, item.Get(seedsKey)), pos: item.Pos}
		for _, name := range item.Get("wanted").List() {
			e.Wanted = append(e.Wanted, c.Text(name, "a wanted concept"))
		}
		if len(c.List) == before && (len(e.Seeds) == 0 || len(e.Wanted) == 0) {
			c.Addf(item.Pos, "%w", errHalfExample)
		}
		examples = append(examples, e)
	}
	if len(examples) == 0 {
		c.Addf(diag.Pos{File: file}, "there are no examples")
	}
	if err := c.Err(); err != nil {
		return nil, err
	}
	return examples, nil
}

var errHalfExample = errors.New("an example needs both seeds and wanted")

// example is an Example whose names have been found.
type example struct {
	Example
	seeds  []constrained.Seed
	wanted []graph.Node
}

func (n names) examples(named []Example) ([]example, error) {
	const mostReported = 20 // Each costs a search for suggestions.
	var mistakes diag.List
	examples := make([]example, len(named))
	for i := 0; i < len(named) && len(mistakes) < mostReported; i++ {
		var err error
		if examples[i], err = n.example(named[i]); err != nil {
			mistakes.Addf(named[i].pos, "example %d: %w", i+1, err)
		}
	}
	return examples, mistakes.Err()
}

func (n names) example(named Example) (e example, err error) {
	if len(named.Seeds) == 0 || len(named.Wanted) == 0 {
		return e, errHalfExample
	}
	e.Example = named
	if e.seeds, err = n.seeds(named.Seeds); err != nil {
		return e, err
	}
	for _, name := range named.Wanted {
		node, err := n.node(name)
		if err != nil {
			return e, err
		}
		if slices.ContainsFunc(e.seeds, func(s constrained.Seed) bool { return s.Node == node }) {
			return e, fmt.Errorf("%q is both a seed and wanted", name)
		}
		e.wanted = append(e.wanted, node)
	}
	slices.Sort(e.wanted)
	e.wanted = slices.Compact(e.wanted)
	return e, nil
}

func (e *example) wants(n graph.Node) bool {
	_, found := slices.BinarySearch(e.wanted, n)
	return found
}

// Score rates the top results, without the seeds. Each figure is from 0 to 1.
type Score struct {
	// NDCG is the normalized discounted cumulative gain: 1 if the wanted concepts
	// come first. It is what [Tune] raises.
	NDCG      float64 `json:"ndcg"`
	Precision float64 `json:"precision"` // the share of the top places that wanted concepts hold
	Recall    float64 `json:"recall"`    // the share of the wanted concepts that are in the top
}

func (e *example) score(ranked []constrained.Ranked, top int) Score {
	worth := func(rank int) float64 { return 1 / math.Log2(float64(rank+2)) }
	var gain, ideal, found float64
	for rank, c := range ranked {
		if e.wants(c.Node) {
			gain, found = gain+worth(rank), found+1
		}
	}
	for rank := range min(top, len(e.wanted)) {
		ideal += worth(rank)
	}
	return Score{gain / ideal, found / float64(top), found / float64(len(e.wanted))}
}
