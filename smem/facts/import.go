package facts

import (
	"cmp"
	"context"
	"io"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// Import adds the facts of all the files to mem, or after an error none. Nodes
// of one name are one node, so importing a file again changes nothing.
func Import(ctx context.Context, mem *smem.Memory, opts Options, paths ...string) error {
	var b graph.Builder
	for _, path := range paths {
		if err := ReadFile(ctx, &b, path, opts); err != nil {
			return err
		}
	}
	g, err := b.Build()
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	return mem.Import(g)
}

// Export is [Write] for the facts that mem holds now.
func Export(ctx context.Context, w io.Writer, mem *smem.Memory, f Format) error {
	return mem.View(func(g *graph.Snapshot) error { return Write(ctx, w, g, f) })
}
