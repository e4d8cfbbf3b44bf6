package textio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffSize is how much of a file's beginning decides its encoding.
const sniffSize = 512

// Unpacked returns the file's bytes, out of gzip but not decoded, and the first
// of them. It is for files that may not be text, and must come before any read.
// If nothing is read from the bytes, the Reader can still be used.
func (r *Reader) Unpacked() (all io.Reader, head []byte, err error) {
	if r.unpacked == nil && r.err == nil {
		if r.unpacked, r.head, err = unpack(&r.raw); err != nil {
			r.err = FileError(r.name, err)
		}
	}
	return r.unpacked, r.head, r.Err()
}

func unpack(raw *counter) (*bufio.Reader, []byte, error) {
	in, head, err := peek(raw)
	if err != nil || !bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		return in, head, err
	}
	unzipped, err := gzip.NewReader(in)
	if err != nil {
		return nil, nil, damagedGzip(err)
	}
	return peek(&unpacker{from: unzipped, raw: raw})
}

// begin points the decoder at the text, through the encoding that its head shows.
func (r *Reader) begin() error {
	in, head, err := r.Unpacked()
	if err != nil {
		return err
	}
	enc, err := sniff(head)
	if r.decoder.from = in; enc != nil {
		r.decoder.from = enc.NewDecoder().Reader(in)
	}
	return err
}

func peek(r io.Reader) (*bufio.Reader, []byte, error) {
	in := bufio.NewReader(r)
	head, err := in.Peek(sniffSize)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return in, head, err
}

var xmlDeclaration = regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`)

// sniff returns the encoding that head shows, or nil for UTF-8 and
// Windows-1252, which only the whole text tells apart.
func sniff(head []byte) (encoding.Encoding, error) {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
	mostlyZero := func(side int) bool { return zeros[side] > len(head)/10 && zeros[side] > 4*zeros[1-side] }
	begins := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), nil
	case begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), nil
	case begins("\xff\xfe"), mostlyZero(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case begins("\xfe\xff"), mostlyZero(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	}
	declared := xmlDeclaration.FindSubmatch(head)
	if declared == nil {
		return nil, nil
	}
	enc, err := htmlindex.Get(string(declared[1]))
	if err != nil {
		return nil, fmt.Errorf("the file declares the unknown encoding %q; save it as UTF-8", declared[1])
	}
	// Editors change between these and leave the declaration as it was.
	if name, _ := htmlindex.Name(enc); name == "windows-1252" || strings.HasPrefix(name, "utf-") {
		return nil, nil
	}
	return enc, nil
}

// unpacker holds gzip data to MaxRatio.
type unpacker struct {
	from io.Reader
	raw  *counter
	done int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.from.Read(p)
	u.done += int64(n)
	if u.done > freeUnpacked && u.done > MaxRatio*u.raw.done {
		return 0, fmt.Errorf("the gzip data grows %w of %d times its size; if you trust it, unpack it first", ErrLimit, MaxRatio)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		err = damagedGzip(err)
	}
	return n, err
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip data is damaged or cut short (%s)", err.Error())
}
