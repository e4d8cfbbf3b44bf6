package store

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"github.com/evoke/evoke/smem/graph"
)

// A key starts with the kind of its row. Numbers in keys are big-endian, so that
// keys sort as they do. Any change here is a new [kv.Format].
const (
	// In the space of facts:
	textRow    byte = iota + 1 // symbol → its text
	symbolRow                  // text → its symbol
	recordRow                  // node → its head; node, chunk number → a chunk of a long list
	namedRow                   // symbol → the node with that name
	holdersRow                 // attribute, value, block of nodes → those that hold it

	// In the space of usage:
	historyRow      // node → its accesses
	associationsRow // node → the associations to it

	// In the space of traversals:
	traversalRow // node → the traversal from it
)

// numberKeySize is the length of a key that is a kind and one number.
const numberKeySize = 5

func numberKey[T ~uint32](kind byte, number T) []byte {
	key := make([]byte, numberKeySize)
	key[0] = kind
	binary.BigEndian.PutUint32(key[1:], uint32(number))
	return key
}

// keyNumber undoes numberKey, and ignores what follows.
func keyNumber(key []byte) uint32 { return binary.BigEndian.Uint32(key[1:]) }

func chunkKey(n graph.Node, id uint32) []byte {
	return binary.BigEndian.AppendUint32(numberKey(recordRow, n), id)
}

// appendSymbolKey shortens a long text to its start and its hash, since back
// ends limit the length of keys.
func appendSymbolKey(dst []byte, text string) []byte {
	const longest = 96
	if len(text) <= longest {
		return append(append(dst, symbolRow), text...)
	}
	sum := sha256.Sum256([]byte(text))
	return append(append(append(dst, symbolRow), text[:longest]...), sum[:]...)
}

const (
	holdersPrefixSize = 14
	// blockNodes is how many node numbers share a row of holders, which bounds what
	// one more holder of a common value rewrites.
	blockNodes = 4096
)

// appendHoldersPrefix appends what the keys of all the blocks of one value start
// with. Numbers of one kind sort by value, which serves comparisons too.
func appendHoldersPrefix(dst []byte, key graph.Attr) []byte {
	const sign = 1 << 63
	bits := key.Bits
	if key.Kind == graph.KindFloat && bits&sign != 0 {
		bits = ^bits
	} else if key.Kind == graph.KindFloat || key.Kind == graph.KindInt {
		bits ^= sign
	}
	dst = binary.BigEndian.AppendUint32(append(dst, holdersRow), uint32(key.Name))
	return binary.BigEndian.AppendUint64(append(dst, byte(key.Kind)), bits)
}

func appendHoldersKey(dst []byte, key graph.Attr, holder graph.Node) []byte {
	return binary.BigEndian.AppendUint32(appendHoldersPrefix(dst, key), uint32(holder/blockNodes))
}

// holdersRange returns the keys around the rows of the values from low to high.
func holdersRange(low, high graph.Attr) (from, to []byte) {
	return appendHoldersPrefix(nil, low), append(appendHoldersPrefix(nil, high), math.MaxUint8)
}
