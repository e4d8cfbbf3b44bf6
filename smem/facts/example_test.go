package facts_test

import (
	"context"
	"log"
	"os"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
)

func ExampleImport() {
	ctx, mem := context.Background(), smem.New()
	if err := facts.Import(ctx, mem, facts.Options{}, "testdata/links.csv"); err != nil {
		log.Fatal(err)
	}
	if err := facts.Export(ctx, os.Stdout, mem, facts.YAML); err != nil {
		log.Fatal(err)
	}
	// Output:
	// knowledge:
	//   river: {near: {node: bank, weight: 2.0}, holds: {node: water}}
	//   bank: {}
	//   water: {}
}
