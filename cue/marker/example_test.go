package marker_test

import (
	"fmt"
	"log"

	"github.com/evoke/evoke/cue/marker"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func Example() {
	mem := smem.New()
	err := mem.Update(func(tx *smem.Tx) error {
		for _, pair := range [][2]string{{"fish", "animal"}, {"dog", "animal"}, {"bass", "fish"}, {"goldfish", "fish"}, {"goldfish", "pet"}} {
			tx.Link(tx.Node(pair[0]), "is-a", tx.Node(pair[1]))
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	err = mem.View(func(g *graph.Snapshot) error {
		net, err := marker.New(g, marker.Layout{})
		if err != nil {
			return err
		}
		pets, fish := net.Context(), net.Temporary()
		pets.Propagate(g.Find("pet"), marker.Via("^is-a")...)
		fish.Propagate(g.Find("fish"), marker.Via("^is-a")...)
		for _, n := range net.Select(nil, marker.And(fish, marker.Not(pets))) {
			fmt.Println(g.Name(n))
		}
		net.EndSequence() // clears fish, and keeps pets
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// fish
	// bass
}
