package postgres_test

import (
	"log"
	"os"

	"github.com/evoke/evoke/smem"
	_ "github.com/evoke/evoke/smem/postgres"
)

func Example() {
	mem, err := smem.Open(os.Getenv("MEMORY_URL")) // such as postgres://me@localhost/memory
	if err != nil {
		log.Fatal(err)
	}
	err = mem.Update(func(tx *smem.Tx) error {
		tx.Link(tx.Node("river"), "near", tx.Node("river-bank"))
		return nil
	})
	if err != nil {
		log.Print(err)
	}
	if err := mem.Close(); err != nil {
		log.Print(err)
	}
}
