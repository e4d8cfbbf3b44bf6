package wordnet

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/smem/graph"
)

func tiny() fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"data.noun": "  1 A licence begins with spaces.\n" +
			"00000100 17 n 02 Bank 1 shore 0 002 @ 00000200 n 0000 + 00000100 v 0101 | land by water  \n" +
			"00000200 14 n 01 bank 0 001 ~ 00000100 n 0000 | keeps money\n",
		"data.verb": "00000100 38 v 01 bank 0 000 01 + 02 00 | tilt\n",
		"data.adj": "00000100 00 a 01 big(a) 0 001 & 00000200 s 0000 | of size\n" +
			"00000200 00 s 01 huge 0 001 & 00000100 a 0000 | very big\n",
		"data.adv": "",
		"index.sense": "bank%1:14:00:: 00000200 2 0\nbank%1:17:01:: 00000100 1 25\nbank%2:38:00:: 00000100 1 0\n" +
			"big%3:00:00:: 00000100 1 0\nhuge%5:00:00:big(a):00 00000200 1 3\nshore%1:17:00:: 00000100 1 0\n",
		"index.noun":  "bank n 2 2 @ + 2 1 00000100 00000200\nshore n 1 0 1 0 00000100\n",
		"index.verb":  "bank v 1 0 1 0 00000100\n",
		"index.adj":   "big a 1 1 & 1 0 00000100\nhuge a 1 1 & 1 0 00000200\n",
		"index.adv":   "",
		"cntlist.rev": "bank%1:17:01:: 1 25\nhuge%5:00:00:big(a):00 1 3\n",
		"noun.exc":    "axes ax axis\n",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func read(fsys fs.FS, opts Options) (*Database, error) {
	f, err := OpenFS(fsys, "wn")
	if err != nil {
		return nil, err
	}
	return f.Read(opts)
}

func network(tb testing.TB, fsys fs.FS) *graph.Snapshot {
	tb.Helper()
	db, err := read(fsys, Options{})
	require.NoError(tb, err)
	var b graph.Builder
	db.AddTo(&b)
	g, err := b.Build()
	require.NoError(tb, err)
	return g
}

func TestNetwork(t *testing.T) {
	g := network(t, tiny())
	var lines []string
	for n := range g.Nodes() {
		line := g.Name(n)
		for _, a := range g.Attrs(n) {
			line += " " + g.Text(a.Name) + "=" + g.Value(a).Text()
		}
		for _, l := range g.Out(n) {
			line += " " + g.Text(l.Relation) + ">" + g.Name(l.Node)
		}
		lines = append(lines, line)
	}
	assert.Equal(t, []string{
		"00000100-n member>bank%1:17:01:: member>shore%1:17:00:: hypernym>00000200-n",
		"00000200-n member>bank%1:14:00:: hyponym>00000100-n",
		"00000100-v member>bank%2:38:00::",
		"00000100-a member>big%3:00:00:: similar-to>00000200-a",
		"00000200-a member>huge%5:00:00:big:00 similar-to>00000100-a",
		"bank%1:17:01:: word-string=bank pos=n meaning>00000100-n derivation>bank%2:38:00::",
		"bank%1:14:00:: word-string=bank pos=n meaning>00000200-n",
		"bank%2:38:00:: word-string=bank pos=v meaning>00000100-v",
		"big%3:00:00:: word-string=big pos=a meaning>00000100-a",
		"huge%5:00:00:big:00 word-string=huge pos=a meaning>00000200-a",
		"shore%1:17:00:: word-string=shore pos=n meaning>00000100-n",
	}, lines)
}

// without hides one file.
type without struct {
	fs.FS
	name string
}

func (w without) Open(name string) (fs.File, error) {
	if name == w.name {
		return nil, fs.ErrNotExist
	}
	return w.FS.Open(name)
}

func TestTablesForATagger(t *testing.T) {
	for _, fsys := range []fs.FS{tiny(), without{tiny(), "index.sense"}} {
		db, err := read(fsys, Options{Glosses: true})
		require.NoError(t, err)
		from, to := db.Word("bank", Noun)
		require.EqualValues(t, 2, to-from)
		sense := db.Senses[from]
		assert.EqualValues(t, 25, sense.Tags)
		assert.Equal(t, "land by water", db.Synsets[sense.Synset].Gloss)
		assert.Equal(t, "noun.object", db.Synsets[sense.Synset].File.String())
		for _, key := range []string{"huge%5:00:00:big:00", "Huge%3:00:00:big(a):00"} {
			id, ok := db.Lookup(key)
			require.True(t, ok, key)
			assert.EqualValues(t, 3, db.Senses[id].Tags)
		}
		for _, key := range []string{"", "huge", "huge%", "huge%3:00:00::", "zebra%1:05:00::"} {
			_, ok := db.Lookup(key)
			assert.False(t, ok, key)
		}
	}
	f, err := OpenFS(tiny(), "wn")
	require.NoError(t, err)
	exceptions, err := f.ReadExceptions()
	require.NoError(t, err)
	assert.Equal(t, []string{"ax", "axis"}, exceptions[Noun]["axes"])
}

func TestDamageIsNamed(t *testing.T) {
	for _, c := range []struct{ file, old, with, want string }{
		{"data.noun", "001 ~ 00000100 n 0000 | keeps money", "001 ~", "data.noun:3: the line ends before its pointer offset"},
		{"data.noun", "@ 00000200", "? 00000200", `data.noun:2: unknown pointer symbol "?"`},
		{"data.noun", "@ 00000200", "@ 00000300", "points to 00000300-n, which is not there"},
		{"data.noun", "v 0101", "v 0102", "between the words 0102"},
		{"data.verb", "38", "3x", `data.verb:1: "3x" is not a valid lexicographer file`},
		{"index.sense", "shore%1:17:00:: 00000100 1 0\n", "", `has the word "shore", which the index lacks`},
		{"index.sense", "00000200 2", "00000201 2", "index.sense:1: data.noun has no synset 00000201"},
	} {
		files := tiny()
		files[c.file].Data = []byte(strings.Replace(string(files[c.file].Data), c.old, c.with, 1))
		_, err := read(files, Options{})
		assert.ErrorContains(t, err, c.want)
	}
}

func TestFindsAZipAsNLTKKeepsIt(t *testing.T) {
	place := filepath.Join(t.TempDir(), "corpora", "wordnet.zip")
	require.NoError(t, os.Mkdir(filepath.Dir(place), 0o755))
	out, err := os.Create(place)
	require.NoError(t, err)
	nested := fstest.MapFS{}
	for name, file := range tiny() {
		nested["wordnet/"+name] = file
	}
	archive := zip.NewWriter(out)
	require.NoError(t, archive.AddFS(nested))
	require.NoError(t, archive.Close())
	require.NoError(t, out.Close())

	t.Setenv("NLTK_DATA", filepath.Dir(filepath.Dir(place)))
	assert.Contains(t, usualPlaces(), place)
	t.Setenv("WNSEARCHDIR", place)
	found, err := Find()
	require.NoError(t, err)
	require.Equal(t, place, found)
	f, err := Open(found)
	require.NoError(t, err)
	defer f.Close()
	db, err := f.Read(Options{})
	require.NoError(t, err)
	assert.Len(t, db.Senses, 6)

	_, err = Open(t.TempDir())
	assert.ErrorIs(t, err, ErrNotFound)
}

func TestWordNet30(t *testing.T) {
	folder := os.DirFS(testenv.Get(t, testenv.WordNet))
	digest := func(g *graph.Snapshot) string {
		h := sha256.New()
		for n := range g.Nodes() {
			fmt.Fprint(h, g.Name(n))
			for _, l := range g.Out(n) {
				fmt.Fprint(h, " ", g.Name(l.Node))
			}
			fmt.Fprintln(h)
		}
		return fmt.Sprintf("%x", h.Sum(nil))
	}
	g := network(t, folder)
	assert.Equal(t, 324_600, g.Size().Nodes)
	assert.Equal(t, 791_461, g.Size().Links)
	// The order of nodes and links, as an independent reader of Debian's files gives it.
	const want = "2c8e4cc66b9ccde5dada0b5d0c444cdb3565fb1872efbc5cdcb19f1bf4de3f0f"
	assert.Equal(t, want, digest(g))
	assert.Equal(t, want, digest(network(t, without{folder, "index.sense"})))
}

func FuzzRead(f *testing.F) {
	f.Add(tiny()["data.adj"].Data, tiny()["index.sense"].Data, true)
	f.Add(tiny()["data.adj"].Data, tiny()["index.adj"].Data, false)
	f.Fuzz(func(t *testing.T, data, index []byte, senseIndex bool) {
		files := tiny()
		files["data.adj"].Data, files["index.adj"].Data, files["index.sense"].Data = data, index, index
		if !senseIndex {
			delete(files, "index.sense")
		}
		if db, err := read(files, Options{Glosses: true}); err == nil {
			assert.GreaterOrEqual(t, network(t, files).Size().Nodes, len(db.Synsets))
		}
	})
}

func BenchmarkLoad(b *testing.B) {
	folder := os.DirFS(testenv.Get(b, testenv.WordNet))
	b.ReportAllocs()
	for b.Loop() {
		network(b, folder)
	}
}

func TestUsageAndPointers(t *testing.T) {
	db, err := read(tiny(), Options{Glosses: true})
	require.NoError(t, err)
	shore, _ := db.Lookup("bank%1:17:01::")
	tilt, _ := db.Lookup("bank%2:38:00::")
	assert.True(t, db.Usage(shore).Capitalized())
	assert.False(t, db.Usage(tilt).Capitalized())
	assert.True(t, db.Usage(tilt).HasFrame(2))
	assert.False(t, db.Usage(tilt).HasFrame(1))
	pointers := map[string]SynsetID{}
	for relation, target := range db.Pointers(db.Senses[shore].Synset) {
		pointers[relation] = target
	}
	assert.Equal(t, map[string]SynsetID{"hypernym": 1, "derivation": 2}, pointers)
}
