package main

import (
	"context"
	"path/filepath"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func TestAnInterruptStopsTheReadingOfAStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "facts.db")
	mem, err := smem.Open(path)
	require.NoError(t, err)
	require.NoError(t, mem.Update(func(tx *smem.Tx) error { tx.Node("river"); return nil }))
	require.NoError(t, mem.Close())

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	cmd := &cobra.Command{}
	cmd.SetContext(ctx)
	from := sourceFlags{memory: []smem.Option{smem.OnDemand()}}
	err = from.view(cmd, path, func(g *graph.Snapshot) error {
		interrupt()
		for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(time.Millisecond) {
			g.Find("river")
		}
		return nil
	})
	require.ErrorIs(t, err, context.Canceled)
}
