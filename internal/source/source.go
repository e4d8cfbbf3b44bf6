// Package source turns what users type into a memory and its parts: a SOURCE
// into an open memory, a NODE into a node, and ATTR=VALUE into a term of a cue.
package source

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format/soarfacts"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/internal/store/file"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

// Options says how to open a source.
type Options struct {
	facts.Options
	// Stdin is what the source "-" reads. If it is nil, "-" is a file's name.
	Stdin io.Reader
	// Write opens a store for writing, which shuts other processes out of a file.
	Write bool
	// Load reads a store into RAM, where it would be read on demand.
	Load bool
	// Whole says that much of a store will be read, so that loading it pays.
	Whole bool
	// Create makes a store if there is nothing by that name. It needs Write.
	Create bool
	// Memory is passed on to package smem.
	Memory []smem.Option
}

// Open returns the memory that name stands for. The caller closes it.
func Open(ctx context.Context, name string, opts Options) (*smem.Memory, error) {
	if _, err := os.Stat(name); opts.Create && !opts.isStdin(name) && (store.IsURL(name) || errors.Is(err, fs.ErrNotExist)) {
		return opts.openStore(ctx, name)
	}
	if opts.isStore(name) {
		return opts.openStore(ctx, name, smem.MustExist())
	}
	g, err := load(ctx, name, opts)
	if err != nil {
		return nil, err
	}
	mem := smem.New(opts.Memory...)
	return mem, mem.Import(g)
}

func load(ctx context.Context, name string, opts Options) (*graph.Snapshot, error) {
	if !opts.isStdin(name) {
		return facts.Load(ctx, name, opts.Options)
	}
	return gather(ctx, []string{name}, opts)
}

func (o Options) isStdin(name string) bool { return name == "-" && o.Stdin != nil }

func (o Options) isStore(name string) bool {
	return store.IsURL(name) || o.Format == facts.Detect && IsStore(name)
}

// IsStore reports whether name is a store's URL or file. A file that is only
// named like a store counts, so that a damaged one is refused as such.
func IsStore(name string) bool {
	const headSize = 32
	if store.IsURL(name) {
		return true
	}
	head := textio.Head(name, headSize)
	if file.HasMagic(head) {
		return true
	}
	return NamedLikeStore(name) && head != nil && !bytes.HasPrefix(head, []byte(soarfacts.DatabaseMagic))
}

// NamedLikeStore reports whether name has the extension of a store's file.
func NamedLikeStore(name string) bool {
	return slices.Contains([]string{".db", ".evoke", ".store"}, strings.ToLower(filepath.Ext(name)))
}

func (o Options) openStore(ctx context.Context, name string, more ...smem.Option) (*smem.Memory, error) {
	more = append(more, smem.WithProgress(func(done, total int64) error {
		if o.Progress != nil {
			o.Progress(done, total)
		}
		return ctx.Err()
	}))
	if !o.Write {
		more = append(more, smem.ReadOnly())
	}
	if !o.loads(name) {
		more = append(more, smem.OnDemand())
	}
	return smem.Open(name, append(more, o.Memory...)...)
}

// loads reports whether to load a store. For a small one that takes no time, and
// checks all of it for damage; a large one may not fit in RAM.
func (o Options) loads(name string) bool {
	const small, large = 4 << 20, 256 << 20
	info, err := os.Stat(name)
	return o.Load || err == nil && (info.Size() <= small || o.Whole && info.Size() <= large)
}
