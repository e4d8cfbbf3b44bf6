package facts

import (
	"errors"
	"io"
	"os"
	"sync"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/soarfacts"
	"github.com/evoke/evoke/internal/format/soarsrc"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem/graph"
)

func (r *reader) soarText(name string, text []byte) error {
	open := textio.ReadFile
	if r.stream {
		open = func(string) ([]byte, error) { return nil, errors.New("a stream cannot source a file") }
	}
	var numbered graph.Builder
	fresh, err := soarsrc.ReadFacts(&numbered, name, text, open)
	if err != nil {
		return err
	}
	return r.restore(&numbered, fresh)
}

// restore adds Soar's numbered nodes under their names. Those that are fresh
// came from variables: every file gives them the numbers from 1, so among other
// files' nodes they need names of their own.
func (r *reader) restore(numbered *graph.Builder, fresh []graph.Node) error {
	g, err := numbered.Build()
	if err != nil {
		return err
	}
	apart := make([]bool, g.Size().Last+1)
	for _, n := range fresh {
		apart[n] = !r.alone
	}
	digest := sync.OnceValue(func() string { return format.DigestOf(g) })
	return soarfacts.Restore(r.b, g, func(n graph.Node) string {
		if apart[n] {
			return format.AnonymousPrefix + digest() + g.Name(n)
		}
		return g.Name(n)
	})
}

func (r *reader) soarDatabase(name string, unpacked io.Reader) error {
	var numbered graph.Builder
	read := func(path string) error { return soarfacts.ReadDatabase(r.ctx, &numbered, path) }
	var err error
	if !r.stream && isDatabaseFile(name) {
		err = read(name) // in place, where SQLite finds its journal
	} else {
		err = spool(unpacked, read)
	}
	if err != nil {
		return textio.FileError(name, err)
	}
	return r.restore(&numbered, nil)
}

// isDatabaseFile is false for a pipe, and for a database inside gzip.
func isDatabaseFile(path string) bool {
	return string(textio.Head(path, len(soarfacts.DatabaseMagic))) == soarfacts.DatabaseMagic
}

// spool lends use a temporary file that holds the bytes of from.
func spool(from io.Reader, use func(path string) error) error {
	dir, err := os.MkdirTemp("", "evoke-")
	if err != nil {
		return err
	}
	f, err := os.CreateTemp(dir, "")
	if err == nil {
		_, err = io.Copy(f, from)
		if err = errors.Join(err, f.Close()); err == nil {
			err = use(f.Name())
		}
	}
	return errors.Join(err, os.RemoveAll(dir))
}
