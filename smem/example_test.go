package smem_test

import (
	"fmt"
	"log"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func Example() {
	mem := smem.New() // or smem.Open("facts.db")
	var river graph.Node
	err := mem.Update(func(tx *smem.Tx) error {
		tx.Add(tx.Node("money-bank"), "word", graph.String("bank"))
		tx.Add(tx.Node("river-bank"), "word", graph.String("bank"))
		river = tx.Node("river")
		tx.Link(river, "near", tx.Node("river-bank"))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	s := mem.NewSession()
	s.Attend(river) // river joins the context
	hit, err := s.Retrieve(cue.Has("word", "bank"))
	fmt.Println(hit.Name, err)
	// Output: river-bank <nil>
}
