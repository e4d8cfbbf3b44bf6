package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// A stored traversal starts with a stamp: a hash of its settings, and the version
// of the facts. So each row speaks for itself, however a save was cut short. The
// space's summary is the stamp of the latest save.

func settingsHash(settings spread.Settings) []byte {
	settings.CacheBytes = 0
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", settings))
	return sum[:8:8]
}

// SaveTraversals stores the traversal from every node, in place of any earlier ones.
func (s *Store) SaveTraversals(ctx context.Context, settings spread.Settings) (err error) {
	const batchBytes, reportEvery = 8 << 20, 1024
	s.saving.Lock()
	defer s.saving.Unlock()
	defer graph.Catch(&err)
	if err := s.writable(); err != nil {
		return err
	}
	g, progress := s.DB.Snapshot(), s.options.Progress.until(ctx)
	stamp := slices.Clip(appendUint(settingsHash(settings), g.Version()))
	var rows []kv.Row
	size := 0
	for n, encoded := range spread.NewCache(settings).Encoded(g) {
		if len(rows)%reportEvery == 0 {
			if err := progress(int64(n), int64(g.Size().Last)); err != nil {
				return err
			}
		}
		rows = append(rows, kv.Row{Key: numberKey(traversalRow, n), Value: append(stamp, encoded...)})
		if size += len(encoded); size > batchBytes {
			if err := s.putTraversals(stamp, rows); err != nil {
				return err
			}
			rows, size = nil, 0
		}
	}
	return s.putTraversals(stamp, rows)
}

func (s *Store) putTraversals(stamp []byte, rows []kv.Row) error {
	return s.backend.Write(kv.Traversals, s.traversals.Load().Version, func(news kv.News, commit kv.Commit) error {
		state, err := commit(kv.Batch{Version: news.Version + 1, Summary: stamp, Rows: rows})
		if err == nil {
			s.traversals.Store(&state)
		}
		return err
	})
}

// Traversals returns what [spread.Cache.Restore] needs for these settings.
func (s *Store) Traversals(settings spread.Settings) func(graph.Node) ([]byte, graph.Version) {
	hash := settingsHash(settings)
	return func(source graph.Node) ([]byte, graph.Version) {
		state := s.traversals.Load()
		stamp, ours := bytes.CutPrefix(state.Summary, hash)
		// What changed before the store was opened is not known, so all is stale.
		version := (&decoder{rest: stamp}).uint()
		if !ours || kv.Version(version) < s.opened {
			return nil, 0
		}
		values, err := state.Get([][]byte{numberKey(traversalRow, source)})
		if err != nil {
			return nil, 0 // The walk gives the same answer, or a better error.
		}
		encoded, found := bytes.CutPrefix(values[0], state.Summary)
		if !found {
			return nil, 0
		}
		return encoded, graph.Version(version)
	}
}
