// Package fan runs Anderson's (1974) fan experiment through a memory.
//
// People study sentences such as "the hippie is in the park", and then say
// whether they have studied a probe. They are slower the more sentences its
// person and its location were in. ACT-R explains that by spread which is
// divided among those sentences.
package fan

import (
	"errors"
	"maps"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// Table is seconds by location fan (rows) and person fan (columns), 1 to 3.
type Table [3][3]float64

// Times is a table for probes that were studied, and one for those that were not.
type Times struct {
	Targets Table `json:"targets"`
	Foils   Table `json:"foils"`
}

// Result compares the memory with ACT-R and with people.
type Result struct {
	Model  Times `json:"model"` // retrieval latencies plus Constant
	ACTR   Times `json:"actr"`  // the model in unit 5 of ACT-R's tutorial
	People Times `json:"people"`
	// Constant stands for reading and responding. It is the mean by which ACT-R's
	// times for targets exceed the memory's latencies.
	Constant float64 `json:"constant"`
	// TargetError and FoilError are the largest differences from ACT-R, in seconds.
	TargetError float64 `json:"target_error"`
	FoilError   float64 `json:"foil_error"`
	// Correlation is that of Model with People, over all 18 cells.
	Correlation float64 `json:"correlation"`
}

var studied = map[string][]string{
	"hippie": {"park", "church", "bank"}, "captain": {"park", "cave"}, "debutante": {"bank"}, "fireman": {"park"},
	"giant": {"beach", "castle", "dungeon"}, "earl": {"castle", "forest"}, "lawyer": {"store"},
}

// Settings returns those of ACT-R's tutorial model: S = 1.6, F = 0.63, a source
// activation of 1 shared by the probe's words, and no base level.
func Settings() smem.Settings {
	s := smem.DefaultSettings()
	s.BaseLevel.Mode, s.ShareStrength = bla.None, true
	s.Traversal.Association, s.ACTR.LatencyFactor = 1.6, 0.63
	return s
}

// Run probes with every pair of a person and a location.
func Run(settings smem.Settings) (Result, error) {
	e, err := study(settings)
	if err != nil {
		return Result{}, err
	}
	var sums, counts Times
	for _, person := range slices.Sorted(maps.Keys(studied)) {
		for _, location := range slices.Sorted(maps.Keys(e.locationFans)) {
			latency, err := e.probe(person, location)
			if err != nil {
				return Result{}, err
			}
			sum, count := &sums.Foils, &counts.Foils
			if slices.Contains(studied[person], location) {
				sum, count = &sums.Targets, &counts.Targets
			}
			row, column := e.locationFans[location]-1, len(studied[person])-1
			sum[row][column] += latency
			count[row][column]++
		}
	}
	for i, cell := range sums.cells() {
		*cell /= *counts.cells()[i]
	}
	return compare(sums), nil
}

type experiment struct {
	session      *smem.Session
	words        map[string]graph.Node
	locationFans map[string]int
}

// study stores a node for each sentence, linked to its two words.
func study(settings smem.Settings) (*experiment, error) {
	mem := smem.New()
	if err := mem.Configure(settings); err != nil {
		return nil, err
	}
	e := &experiment{mem.NewSession(), map[string]graph.Node{}, map[string]int{}}
	return e, mem.Update(func(tx *smem.Tx) error {
		for _, person := range slices.Sorted(maps.Keys(studied)) {
			for _, location := range studied[person] {
				sentence := tx.NewNode()
				e.words[person], e.words[location] = tx.Node(person), tx.Node(location)
				tx.Link(sentence, "person", e.words[person])
				tx.Link(sentence, "location", e.words[location])
				e.locationFans[location]++
			}
		}
		return nil
	})
}

// probe returns the mean latency of recalling a sentence by the person and by
// the location, with both words in the context. For a foil, what comes back is
// another sentence, which gets spread from only one of them.
func (e *experiment) probe(person, location string) (latency float64, err error) {
	e.session.ReleaseAll()
	e.session.Attend(e.words[person], e.words[location])
	for _, term := range []cue.Term{cue.Has("person", e.words[person]), cue.Has("location", e.words[location])} {
		hit, err := e.session.Retrieve(term)
		if err != nil && !errors.Is(err, smem.ErrNoMatch) { // A failure takes time too.
			return 0, err
		}
		latency += hit.Latency / 2
	}
	return latency, nil
}
