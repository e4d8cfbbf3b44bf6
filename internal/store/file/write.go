package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/evoke/evoke/internal/store/kv"
)

var errOutOfStep = errors.New("an earlier write failed part way; open the store again")

// Write calls write once. The caller runs one at a time for each space.
func (f *File) Write(space kv.Space, _ kv.Version, write func(kv.News, kv.Commit) error) error {
	old := *f.latest[space].Load()
	return write(kv.News{State: old}, func(b kv.Batch) (kv.State, error) {
		next := &view{file: f, space: space}
		var err error
		if b.Bulk != nil {
			err = f.fill(space, b)
		} else {
			err = f.named(f.update(func(tx *bolt.Tx) error { return commit(tx, old, next, b) }))
		}
		if err != nil {
			return kv.State{}, err
		}
		return f.publish(space, b.Version, b.Summary, next), nil
	})
}

func commit(tx *bolt.Tx, old kv.State, next *view, b kv.Batch) error {
	bucket, err := begin(tx, next.space, old.Version)
	if err != nil {
		return err
	}
	if next.space == kv.Traversals {
		bucket.FillPercent = 1 // They come in order.
	}
	u := &undo{make(map[string][]byte, len(b.Rows)), next}
	writes, err := plan(bucket.Cursor(), b.Rows, u)
	if err != nil {
		return err
	}
	for _, r := range writes {
		if r.value == nil {
			err = bucket.Delete(r.key)
		} else {
			err = bucket.Put(r.key, r.sealed())
		}
		if err != nil {
			return err
		}
	}
	// If the commit fails, this undo only repeats what the file holds.
	if v, ok := old.View.(*view); ok {
		v.next.Store(u)
	}
	return writeHead(tx, next.space, b)
}

// plan returns the rows to write, in order: those given, each linked to its
// successor, and the old rows that get a new one. It notes the old values in u.
func plan(c *bolt.Cursor, rows []kv.Row, u *undo) (writes []row, err error) {
	var onward link // to the first row that will exist, from the given one after this on
	for i, given := range slices.Backward(rows) {
		above, sealed := c.Seek(given.Key)
		below, err := before(c, given.Key, above)
		if err != nil {
			return nil, err
		}
		var old row
		if bytes.Equal(above, given.Key) {
			if old, err = unseal(above, sealed); err != nil {
				return nil, err
			}
			c.Next()
			if above, _ = c.Next(); old.next != linkTo(above) {
				return nil, errMissingRow
			}
		}
		u.before[string(given.Key)] = bytes.Clone(old.value)
		if i+1 == len(rows) || above != nil && bytes.Compare(above, rows[i+1].Key) < 0 {
			onward = linkTo(above)
		}
		if writes = append(writes, row{given.Key, given.Value, onward}); given.Value != nil {
			onward = linkTo(given.Key)
		}
		if below.next != onward && (i == 0 || bytes.Compare(rows[i-1].Key, below.key) < 0) {
			writes = append(writes, row{below.key, below.value, onward})
		}
	}
	slices.Reverse(writes)
	return writes, nil
}

// begin returns the bucket of a space that must be at the given version.
func begin(tx *bolt.Tx, space kv.Space, expected kv.Version) (*bolt.Bucket, error) {
	name := spaceBuckets[space]
	switch version, _, err := readHead(tx, space); {
	case err != nil:
		return nil, err
	case version != expected:
		return nil, errOutOfStep
	case version > 0:
		return tx.Bucket(name), nil
	case tx.Bucket(name) != nil: // What a fill left when it was cut short.
		if err := tx.DeleteBucket(name); err != nil {
			return nil, err
		}
	}
	bucket, err := tx.CreateBucket(name)
	if err != nil {
		return nil, err
	}
	return bucket, bucket.Put(firstKey, row{key: firstKey}.sealed())
}

func writeHead(tx *bolt.Tx, space kv.Space, b kv.Batch) error {
	name := spaceBuckets[space]
	value := append(binary.AppendUvarint(nil, uint64(b.Version)), b.Summary...)
	return tx.Bucket(headBucket).Put(name, row{key: name, value: value}.sealed())
}

// fill writes in several transactions, to bound its memory. The rows count for
// nothing until the last one writes the head.
func (f *File) fill(space kv.Space, b kv.Batch) error {
	const mostBytes, mostRows = 16 << 20, 1 << 17
	var rows []kv.Row
	var arena []byte
	first := true
	flush := func(last bool) error {
		defer func() { rows, arena, first = rows[:0], arena[:0], false }()
		return f.named(f.update(func(tx *bolt.Tx) (err error) {
			bucket := tx.Bucket(spaceBuckets[space])
			if first {
				if bucket, err = begin(tx, space, 0); err != nil {
					return err
				}
			}
			bucket.FillPercent = 1
			for _, row := range rows {
				if err := bucket.Put(row.Key, row.Value); err != nil {
					return err
				}
			}
			if !last {
				return nil
			}
			return writeHead(tx, space, b)
		}))
	}
	// A row is sealed when the next one comes. Until then it is the end of arena.
	arena = append(arena, firstKey...)
	start, keySize := 0, len(firstKey)
	seal := func(next []byte) {
		arena = appendSeal(arena, start+keySize, arena[start:][:keySize], linkTo(next))
		rows = append(rows, kv.Row{Key: arena[start:][:keySize], Value: arena[start+keySize:]})
	}
	for given, err := range b.Bulk {
		if err != nil {
			return err
		}
		if seal(given.Key); len(arena) > mostBytes || len(rows) == mostRows {
			if err := flush(false); err != nil {
				return err
			}
		}
		start, keySize = len(arena), len(given.Key)
		arena = append(append(arena, given.Key...), given.Value...)
	}
	seal(nil)
	return flush(true)
}
