package file

import (
	"bytes"
	"sort"
	"unsafe"

	bolt "go.etcd.io/bbolt"
)

// fewestAhead is the fewest rows for which reading ahead may pay.
const fewestAhead = 4

// ReadAhead implements [kv.ReadAheader].
func (v *view) ReadAhead(keys [][]byte) {
	_ = v.file.view(func(tx *bolt.Tx) error { // The reads themselves will report any failure.
		readAhead(tx.Bucket(spaceBuckets[v.space]), keys)
		return nil
	})
}

// readAhead asks the system for the leaves of many rows at once. bbolt reads by
// page faults, so each leaf would otherwise be its own wait for the disk.
func readAhead(bucket *bolt.Bucket, keys [][]byte) {
	if !canAdvise || len(keys) < fewestAhead || bucket.Root() == 0 {
		return
	}
	info := bucket.Tx().DB().Info()
	t := mappedTree{
		file:     unsafe.Slice(*(**byte)(unsafe.Pointer(&info.Data)), bucket.Tx().Size()),
		pageSize: pageID(info.PageSize), root: pageID(bucket.Root()),
	}
	for id := t.root; t.page(id).kind() == branchPage && t.branches < deepest; id = t.page(id).child(0) {
		t.branches++
	}
	warm := true // A sample spares a file that is in RAM the rest of the work.
	for i := range fewestAhead {
		warm = warm && resident(t.leafOf(keys[i*len(keys)/fewestAhead]))
	}
	for i := 0; !warm && i < len(keys); i++ {
		advise(t.leafOf(keys[i]))
	}
}

// mappedTree is a bucket in the mapped file, for the length of a transaction.
type mappedTree struct {
	file           []byte
	pageSize, root pageID
	branches       int // levels above the leaves
}

func (t *mappedTree) page(id pageID) page { return t.file[id*t.pageSize:] }

// leafOf returns the leaf in which a key belongs, without touching it. A leaf of
// several pages is taken to end where the next begins, if that is near.
func (t *mappedTree) leafOf(key []byte) []byte {
	const mostPages = 8
	id, pages := t.root, pageID(1)
	for range t.branches {
		p := t.page(id)
		i := max(0, sort.Search(p.count(), func(i int) bool { return bytes.Compare(p.branchKey(i), key) > 0 })-1)
		if id, pages = p.child(i), 1; i+1 < p.count() && p.child(i+1)-id <= mostPages {
			pages = p.child(i+1) - id
		}
	}
	return t.page(id)[:pages*t.pageSize]
}

func (p page) branchKey(i int) []byte {
	e := p[headerSize+i*elementSize:]
	return e[order.Uint32(e):][:order.Uint32(e[4:])]
}

func (p page) child(i int) pageID { return pageID(order.Uint64(p[headerSize+i*elementSize+8:])) }
