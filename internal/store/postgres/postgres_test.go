package postgres

import (
	"bytes"
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/internal/testenv"
)

func open(t *testing.T, url string) *Database {
	d, err := Open(url, "the database", kv.Access{})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, d.Close()) })
	return d
}

var key = []byte("k")

// extend adds a byte to the one row, and reports how often it was asked to.
func extend(d *Database) (tries int, err error) {
	err = d.Write(kv.Facts, 0, func(news kv.News, commit kv.Commit) error {
		tries++
		values, err := news.Get([][]byte{key})
		if err == nil {
			_, err = commit(kv.Batch{Version: news.Version + 1, Changes: key, Rows: []kv.Row{{Key: key, Value: append(values[0], 'x')}}})
		}
		return err
	})
	return tries, err
}

func latest(t *testing.T, d *Database, known kv.Version) kv.News {
	news, err := d.Since(kv.Facts, known)
	require.NoError(t, err)
	return news
}

// What a relay does to the next COMMIT.
const (
	pass int32 = iota
	dropQuestion
	dropAnswer
	dropAnswerAndStop
)

// relay stands between a client and the cluster, and cuts the line at a commit.
type relay struct {
	net.Listener
	fault atomic.Int32
}

func startRelay(t *testing.T, target string) *relay {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	r := &relay{Listener: listener}
	t.Cleanup(func() { _ = r.Close() })
	go func() {
		for client, err := r.Accept(); err == nil; client, err = r.Accept() {
			go r.serve(client, target)
		}
	}()
	return r
}

func (r *relay) serve(client net.Conn, target string) {
	defer func() { _ = client.Close() }()
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()
	go func() { _, _ = io.Copy(client, server); _ = client.Close() }()
	buffer := make([]byte, 1<<16)
	for n, err := client.Read(buffer); err == nil; n, err = client.Read(buffer) {
		fault := pass
		if bytes.Contains(buffer[:n], []byte("commit\x00")) {
			fault = r.fault.Swap(pass)
		}
		if fault == dropAnswerAndStop {
			_ = r.Close()
		}
		if fault != pass {
			_ = client.Close()
		}
		if fault != dropQuestion {
			_, _ = server.Write(buffer[:n])
		}
	}
}

func TestFaults(t *testing.T) {
	cluster := testenv.StartPostgres(t)

	t.Run("a commit that is not answered happens once", func(t *testing.T) {
		r := startRelay(t, cluster.Address)
		d := open(t, strings.Replace(cluster.NewURL(), cluster.Address, r.Addr().String(), 1))
		for fault, want := range map[int32]int{pass: 1, dropQuestion: 2, dropAnswer: 1} {
			r.fault.Store(fault)
			tries, err := extend(d)
			require.NoError(t, err)
			assert.Equal(t, want, tries)
			assert.Equal(t, pass, r.fault.Load())
		}
		values, err := latest(t, d, 0).Get([][]byte{key})
		require.NoError(t, err)
		assert.Equal(t, "xxx", string(values[0]))

		d.patience = 100 * time.Millisecond
		d.pool.Reset()
		r.fault.Store(dropAnswerAndStop)
		err = d.Write(kv.Facts, 0, func(news kv.News, commit kv.Commit) error {
			_, err := commit(kv.Batch{Version: news.Version + 1})
			return err
		})
		assert.ErrorIs(t, err, kv.ErrInDoubt)
		_, err = extend(d)
		assert.ErrorIs(t, err, kv.ErrUnavailable)
	})

	t.Run("a slow commit cannot be overtaken", func(t *testing.T) {
		url := cluster.NewURL()
		slow, quick := open(t, url), open(t, url)
		_, err := extend(slow)
		require.NoError(t, err)
		done := make(chan error)
		require.NoError(t, slow.Write(kv.Facts, 1, func(_ kv.News, commit kv.Commit) error {
			go func() { _, err := extend(quick); done <- err }()
			time.Sleep(100 * time.Millisecond)
			assert.Equal(t, kv.Version(1), latest(t, quick, 1).Version)
			_, err := commit(kv.Batch{Version: 2, Changes: []byte("slow")})
			return err
		}))
		require.NoError(t, <-done)
		assert.Equal(t, [][]byte{[]byte("slow"), key}, latest(t, quick, 1).Changes)
	})

	t.Run("the past is forgotten, and never misread", func(t *testing.T) {
		d := open(t, cluster.NewURL())
		var early kv.News
		for version := range kv.Version(32) {
			switch version {
			case 2:
				early = latest(t, d, 0)
			case 20:
				values, err := early.Get([][]byte{key})
				require.NoError(t, err)
				assert.Equal(t, "xx", string(values[0]))
				assert.False(t, latest(t, d, 2).Gap)
				d.memory = 0
			}
			_, err := extend(d)
			require.NoError(t, err)
		}
		_, err := early.Get([][]byte{key})
		assert.ErrorIs(t, err, errTooOld)
		assert.True(t, latest(t, d, 2).Gap)
		assert.False(t, latest(t, d, 31).Gap)
		var left int
		require.NoError(t, d.pool.QueryRow(t.Context(), `SELECT (SELECT count(*) FROM evoke_past) + count(*) FROM evoke_log`).Scan(&left))
		assert.Equal(t, 2, left)
		_, err = d.Since(kv.Facts, 33)
		assert.ErrorIs(t, err, errWentBack)
	})

	t.Run("a server that is away fails an open at once", func(t *testing.T) {
		url := cluster.NewURL()
		cluster.Crash()
		_, err := Open(url, "the database", kv.Access{})
		assert.ErrorIs(t, err, kv.ErrUnavailable)
	})
}

func TestAPasswordThatIsNotQuotedIsRefusedUnseen(t *testing.T) {
	for _, password := range []string{"hush@hush", "hush/hush", "1/hush", "hush?hush", "1?a=hush", "hush#hush", "hush%zz"} {
		_, err := configure("postgres://me:" + password + "@127.0.0.1/memory")
		assert.Equal(t, errBadURL, err, password)
	}
	config, err := configure("postgresql://me:a%40b%2F@127.0.0.1/memory")
	require.NoError(t, err)
	assert.Equal(t, "a@b/", config.ConnConfig.Password)
}
