package recommend_test

import (
	"context"
	"fmt"
	"log"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/tasks/recommend"
)

func Example() {
	ctx, mem := context.Background(), smem.New()
	if err := mem.Update(func(tx *smem.Tx) error {
		for _, name := range []string{"violin", "viola", "rebec"} {
			tx.Link(tx.Node(name), "is-a", tx.Node("fiddle"))
		}
		tx.Add(tx.Node("rebec"), "sold-out", graph.String("yes"))
		return nil
	}); err != nil {
		log.Fatal(err)
	}

	request := recommend.NewRequest("violin")
	request.Settings.HideSeeds = true
	request.Settings.Degrade = func(c constrained.Concept, beat int) float64 {
		return c.Activation * 0.6
	}
	request.Settings.Restrictions = []constrained.Restriction{
		func(g *graph.Snapshot, from constrained.Concept, link graph.Link, backward bool) bool {
			return g.Values(link.Node, "sold-out") == nil
		},
	}
	report, err := recommend.Run(ctx, mem, request)

	if err != nil {
		log.Fatal(err)
	}
	for _, r := range report.Results {
		fmt.Printf("%s %.3f\n", r.Name, r.Activation)
	}
	// Output:
	// fiddle 0.672
	// viola 0.120
}
