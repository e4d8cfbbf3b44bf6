// Package source turns what users type into a memory and its parts: a SOURCE
// into an open memory, a NODE into a node, and ATTR=VALUE into a term of a cue.
package source

import (
	"context"
	"io"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

// Options says how to open a source.
type Options struct {
	facts.Options
	// Stdin is what the source "-" reads. If it is nil, "-" is a file's name.
	Stdin io.Reader
}

// Open returns the memory that name stands for.
func Open(ctx context.Context, name string, opts Options) (*smem.Memory, error) {
	g, err := load(ctx, name, opts)
	if err != nil {
		return nil, err
	}
	mem := smem.New()
	return mem, mem.Import(g)
}

func load(ctx context.Context, name string, opts Options) (*graph.Snapshot, error) {
	if !opts.isStdin(name) {
		return facts.Load(ctx, name, opts.Options)
	}
	var b graph.Builder
	if err := AddTo(ctx, &b, name, opts); err != nil {
		return nil, err
	}
	return b.Build()
}

func (o Options) isStdin(name string) bool { return name == "-" && o.Stdin != nil }

// AddTo adds the facts of a source to b.
func AddTo(ctx context.Context, b *graph.Builder, name string, opts Options) error {
	if opts.isStdin(name) {
		return facts.Read(ctx, b, "stdin", opts.Stdin, opts.Options)
	}
	return facts.ReadFile(ctx, b, name, opts.Options)
}
