//go:build unix

package store_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func init() { roles["fill the disk"] = fillTheDisk }

// A limit on the size of files stands for the disk: it fails the same calls, and
// needs no privilege. It holds for a whole process, so a child has it.
func TestAFullDiskFailsTheWriteAndNothingElse(t *testing.T) {
	for _, mode := range []string{"a", "bb"} {
		path := newPath(t)
		c := startChild(t, "fill the disk", path, mode)
		<-c.ended
		require.NotEmpty(t, c.nodes, c.stderr.String())
		mem := open(t, path)
		requireKept(t, mem, []*child{c}, 0)
		require.Equal(t, graph.None, snapshot(mem).Find("too large"))
	}
}

func fillTheDisk(mem *smem.Memory, _ string) error {
	var roomy syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &roomy); err != nil {
		return err
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 48 << 10, Max: roomy.Max}); err != nil {
		return err
	}
	if mem.Import(ring(new(testing.T), "a", 5000)) == nil {
		return errors.New("an import did not fail")
	}
	var full error
	for i := 0; full == nil; i++ {
		name := fmt.Sprint(i, strings.Repeat(".", 80))
		if full = count(mem, name); full == nil {
			fmt.Println("wrote", name)
		}
	}
	if !strings.Contains(full.Error(), os.Args[1]) {
		return fmt.Errorf("the error lacks the file's name: %w", full)
	}
	tooLarge := mem.Update(func(tx *smem.Tx) error {
		tx.Add(tx.Node("too large"), "text", graph.String(strings.Repeat("x", 1<<20)))
		return nil
	})
	// With no room at all, accesses must wait in RAM.
	err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 8192, Max: roomy.Max})
	if err = errors.Join(err, checkCount(mem), mem.NewSession().Access(1)); err != nil {
		return err
	}
	if tooLarge == nil || mem.Sync() == nil {
		return errors.New("a write to a full disk did not fail")
	}
	err = errors.Join(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &roomy), mem.Sync(), count(mem, "with room again"))
	fmt.Println("accessed\nwrote with room again")
	return err
}
