package connect_test

import (
	"context"
	"fmt"
	"log"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/tasks/connect"
)

func Example() {
	ctx, mem := context.Background(), smem.New()
	if err := mem.Update(func(tx *smem.Tx) error {
		tx.Link(tx.Node("violin"), "has", tx.Node("string"))
		tx.Link(tx.Node("kite"), "has", tx.Node("string"))
		return nil
	}); err != nil {
		log.Fatal(err)
	}

	report, err := connect.Run(ctx, mem, connect.NewRequest("violin", "kite"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Paths[0].Nodes) // [violin string kite]

	query, err := connect.ParseQuery("(node(name=violin)); SAProperties: Decay:0.5")
	if err != nil {
		log.Fatal(err)
	}
	answer, err := connect.Activate(ctx, mem, query)
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range answer.Results {
		fmt.Println(a.Name, a.Activation, a.Distance)
	}
	// Output:
	// [violin string kite]
	// violin 1.5 [0]
	// string 1 [1]
	// kite 0.5 [2]
}
