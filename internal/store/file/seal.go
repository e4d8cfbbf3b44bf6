package file

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"

	bolt "go.etcd.io/bbolt"
)

// Each value ends with a seal: a hash of the next key in its bucket, and then a
// checksum of the key, the value and that hash. So a row proves that it is sound,
// and that no row after it has gone missing. A space starts with firstKey.
const sealSize = 2 + crc32.Size

var (
	firstKey   = []byte{0}
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// link is the hash of a row's successor.
type link uint16

// linkTo takes nil for the end of the bucket.
func linkTo(key []byte) link { return link(crc32.Checksum(key, castagnoli)) }

func checksum(key, rest []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, rest)
}

// appendSeal seals the value that is dst[start:].
func appendSeal(dst []byte, start int, key []byte, next link) []byte {
	dst = binary.LittleEndian.AppendUint16(dst, uint16(next))
	return binary.LittleEndian.AppendUint32(dst, checksum(key, dst[start:]))
}

// row is a sound row. One that was read is valid during its transaction.
type row struct {
	key, value []byte
	next       link
}

func (r row) sealed() []byte {
	return appendSeal(append(make([]byte, 0, len(r.value)+sealSize), r.value...), 0, r.key, r.next)
}

func unseal(key, sealed []byte) (row, error) {
	end := len(sealed) - sealSize
	if end < 0 || checksum(key, sealed[:end+2]) != binary.LittleEndian.Uint32(sealed[end+2:]) {
		return row{}, damaged("a row fails its checksum")
	}
	return row{key, sealed[:end], link(binary.LittleEndian.Uint16(sealed[end:]))}, nil
}

var errMissingRow = damaged("a row is missing or out of place")

// find returns a key's value, or nil if the row before it proves that there is none.
func find(c *bolt.Cursor, key []byte) ([]byte, error) {
	at, sealed := c.Seek(key)
	if bytes.Equal(at, key) {
		r, err := unseal(at, sealed)
		return r.value, err
	}
	_, err := before(c, key, at)
	return nil, err
}

// before returns the row before a key, for which c.Seek has just returned at.
func before(c *bolt.Cursor, key, at []byte) (row, error) {
	step := c.Prev
	if at == nil {
		step = c.Last
	}
	r, err := unseal(step())
	if err == nil && (r.next != linkTo(at) || bytes.Compare(r.key, key) >= 0 || at != nil && bytes.Compare(at, key) < 0) {
		err = errMissingRow
	}
	return r, err
}
