package store_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	bolt "go.etcd.io/bbolt"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

var keep = flag.Bool("keep-format", false, "write the kept file of the present format")

func read(t *testing.T, path string) []byte {
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

func write(t *testing.T, content []byte) string {
	path := newPath(t)
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

// sample has every kind of row. It must not change: the kept files hold it.
func sample(t *testing.T) *smem.Memory {
	mem := smem.New()
	update(t, mem, func(tx *smem.Tx) {
		river, bank := tx.Node("river"), tx.Node("river-bank")
		tx.Delete(tx.Node("gone"))
		tx.Add(tx.Node("money-bank"), "kind", graph.String("bank"))
		tx.Set(bank, "kind", graph.String("bank"), graph.Int(-7), graph.Float(2.5), graph.String(string(bytes.Repeat([]byte("long"), 50))))
		tx.LinkWeighted(river, "near", bank, 0.25)
		for i := range 1200 {
			tx.Link(river, fmt.Sprint("r", i%40), tx.Node(fmt.Sprint("n", i/40)))
		}
	})
	s := mem.NewSession()
	s.Attend(1)
	for range 3 {
		_, err := s.Retrieve(cue.Has("kind", "bank"))
		require.NoError(t, err)
	}
	require.NoError(t, s.Feedback(2, 4))
	return mem
}

func sampleFile(t *testing.T, path string) string {
	require.NoError(t, sample(t).Backup(t.Context(), path))
	mem := open(t, path)
	require.NoError(t, mem.SaveTraversals(t.Context()))
	require.NoError(t, mem.Close())
	return path
}

func TestAFileOfEachFormatStillOpens(t *testing.T) {
	kept := func(format int) string { return filepath.Join("testdata", fmt.Sprintf("format-%d.db", format)) }
	if *keep {
		sampleFile(t, kept(kv.Format))
	}
	for format := 1; format <= kv.Format; format++ {
		for _, options := range [][]smem.Option{nil, {smem.OnDemand()}} {
			mem := open(t, write(t, read(t, kept(format))), options...)
			require.NoError(t, mem.Verify(t.Context()))
			requireSameMemory(t, sample(t), mem)
			assert.Equal(t, bla.History{Count: 3, First: 1, Latest: []bla.Time{3, 2, 1}}, history(t, mem, 2))
			require.NoError(t, count(mem, "more"))
		}
	}
}

// withBolt changes a file behind the store's back.
func withBolt(t *testing.T, path string, change func(*bolt.Tx) error) []byte {
	db, err := bolt.Open(path, 0o600, nil)
	require.NoError(t, err)
	require.NoError(t, errors.Join(db.Update(change), db.Close()))
	return read(t, path)
}

func TestBadFilesAreRefusedByNameAndLeftAlone(t *testing.T) {
	good := read(t, sampleFile(t, newPath(t)))
	newer := withBolt(t, write(t, good), func(tx *bolt.Tx) error {
		value := []byte{kv.Format + 1, 0, 0}
		sum := crc32.Checksum(append([]byte("format"), value...), crc32.MakeTable(crc32.Castagnoli))
		return tx.Bucket([]byte("evoke")).Put([]byte("format"), binary.LittleEndian.AppendUint32(value, sum))
	})
	foreign := withBolt(t, newPath(t), func(tx *bolt.Tx) error { _, err := tx.CreateBucket([]byte("users")); return err })
	badHeader := bytes.Clone(good)
	badHeader[4096+40]++
	for name, c := range map[string]struct {
		content []byte
		want    error
	}{
		"text":              {[]byte("river,bank\n"), smem.ErrNotStore},
		"SQLite":            {append([]byte("SQLite format 3\x00"), make([]byte, 16384)...), smem.ErrNotStore},
		"another's bbolt":   {foreign, smem.ErrNotStore},
		"newer":             {newer, smem.ErrNewerFormat},
		"cut in the header": {good[:50], smem.ErrDamaged},
		"cut to a page":     {good[:4096], smem.ErrDamaged},
		"cut to 3 pages":    {good[:3*4096], smem.ErrDamaged},
		"cut by half":       {good[:len(good)/2], smem.ErrDamaged},
		"cut by a byte":     {good[:len(good)-1], smem.ErrDamaged},
		"a broken header":   {badHeader, smem.ErrDamaged},
	} {
		path := write(t, c.content)
		for _, options := range [][]smem.Option{nil, {smem.OnDemand()}, {smem.ReadOnly()}} {
			_, err := smem.Open(path, options...)
			assert.ErrorIs(t, err, c.want, name)
			assert.ErrorContains(t, err, path, name)
			assert.True(t, bytes.Equal(c.content, read(t, path)), name)
		}
	}
	_, err := smem.Open(t.TempDir())
	assert.ErrorIs(t, err, smem.ErrNotStore)
}

func TestOnlyAWriterMakesAStore(t *testing.T) {
	blank := newPath(t) // As a kill leaves it, just after bbolt has begun.
	db, err := bolt.Open(blank, 0o600, nil)
	require.NoError(t, err)
	require.NoError(t, db.Close())
	for path, want := range map[string]error{newPath(t): fs.ErrNotExist, write(t, nil): smem.ErrNotStore, blank: smem.ErrNotStore} {
		for _, option := range []smem.Option{smem.ReadOnly(), smem.MustExist()} {
			_, err := smem.Open(path, option)
			assert.ErrorIs(t, err, want)
		}
		assert.NoError(t, count(open(t, path), "first"))
	}
}

// Damage to a page that is not in use does no harm. Any other must be an error,
// never a crash or another answer.
func TestDamageIsAnErrorOrHarmless(t *testing.T) {
	path := sampleFile(t, newPath(t))
	good, want := read(t, path), describe(snapshot(sample(t)))
	r := rand.New(rand.NewPCG(4, 4))
	refused := 0
	for round := range rounds(400, 20000) {
		bad := bytes.Clone(good)
		at := 4096*r.IntN(len(bad)/4096) + r.IntN([]int{16, 128, 4096}[r.IntN(3)])
		if bad[at] ^= 1 << r.IntN(8); round%10 == 0 {
			clear(bad[at:min(at+600, len(bad))])
		}
		require.NoError(t, os.WriteFile(path, bad, 0o600))
		for _, options := range [][]smem.Option{nil, {smem.OnDemand()}} {
			mem, err := smem.Open(path, options...)
			if err == nil {
				err = mem.View(func(g *graph.Snapshot) error { require.Equal(t, want, describe(g), "byte %d", at); return nil })
				h, unread := mem.History(2)
				require.True(t, unread != nil || h.Count == 3, "byte %d", at)
				err = errors.Join(err, unread, mem.Verify(t.Context()), mem.Close())
			}
			if err != nil {
				refused++
				require.True(t, errors.Is(err, smem.ErrDamaged) || errors.Is(err, smem.ErrNotStore), "byte %d: %v", at, err)
				require.ErrorContains(t, err, path)
			}
			require.True(t, bytes.Equal(bad, read(t, path)), "byte %d: the file was changed", at)
		}
	}
	assert.Greater(t, refused, 200)
}

func TestVerifyMissesNoRow(t *testing.T) {
	good := read(t, sampleFile(t, newPath(t)))
	for kind := byte(1); kind <= 5; kind++ {
		path := write(t, good)
		withBolt(t, path, func(tx *bolt.Tx) error {
			c := tx.Bucket([]byte("facts")).Cursor()
			c.Seek([]byte{kind})
			c.Next()
			return c.Delete()
		})
		_, err := smem.Open(path)
		assert.ErrorIs(t, err, smem.ErrDamaged, "kind %d", kind)
		assert.ErrorIs(t, open(t, path, smem.OnDemand()).Verify(t.Context()), smem.ErrDamaged, "kind %d", kind)
	}
}

func TestAFileThatIsCutWhileOpenGivesErrors(t *testing.T) {
	if runtime.GOOS == "windows" {
		return // It does not let that happen.
	}
	for _, size := range []int64{0, 8192} {
		path := sampleFile(t, newPath(t))
		mem, err := smem.Open(path, smem.OnDemand())
		require.NoError(t, err)
		require.NoError(t, os.Truncate(path, size))
		_, err = mem.Find("river")
		assert.ErrorIs(t, err, smem.ErrDamaged)
		assert.ErrorIs(t, count(mem, "more"), smem.ErrDamaged)
		_ = mem.Close() // It must return.
	}
}

func TestReadersShareAFileAndLeaveItAlone(t *testing.T) {
	path := sampleFile(t, newPath(t))
	before := read(t, path)
	a, b := open(t, path, smem.ReadOnly()), open(t, path, smem.ReadOnly(), smem.OnDemand())
	_, err := smem.Open(path)
	assert.ErrorIs(t, err, smem.ErrInUse)
	for _, mem := range []*smem.Memory{a, b} {
		assert.ErrorIs(t, count(mem, "more"), smem.ErrReadOnly)
		assert.ErrorIs(t, mem.SaveTraversals(t.Context()), smem.ErrReadOnly)
		require.NoError(t, mem.NewSession().Access(2))
		assert.Equal(t, int64(4), history(t, mem, 2).Count)
		require.NoError(t, errors.Join(mem.Sync(), mem.Close()))
	}
	assert.Equal(t, before, read(t, path))
}

func TestAClosedMemorySaysSo(t *testing.T) {
	mem := open(t, sampleFile(t, newPath(t)), smem.OnDemand())
	require.NoError(t, mem.Close())
	_, err := mem.NewSession().Retrieve(cue.Any("kind"))
	for _, err := range []error{err, count(mem, "late"), mem.Sync(), mem.Verify(t.Context())} {
		assert.ErrorIs(t, err, smem.ErrClosed)
	}
}

func TestAccessesAreWrittenUnasked(t *testing.T) {
	path := sampleFile(t, newPath(t))
	require.NoError(t, open(t, path).NewSession().Access(2))
	assert.EventuallyWithT(t, func(c *assert.CollectT) {
		copied, err := smem.Open(write(t, read(t, path)), smem.ReadOnly())
		require.NoError(c, err)
		h, err := copied.History(2)
		require.NoError(c, errors.Join(err, copied.Close()))
		assert.Equal(c, int64(4), h.Count)
	}, 30*time.Second, 200*time.Millisecond)
}

// star returns a hub, node 1, with a link to and from each of its spokes.
func star(tb testing.TB, spokes int) *graph.Snapshot {
	var b graph.Builder
	hub, relation := b.Node("hub"), b.Symbol("r")
	for range spokes {
		spoke := b.NewNode()
		b.Link(hub, relation, spoke)
		b.Link(spoke, relation, hub)
	}
	g, err := b.Build()
	require.NoError(tb, err)
	return g
}

func TestOneMoreLinkDoesNotRewriteAHub(t *testing.T) {
	spokes := rounds(200_000, 1_000_000)
	path := newPath(t)
	mem := open(t, path, smem.OnDemand())
	require.NoError(t, mem.Import(star(t, spokes)))
	before := read(t, path)
	update(t, mem, func(tx *smem.Tx) {
		tx.Link(graph.Node(spokes/2), "new", 1)
		tx.Link(1, "new", 7)
	})
	after, pages := read(t, path), 0
	for at := 0; at < len(after); at += 4096 {
		if at >= len(before) || !bytes.Equal(before[at:at+4096], after[at:at+4096]) {
			pages++
		}
	}
	assert.Less(t, pages, 32, "the hub's lists take %d pages", 2*spokes/4096)
}

func TestAWarmQueryAllocatesNothing(t *testing.T) {
	for _, options := range [][]smem.Option{nil, {smem.OnDemand()}} {
		s := open(t, sampleFile(t, newPath(t)), options...).NewSession()
		s.Attend(1)
		assert.Zero(t, testing.AllocsPerRun(1000, func() {
			if _, err := s.Retrieve(cue.Has("kind", "bank")); err != nil {
				t.Fatal(err)
			}
		}))
	}
}
