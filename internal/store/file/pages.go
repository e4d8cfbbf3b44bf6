package file

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"slices"

	"github.com/evoke/evoke/internal/store/kv"
)

// bbolt's layout, as far as checking needs it.
const (
	boltMagic   = 0xED0CDAED
	headerSize  = 16 // of a page: its number, kind, count and overflow
	elementSize = 16
	metaSize    = 64

	branchPage = 0x01
	leafPage   = 0x02
	freePage   = 0x10
)

var order = binary.NativeEndian

// errBlank is for a file that bbolt has started and nothing has been put in.
var errBlank = fmt.Errorf("%w: it holds nothing", kv.ErrNotStore)

// HasMagic reports whether the first bytes of a file are those of a store.
func HasMagic(start []byte) bool {
	return len(start) >= headerSize+4 && order.Uint32(start[headerSize:]) == boltMagic
}

func checkMagic(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	start := make([]byte, headerSize+4)
	if n, err := file.ReadAt(start, 0); err != nil && err != io.EOF {
		return err
	} else if !HasMagic(start[:n]) {
		return kv.ErrNotStore
	}
	return nil
}

type pageID uint64

type meta struct {
	pageSize            int64
	root, freeList, end pageID
	commit              uint64
}

// checker walks a file's pages without trusting any of them.
type checker struct {
	meta
	file     *os.File
	thorough bool
	used     []bool // by page
	levels   [deepest + 1]level
	// leafDepth is the depth of all the leaves of the present tree, or 0 until one is met.
	leafDepth int
}

const deepest = 32

// level is the storage for the page that is being read at one depth.
type level struct {
	page page
	rows []kv.Row
}

// checkPages makes sure that the file is whole, that its pages form trees, and
// that none of those is listed as free. Unless thorough, it skips the leaves,
// which are nearly all of a file.
func checkPages(path string, thorough bool) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	c := &checker{file: file, thorough: thorough}
	if err := c.readMeta(); err != nil {
		return err
	}
	roots, err := c.buckets()
	if err != nil {
		return err
	}
	for _, root := range roots {
		c.leafDepth = 0
		if err := c.tree(root, 1, nil, nil); err != nil {
			return err
		}
	}
	if err := c.freePages(); err != nil {
		return err
	}
	if lost := slices.Index(c.used, false); thorough && lost >= 0 {
		return damaged("page %d is neither used nor free", lost)
	}
	return nil
}

// readMeta wants both copies sound: bbolt would fall back on the older one, and
// lose a commit without a word.
func (c *checker) readMeta() error {
	for i := range int64(2) {
		b := make([]byte, metaSize)
		if _, err := c.file.ReadAt(b, i*c.pageSize+headerSize); err != nil {
			return damaged("it is truncated")
		}
		sum := fnv.New64a()
		sum.Write(b[:metaSize-8])
		m := meta{int64(order.Uint32(b[8:])), pageID(order.Uint64(b[16:])), pageID(order.Uint64(b[32:])),
			pageID(order.Uint64(b[40:])), order.Uint64(b[48:])}
		if sum.Sum64() != order.Uint64(b[metaSize-8:]) || m.pageSize < 512 || m.end < 2 {
			return damaged("its header fails its checksum")
		}
		if i == 0 || m.commit > c.commit {
			c.meta = m
		}
	}
	info, err := c.file.Stat()
	if err != nil {
		return err
	}
	if size := info.Size(); pageID(size/c.pageSize) < c.end || size%c.pageSize != 0 {
		return damaged("it is truncated to %d bytes", size)
	}
	c.used = make([]bool, c.end)
	c.used[0], c.used[1] = true, true
	return nil
}

func (c *checker) claim(id pageID) error {
	if id >= c.end || c.used[id] {
		return damaged("page %d is out of range or used twice", id)
	}
	c.used[id] = true
	return nil
}

type page []byte

func (p page) kind() uint16 { return order.Uint16(p[8:]) }
func (p page) count() int   { return int(order.Uint16(p[10:])) }

// read claims a page with its overflow. The result lasts until the next read at
// that depth.
func (c *checker) read(id pageID, depth int) (page, error) {
	b := c.levels[depth].page[:0]
	for i, pages := pageID(0), pageID(1); i < pages; i++ {
		if err := c.claim(id + i); err != nil {
			return nil, err
		}
		b = slices.Grow(b, int(c.pageSize))[:len(b)+int(c.pageSize)]
		if _, err := c.file.ReadAt(b[int64(i)*c.pageSize:], int64(id+i)*c.pageSize); err != nil {
			return nil, err
		}
		if pageID(order.Uint64(b)) != id {
			return nil, brokenPage(id)
		}
		pages = 1 + pageID(order.Uint32(b[12:]))
	}
	c.levels[depth].page = b
	return b, nil
}

func brokenPage(id pageID) error { return damaged("page %d is broken", id) }

// element returns the key of an entry, and its value or its child's number. They
// must begin at *at, since bbolt packs them; it moves *at past them.
func (p page) element(i int, at *int) (key, value []byte, ok bool) {
	start := headerSize + i*elementSize
	if start+elementSize > len(p) {
		return nil, nil, false
	}
	e := p[start:][:elementSize]
	offset, keySize, valueSize := int(order.Uint32(e)), int(order.Uint32(e[4:])), 0
	if p.kind() == leafPage {
		offset, keySize, valueSize = keySize, int(order.Uint32(e[8:])), int(order.Uint32(e[12:]))
	}
	if start+offset != *at || *at+keySize+valueSize > len(p) {
		return nil, nil, false
	}
	key, value = p[*at:][:keySize], p[*at+keySize:][:valueSize]
	if *at += keySize + valueSize; p.kind() == branchPage {
		value = e[8:]
	}
	return key, value, true
}

// entries returns the rows of a branch or a leaf, if they are in order from low
// up to high. Nil is no bound. It uses the storage of rows.
func (p page) entries(rows []kv.Row, low, high []byte) ([]kv.Row, bool) {
	if p.kind() != leafPage && (p.kind() != branchPage || p.count() == 0) {
		return nil, false
	}
	rows = slices.Grow(rows[:0], p.count())[:p.count()]
	at := headerSize + len(rows)*elementSize
	for i := range rows {
		key, value, ok := p.element(i, &at)
		if !ok || bytes.Compare(key, low) < 0 || high != nil && bytes.Compare(key, high) >= 0 {
			return nil, false
		}
		rows[i], low = kv.Row{Key: key, Value: value}, key
	}
	return rows, true
}

// buckets returns the root pages of the buckets that have their own.
func (c *checker) buckets() (roots []pageID, err error) {
	const bucketHeader = 16
	p, err := c.read(c.root, 0)
	if err != nil {
		return nil, err
	}
	rows, ok := p.entries(nil, nil, nil)
	switch {
	case !ok:
		return nil, brokenPage(c.root)
	case len(rows) == 0 && c.commit <= 1:
		return nil, errBlank
	case p.kind() != leafPage || !slices.ContainsFunc(rows, func(r kv.Row) bool { return bytes.Equal(r.Key, headBucket) }):
		return nil, fmt.Errorf("%w: it is another program's bbolt file", kv.ErrNotStore)
	}
	for _, row := range rows {
		if len(row.Value) < bucketHeader {
			return nil, brokenPage(c.root)
		}
		if root := pageID(order.Uint64(row.Value)); root != 0 {
			roots = append(roots, root)
		} else if inline := page(row.Value[bucketHeader:]); len(inline) < headerSize || inline.kind() != leafPage {
			return nil, brokenPage(c.root)
		} else if _, ok := inline.entries(nil, nil, nil); !ok {
			return nil, brokenPage(c.root)
		}
	}
	return roots, nil
}

// tree checks the pages from id down, whose keys must be from low up to high.
func (c *checker) tree(id pageID, depth int, low, high []byte) error {
	if depth == c.leafDepth && !c.thorough {
		return c.claim(id)
	}
	p, err := c.read(id, depth)
	if err != nil {
		return err
	}
	rows, ok := p.entries(c.levels[depth].rows, low, high)
	if c.levels[depth].rows = rows; c.leafDepth == 0 && p.kind() == leafPage {
		c.leafDepth = depth
	}
	if !ok || depth == deepest || (p.kind() == leafPage) != (depth == c.leafDepth) {
		return brokenPage(id)
	}
	for i := 0; p.kind() == branchPage && i < len(rows); i++ {
		end := high
		if i+1 < len(rows) {
			end = rows[i+1].Key
		}
		if err := c.tree(pageID(order.Uint64(rows[i].Value)), depth+1, rows[i].Key, end); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) freePages() error {
	const countFollows = 0xFFFF
	p, err := c.read(c.freeList, 0)
	if err != nil {
		return err
	}
	count, ids := uint64(p.count()), p[headerSize:]
	if count == countFollows {
		count, ids = order.Uint64(ids), ids[8:]
	}
	if p.kind() != freePage || count > uint64(len(ids)/8) {
		return brokenPage(c.freeList)
	}
	for i := range count {
		if err := c.claim(pageID(order.Uint64(ids[8*i:]))); err != nil {
			return err
		}
	}
	return nil
}
