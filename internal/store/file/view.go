package file

import (
	"bytes"
	"maps"
	"slices"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"github.com/evoke/evoke/internal/store/kv"
)

// view is a space as of one version.
//
// A long bbolt transaction would stop the file from growing, so each read takes
// a short one and sees the latest rows. Each commit first leaves behind the
// values that it will replace. The chain of those runs from old to new, and is
// collected with the last view that needs it.
type view struct {
	file  *File
	space kv.Space
	next  atomic.Pointer[undo]
}

type undo struct {
	before map[string][]byte // nil for a row that did not exist
	then   *view
}

// Get reads the file first: any commit that it sees there has left its undo.
func (v *view) Get(keys [][]byte) ([][]byte, error) {
	values := make([][]byte, len(keys))
	err := v.file.view(func(tx *bolt.Tx) error {
		bucket := tx.Bucket(spaceBuckets[v.space])
		readAhead(bucket, keys)
		c := bucket.Cursor()
		for i, key := range keys {
			value, err := find(c, key)
			if err != nil {
				return err
			}
			values[i] = bytes.Clone(value)
		}
		return nil
	})
	for i, key := range keys {
		for u := v.next.Load(); u != nil; u = u.then.next.Load() {
			if before, changed := u.before[string(key)]; changed {
				values[i] = bytes.Clone(before)
				break
			}
		}
	}
	return values, v.file.named(err)
}

func (v *view) Scan(from, to []byte) (rows []kv.Row, next []byte, err error) {
	err = v.file.view(func(tx *bolt.Tx) (err error) {
		rows, next, err = scan(tx.Bucket(spaceBuckets[v.space]).Cursor(), from, to)
		return err
	})
	if next != nil {
		to = next
	}
	return v.undoIn(rows, string(from), string(to)), next, v.file.named(err)
}

func scan(c *bolt.Cursor, from, to []byte) (rows []kv.Row, next []byte, err error) {
	const pageBytes = 1 << 20
	if least := kv.After(firstKey); bytes.Compare(from, least) < 0 {
		from = least
	}
	key, _ := c.Seek(from)
	last, err := before(c, from, key)
	if err != nil {
		return nil, nil, err
	}
	var arena []byte
	size := 0
	for key, sealed := c.Seek(from); ; key, sealed = c.Next() {
		if last.next != linkTo(key) {
			return nil, nil, errMissingRow
		} else if key == nil {
			return rows, nil, nil
		}
		if last, err = unseal(key, sealed); err != nil || bytes.Compare(key, to) >= 0 {
			return rows, nil, err
		}
		if len(rows) == kv.PageRows || size > pageBytes {
			return rows, bytes.Clone(key), nil
		}
		length := len(key) + len(last.value)
		if size += length; cap(arena) < length {
			arena = make([]byte, 0, size)
		}
		arena = append(append(arena, key...), last.value...)
		rows = append(rows, kv.Row{Key: arena[:len(key):len(key)], Value: arena[len(key):length:length]})
		arena = arena[length:]
	}
}

// undoIn takes later commits out of the rows of a range.
func (v *view) undoIn(rows []kv.Row, from, to string) []kv.Row {
	if v.next.Load() == nil {
		return rows
	}
	was := map[string][]byte{}
	for u := v.next.Load(); u != nil; u = u.then.next.Load() {
		for key, before := range u.before {
			if _, seen := was[key]; !seen && from <= key && key < to {
				was[key] = bytes.Clone(before)
			}
		}
	}
	for _, row := range rows {
		if _, changed := was[string(row.Key)]; !changed {
			was[string(row.Key)] = row.Value
		}
	}
	rows = rows[:0]
	for _, key := range slices.Sorted(maps.Keys(was)) {
		if was[key] != nil {
			rows = append(rows, kv.Row{Key: []byte(key), Value: was[key]})
		}
	}
	return rows
}
