package smem_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// scratchPath returns a path in a new folder, and a function that removes that.
func scratchPath() (path string, remove func()) {
	folder, err := os.MkdirTemp("", "evoke")
	check(err)
	return filepath.Join(folder, "facts.db"), func() { check(os.RemoveAll(folder)) }
}

func ExampleOpen() {
	path, remove := scratchPath()
	defer remove()

	mem, err := smem.Open(path) // made if there is none
	check(err)
	var bank graph.Node
	check(mem.Update(func(tx *smem.Tx) error { // durable when it returns
		tx.Add(tx.Node("money-bank"), "word", graph.String("bank"))
		bank = tx.Node("river-bank")
		tx.Add(bank, "word", graph.String("bank"))
		return nil
	}))
	check(mem.NewSession().Access(bank)) // durable within a second, or at Sync or Close
	check(mem.Close())

	mem, err = smem.Open(path, smem.ReadOnly(), smem.OnDemand())
	check(err)
	hit, err := mem.NewSession().Retrieve(cue.Has("word", "bank"))
	fmt.Println(hit.Name, err)
	check(mem.Close())
	// Output: river-bank <nil>
}

func ExampleOpen_inUse() {
	path, remove := scratchPath()
	defer remove()

	writer, err := smem.Open(path)
	check(err)
	_, err = smem.Open(path, smem.ReadOnly())
	fmt.Println(errors.Is(err, smem.ErrInUse))
	check(writer.Close())
	// Output: true
}

func ExampleMemory_Backup() {
	path, remove := scratchPath()
	defer remove()

	mem := smem.New()
	check(mem.Update(func(tx *smem.Tx) error {
		tx.Link(tx.Node("river"), "near", tx.Node("river-bank"))
		return nil
	}))
	check(mem.Backup(context.Background(), path))

	saved, err := smem.Open(path, smem.MustExist())
	check(err)
	fmt.Println(saved.Verify(context.Background()))
	fmt.Println(saved.Find("river-bank"))
	check(saved.Close())
	// Output:
	// <nil>
	// 2 <nil>
}
