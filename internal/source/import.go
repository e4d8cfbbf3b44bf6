package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

// Imported counts a store's contents around an import.
type Imported struct{ Before, After graph.Size }

// Import adds the facts of all the sources to a store, which it makes if there
// is none. After an error it holds none of them.
func Import(ctx context.Context, names []string, into string, opts Options) (sizes Imported, err error) {
	if err := checkTarget(names, into); err != nil {
		return sizes, err
	}
	writing := opts
	writing.Write, writing.Whole = true, true
	// A store that cannot be had should fail before a long read, but bad input
	// should leave no new store behind.
	var mem *smem.Memory
	_, absent := os.Stat(into)
	if absent == nil || store.IsURL(into) {
		if mem, err = writing.openStore(ctx, into); err != nil {
			return sizes, err
		}
		defer func() { err = errors.Join(err, mem.Close()) }()
	}
	g, err := gather(ctx, names, opts)
	if err != nil {
		return sizes, err
	}
	if mem != nil {
		return importInto(mem, g)
	}
	if mem, err = writing.openStore(ctx, into); err != nil {
		return sizes, err
	}
	sizes, err = importInto(mem, g)
	unused := err != nil && sizes.After == graph.Size{}
	if err = errors.Join(err, mem.Close()); unused {
		err = errors.Join(err, os.Remove(into))
	}
	return sizes, err
}

// checkTarget refuses a store that is one of the sources, and a new one whose
// name promises text.
func checkTarget(names []string, into string) error {
	if store.IsURL(into) {
		return nil
	}
	target, absent := os.Stat(into)
	text := []string{".yaml", ".yml", ".json", ".csv", ".tsv", ".soar", ".nt", ".ttl", ".rdf", ".owl", ".dot"}
	if ext := strings.ToLower(filepath.Ext(into)); absent != nil && slices.Contains(text, ext) {
		return fmt.Errorf("%s: a store is not a %s file; name it like facts.db, or write text with evoke export", into, ext)
	}
	for _, name := range names {
		if info, err := os.Stat(name); err == nil && absent == nil && os.SameFile(info, target) && IsStore(into) {
			return fmt.Errorf("%s: a store cannot be imported into itself", into)
		}
	}
	return nil
}

func importInto(mem *smem.Memory, g *graph.Snapshot) (sizes Imported, err error) {
	measure := func(size *graph.Size) error {
		return mem.View(func(g *graph.Snapshot) error { *size = g.Size(); return nil })
	}
	err = errors.Join(measure(&sizes.Before), mem.Import(g), measure(&sizes.After))
	return sizes, err
}

// gather reads sources into one graph.
func gather(ctx context.Context, names []string, opts Options) (*graph.Snapshot, error) {
	var b graph.Builder
	for _, name := range names {
		if err := addTo(ctx, &b, name, opts); err != nil {
			return nil, err
		}
	}
	g, err := b.Build()
	return g, cmp.Or(err, ctx.Err())
}

func addTo(ctx context.Context, b *graph.Builder, name string, opts Options) error {
	if opts.isStdin(name) {
		return facts.Read(ctx, b, "stdin", opts.Stdin, opts.Options)
	}
	if !opts.isStore(name) {
		return facts.ReadFile(ctx, b, name, opts.Options)
	}
	opts.Write, opts.Load = false, true
	mem, err := opts.openStore(ctx, name)
	if err != nil {
		return err
	}
	err = mem.View(func(g *graph.Snapshot) error { return format.Copy(b, g, format.Namer(g), nil) })
	return errors.Join(err, mem.Close())
}
