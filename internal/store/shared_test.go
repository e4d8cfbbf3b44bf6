package store_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

func TestSharedStore(t *testing.T) {
	cluster := testenv.StartPostgres(t)
	for name, test := range map[string]func(*testing.T, string){
		"three memories answer as one":         threeMemoriesAnswerAsOne,
		"writes show without a sync":           writesShowWithoutASync,
		"concurrent use adds up":               concurrentUseAddsUp,
		"only what changed is read again":      onlyWhatChangedIsReadAgain,
		"a frontier takes one round trip":      frontierTakesOneRoundTrip,
		"an import looks names up in batches":  importLooksNamesUpInBatches,
		"serialization failures are retried":   serializationFailuresAreRetried,
		"a backup can be restored":             backupCanBeRestored,
		"refusals never show the password":     refusalsNeverShowThePassword,
		"a foreign or newer schema is refused": foreignOrNewerSchemaIsRefused,
	} {
		t.Run(name, func(t *testing.T) { test(t, cluster.NewURL()) })
	}
	t.Run("three processes outlast a kill and a crash", func(t *testing.T) { threeProcesses(t, cluster) })
}

func threeProcesses(t *testing.T, cluster *testenv.Cluster) {
	url := cluster.NewURL()
	live := make([]*child, 3)
	var all []*child
	start := func(i int) {
		live[i] = startChild(t, "write", url, fmt.Sprint("process", len(all)))
		all = append(all, live[i])
	}
	await := func() {
		for _, c := range live {
			c.awaitWrites(t, 10)
		}
	}
	for i := range live {
		start(i) // They race to make the tables, too.
	}
	kills := rounds(2, 20)
	for round := range kills {
		await()
		live[round%3].kill()
		start(round % 3)
		await()
		cluster.Crash()
		cluster.Start()
	}
	await()
	for _, c := range live {
		_, err := io.WriteString(c.input, "stop\n")
		require.NoError(t, err)
	}
	for _, c := range live {
		select {
		case <-c.stopped:
		case <-c.ended:
		}
	}
	for _, c := range live {
		require.NoError(t, c.input.Close())
		<-c.ended
	}
	one := open(t, url)
	requireKept(t, one, all, kills)
	inRAM, err := one.Fork()
	require.NoError(t, err)
	want, err := answers(inRAM)
	require.NoError(t, err)
	for _, c := range live {
		assert.Equal(t, want, c.answers)
	}
}

// One user goes from memory to memory, and sees what one in RAM shows.
func threeMemoriesAnswerAsOne(t *testing.T, url string) {
	twin, memories := smem.New(), []*smem.Memory{open(t, url), open(t, url), open(t, url)}
	ours, theirs := newUser(5, memories[0]), newUser(5, twin)
	past := map[*graph.Snapshot]*graph.Snapshot{}
	for turn := range 30 {
		for range 5 {
			require.Equal(t, theirs.step(t), ours.step(t), "turn %d", turn)
		}
		next := memories[(turn+1)%3]
		require.NoError(t, errors.Join(ours.mem.Sync(), next.Sync()))
		ours.join(next)
		if theirs.join(twin); turn%8 == 0 {
			past[snapshot(twin)] = snapshot(next)
		}
	}
	for _, mem := range memories {
		require.NoError(t, mem.Sync())
		requireSameMemory(t, twin, mem)
	}
	for want, got := range past {
		requireSameFacts(t, want, got)
	}
}

func writesShowWithoutASync(t *testing.T, url string) {
	writer, reader := open(t, url), open(t, url, smem.ReadOnly())
	s := reader.NewSession()
	s.Attend(1)
	best := func(want string) {
		require.Eventually(t, func() bool {
			hits, err := s.Top(1, cue.Any("kind"))
			return err == nil && len(hits) == 1 && hits[0].Name == want
		}, 30*time.Second, 10*time.Millisecond)
	}
	assert.Empty(t, top(t, s, cue.Any("kind")))
	require.NoError(t, writer.Import(ring(t, "a", 1000)))
	best("a1")
	update(t, writer, func(tx *smem.Tx) { tx.Set(1, "next", graph.To(tx.Node("a500"))) })
	best("a500")
	require.NoError(t, writer.NewSession().Access(8, 8, 8, 8, 8, 8, 8, 8))
	best("a7")
}

func concurrentUseAddsUp(t *testing.T, url string) {
	const each = 60
	twin, memories := smem.New(), []*smem.Memory{open(t, url), open(t, url), open(t, url)}
	require.NoError(t, errors.Join(twin.Import(ring(t, "a", 5)), memories[0].Import(ring(t, "a", 5))))
	use := func(mem *smem.Memory) {
		assert.NoError(t, mem.Sync())
		s := mem.NewSession()
		s.Attend(1, 2)
		for i := range each {
			assert.NoError(t, errors.Join(s.Access(3), s.Feedback(4, 5)))
			if i%7 == 0 {
				assert.NoError(t, mem.Sync())
			}
		}
		assert.NoError(t, mem.Sync())
	}
	var wg sync.WaitGroup
	for _, mem := range memories {
		for range 2 {
			wg.Go(func() { use(mem) })
			use(twin)
		}
	}
	wg.Wait()
	for _, mem := range memories {
		require.NoError(t, mem.Sync())
		assert.Equal(t, int64(6*each), history(t, mem, 3).Count)
		requireSameMemory(t, twin, mem)
	}
}

// meter counts the reads of facts that a memory sends to its database.
type meter struct {
	kv.Backend
	trips, keys atomic.Int64
}

type meteredView struct {
	kv.View
	*meter
}

func (m *meter) Since(space kv.Space, known kv.Version) (kv.News, error) {
	news, err := m.Backend.Since(space, known)
	if space == kv.Facts {
		news.View = meteredView{news.View, m}
	}
	return news, err
}

func (v meteredView) Get(keys [][]byte) ([][]byte, error) {
	v.trips.Add(int64(min(1, len(keys))))
	v.keys.Add(int64(len(keys)))
	return v.View.Get(keys)
}

func openMetered(t *testing.T, url string) (*smem.Memory, *meter) {
	plain, m := store.OpenDatabase, new(meter)
	defer func() { store.OpenDatabase = plain }()
	store.OpenDatabase = func(url string, access kv.Access) (_ kv.Backend, err error) {
		m.Backend, err = plain(url, access)
		return m, err
	}
	return open(t, url), m
}

func onlyWhatChangedIsReadAgain(t *testing.T, url string) {
	writer := open(t, url)
	require.NoError(t, writer.Import(ring(t, "a", 200)))
	reader, m := openMetered(t, url)
	settings := smem.DefaultSettings()
	settings.Traversal.Limit = 10
	require.NoError(t, reader.Configure(settings))
	s := reader.NewSession()
	s.Attend(1, 50, 100)
	top(t, s, cue.Has("kind", "a"))
	made := s.Stats().Cache.Made

	update(t, writer, func(tx *smem.Tx) { tx.Link(52, "next", 150) })
	require.NoError(t, reader.Sync())
	m.keys.Store(0)
	top(t, s, cue.Has("kind", "a"))
	assert.Equal(t, int64(2), m.keys.Load(), "the two ends of the link")
	assert.Equal(t, made+1, s.Stats().Cache.Made, "the traversal from 50")
}

func frontierTakesOneRoundTrip(t *testing.T, url string) {
	update(t, open(t, url), func(tx *smem.Tx) {
		for i := 1; i <= 6+36+216; i++ { // A tree in which each node has six children.
			tx.Link(tx.Node(fmt.Sprint((i-1)/6)), "child", tx.Node(fmt.Sprint(i)))
		}
	})
	reader, m := openMetered(t, url)
	traversal := spread.Traverse(snapshot(reader), 1, spread.DefaultSettings())
	assert.Equal(t, 6+36+216, traversal.Steps())
	assert.Equal(t, int64(4), m.trips.Load(), "one for each level")
}

func importLooksNamesUpInBatches(t *testing.T, url string) {
	g := ring(t, "a", 3000)
	require.NoError(t, open(t, url).Import(g))
	mem, m := openMetered(t, url)
	require.NoError(t, mem.Import(g))
	assert.Less(t, m.trips.Load(), int64(25))
}

// The distributed engines run every transaction at this level.
func serializationFailuresAreRetried(t *testing.T, url string) {
	const each = 20
	url += "&default_transaction_isolation=serializable"
	memories := []*smem.Memory{open(t, url), open(t, url), open(t, url)}
	var wg sync.WaitGroup
	for i, mem := range memories {
		wg.Go(func() {
			for j := range each {
				assert.NoError(t, errors.Join(count(mem, fmt.Sprint(i, "-", j)), mem.NewSession().Access(1), mem.Sync()))
			}
		})
	}
	wg.Wait()
	mem := open(t, url)
	require.NoError(t, checkCount(mem))
	assert.Len(t, snapshot(mem).In(1), 3*each)
	assert.Equal(t, int64(3*each), history(t, mem, 1).Count)
}

func backupCanBeRestored(t *testing.T, url string) {
	file := open(t, sampleFile(t, newPath(t)))
	require.NoError(t, file.Backup(t.Context(), url))
	assert.ErrorIs(t, file.Backup(t.Context(), url), fs.ErrExist)
	restored := open(t, url)
	requireSameMemory(t, file, restored)
	require.NoError(t, errors.Join(count(restored, "more"), restored.Verify(t.Context())))
}

func refusalsNeverShowThePassword(t *testing.T, url string) {
	withPassword := func(password string) string { return strings.Replace(url, testenv.PostgresPassword, password, 1) }
	for _, bad := range []string{
		url, // It holds no store.
		withPassword("hush-wrong"),
		strings.Replace(url, "sslmode=disable", "sslmode=odd&password=hush", 1),
		strings.Replace(url, "/postgres?", "/absent?", 1), url + "&pool_max_conns=none",
	} {
		_, err := smem.Open(bad, smem.MustExist())
		require.ErrorContains(t, err, "postgres://")
		assert.NotContains(t, err.Error(), "hush")
	}
	_, err := smem.Open(url, smem.ReadOnly())
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func foreignOrNewerSchemaIsRefused(t *testing.T, url string) {
	conn, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	defer func() { require.NoError(t, conn.Close(t.Context())) }()
	require.NoError(t, open(t, url).Close())
	for _, c := range []struct {
		sql  string
		want error
	}{
		{"UPDATE evoke_head SET format = format + 1", smem.ErrNewerFormat},
		{"ALTER TABLE evoke_head DROP COLUMN format", smem.ErrNotStore},
	} {
		_, err = conn.Exec(t.Context(), c.sql)
		require.NoError(t, err)
		_, err = smem.Open(url)
		assert.ErrorIs(t, err, c.want)
	}
}
