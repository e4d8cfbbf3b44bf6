// Package file keeps a store's rows in one bbolt file.
//
// bbolt trusts its file: a damaged page can make it panic, fault, loop for ever
// or miss a key. So pages.go checks the tree before bbolt walks it, every row
// carries a seal (seal.go), and whatever still faults becomes an error.
package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/evoke/evoke/internal/store/kv"
)

// The head bucket has the format, and each space's version and summary under
// the name of that space's bucket.
var (
	headBucket   = []byte("evoke")
	formatKey    = []byte("format")
	spaceBuckets = [kv.Spaces][]byte{[]byte("facts"), []byte("usage"), []byte("traversals")}
)

// lockWait lets two processes that start together sort out which is first.
const lockWait = 120 * time.Millisecond

// File is an open store file. It is a [kv.Backend].
type File struct {
	path    string
	db      *bolt.DB
	wedged  atomic.Bool // bbolt faulted while it held its own locks
	writing sync.Mutex
	latest  [kv.Spaces]atomic.Pointer[kv.State]
}

// Open opens the store at path, and makes it if there is no file or an empty one.
// It writes nothing to a file that it refuses.
func Open(path string, access kv.Access) (*File, error) {
	f := &File{path: path}
	err := f.open(access)
	if err != nil && f.db != nil {
		_ = f.db.Close() // The first error says more.
	}
	if err != nil {
		return nil, f.named(err)
	}
	return f, nil
}

func (f *File) open(access kv.Access) error {
	mayCreate := !access.ReadOnly && !access.MustExist
	info, err := os.Stat(f.path)
	switch {
	case mayCreate && (errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0):
		return f.create()
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%w: it is not a plain file", kv.ErrNotStore)
	case info.Size() == 0:
		return fmt.Errorf("%w: the file is empty", kv.ErrNotStore)
	}
	if err := checkMagic(f.path); err != nil {
		return err
	}
	// bbolt may write as it opens, so the checks are made under a reader's lock.
	if err := f.lock(true); err != nil {
		return err
	}
	err = checkPages(f.path, false)
	if err == nil {
		err = f.readHeads()
	}
	blank := errors.Is(err, errBlank) && mayCreate
	if access.ReadOnly || err != nil && !blank {
		return err
	}
	if err := f.db.Close(); err != nil {
		return err
	}
	if blank {
		return f.create()
	}
	if err := f.lock(false); err != nil {
		return err
	}
	return f.readHeads()
}

func (f *File) lock(readOnly bool) (err error) {
	defer survive(&err, debug.SetPanicOnFault(true))
	f.db, err = bolt.Open(f.path, 0o666, &bolt.Options{
		ReadOnly: readOnly, Timeout: lockWait, PageSize: 4096, NoStatistics: true, FreelistType: bolt.FreelistMapType,
	})
	switch {
	case err == nil:
		f.db.AllocSize = 0 // No slack at the end, so that any truncation shows.
	case errors.Is(err, bolterrors.ErrTimeout):
		return kv.ErrInUse
	case readOnly && !errors.As(err, new(*fs.PathError)):
		return damaged("it is truncated, or its header is broken (%v)", err)
	}
	return err
}

func (f *File) create() error {
	if err := f.lock(false); err != nil {
		// A full disk leaves part of a header, which would be refused for ever.
		if partial := new(fs.PathError); errors.As(err, &partial) && partial.Op == "write" {
			_ = os.Truncate(f.path, 0)
		}
		return err
	}
	err := f.update(func(tx *bolt.Tx) error {
		if tx.Bucket(headBucket) != nil {
			return nil // Another process was quicker.
		}
		head, err := tx.CreateBucket(headBucket)
		if err != nil {
			return err
		}
		return head.Put(formatKey, row{key: formatKey, value: binary.AppendUvarint(nil, kv.Format)}.sealed())
	})
	if err != nil {
		return err
	}
	SyncFolder(f.path)
	return f.readHeads()
}

// SyncFolder makes a file's name durable, on the systems that can.
func SyncFolder(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

func (f *File) readHeads() error {
	return f.view(func(tx *bolt.Tx) error {
		value, err := headValue(tx, formatKey)
		if err != nil {
			return err
		}
		if format, _ := binary.Uvarint(value); format == 0 {
			return damaged("it has no format version")
		} else if format > kv.Format {
			return fmt.Errorf("%w: its format is %d, and this version reads up to %d", kv.ErrNewerFormat, format, kv.Format)
		}
		for space := range kv.Spaces {
			version, summary, err := readHead(tx, space)
			if err != nil {
				return err
			}
			f.publish(space, version, summary, &view{file: f, space: space})
		}
		return nil
	})
}

// headValue checks every row of the head. They are few, and not linked.
func headValue(tx *bolt.Tx, wanted []byte) (value []byte, err error) {
	err = tx.Bucket(headBucket).ForEach(func(key, sealed []byte) error {
		r, err := unseal(key, sealed)
		if bytes.Equal(key, wanted) {
			value = r.value
		}
		return err
	})
	return value, err
}

func readHead(tx *bolt.Tx, space kv.Space) (kv.Version, []byte, error) {
	value, err := headValue(tx, spaceBuckets[space])
	if err != nil || value == nil {
		return 0, nil, err
	}
	version, n := binary.Uvarint(value)
	if n <= 0 || tx.Bucket(spaceBuckets[space]) == nil {
		return 0, nil, damaged("its %s are missing", spaceBuckets[space])
	}
	return kv.Version(version), append([]byte{}, value[n:]...), nil
}

func (f *File) publish(space kv.Space, version kv.Version, summary []byte, v kv.View) kv.State {
	if version == 0 {
		v = kv.Empty{} // The bucket may hold part of a fill that never finished.
	}
	state := kv.State{View: v, Version: version, Summary: summary}
	f.latest[space].Store(&state)
	return state
}

// Shared is false: a writer has the file to itself.
func (f *File) Shared() bool { return false }

// Since returns the latest state.
func (f *File) Since(space kv.Space, _ kv.Version) (kv.News, error) {
	return kv.News{State: *f.latest[space].Load()}, nil
}

// Check reads every page of the file.
func (f *File) Check() error {
	// An open transaction would keep pages from being used again, but the free
	// list would still move on.
	f.writing.Lock()
	defer f.writing.Unlock()
	return f.named(checkPages(f.path, true))
}

// Close waits for reads and writes under way, and unlocks the file.
func (f *File) Close() error {
	if f.wedged.Load() {
		return f.named(errWedged)
	}
	return f.named(f.db.Close())
}

var errWedged = damaged("it was overwritten while it was open")

func (f *File) view(read func(*bolt.Tx) error) error { return f.transact(f.db.View, read) }

func (f *File) update(write func(*bolt.Tx) error) error {
	f.writing.Lock()
	defer f.writing.Unlock()
	return f.transact(f.db.Update, write)
}

func (f *File) transact(run func(func(*bolt.Tx) error) error, do func(*bolt.Tx) error) (err error) {
	if f.wedged.Load() {
		return errWedged
	}
	begun := false
	defer func() {
		if !begun && errors.Is(err, kv.ErrDamaged) {
			f.wedged.Store(true)
		}
	}()
	defer survive(&err, debug.SetPanicOnFault(true))
	err = run(func(tx *bolt.Tx) error { begun = true; return do(tx) })
	if errors.Is(err, bolterrors.ErrDatabaseNotOpen) {
		return kv.ErrClosed
	}
	return err
}

// survive, when deferred, turns a panic or a memory fault into an error.
func survive(err *error, panicOnFault bool) {
	debug.SetPanicOnFault(panicOnFault)
	if r := recover(); r != nil {
		*err = damaged("a page cannot be read (%v)", r)
	}
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", kv.ErrDamaged, fmt.Sprintf(format, args...))
}

func (f *File) named(err error) error {
	if err == nil {
		return nil
	}
	if inner := new(fs.PathError); errors.As(err, &inner) && inner.Path == f.path {
		err = inner.Err
	}
	return fmt.Errorf("%s: %w", f.path, err)
}
