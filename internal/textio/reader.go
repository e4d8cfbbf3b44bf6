package textio

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/evoke/evoke/internal/diag"
)

// Reader streams decoded text, by bytes (Read), by lines (Scan) or through a
// window that a parser looks into (Peek and Skip).
type Reader struct {
	name string
	size int64
	file io.Closer
	raw  counter

	// These are set up at the first read, so that NewReader cannot fail.
	unpacked *bufio.Reader
	head     []byte
	decoder  decoder

	buf     []byte // buf[start:] is decoded and not yet consumed
	start   int
	err     error // what follows buf; io.EOF at the end
	line    []byte
	lineNum int
}

// NewReader returns a Reader of the bytes in r. Errors call them name.
func NewReader(name string, r io.Reader) *Reader {
	return &Reader{name: name, raw: counter{from: r}}
}

// Name returns the name that errors give the text.
func (r *Reader) Name() string { return r.name }

// Size returns the size of the file as stored, or 0 if that is unknown.
func (r *Reader) Size() int64 { return r.size }

// Watch has fn called after each read of the underlying file, with the number
// of stored bytes read so far. An error from fn ends the text.
func (r *Reader) Watch(fn func(done int64) error) { r.raw.watch = fn }

// KeepInnerCRLF leaves CRLF as it is in a file whose first line ends in LF
// alone, where it may be data inside a string. It must come before any read.
func (r *Reader) KeepInnerCRLF() { r.decoder.keepCRLF = true }

// Close closes the file, if the Reader opened it. Nothing was written, so
// there is no error to tell.
func (r *Reader) Close() {
	if r.file != nil {
		_ = r.file.Close()
	}
}

// fill decodes another block, and reports whether there may be more text.
func (r *Reader) fill() bool {
	if r.err != nil {
		return false
	}
	if r.start > 0 {
		r.buf = r.buf[:copy(r.buf, r.buf[r.start:])]
		r.start = 0
	}
	var err error
	if r.decoder.from == nil {
		err = r.begin()
	}
	if err == nil {
		r.buf, err = r.decoder.appendBlock(r.buf)
	}
	if at, ok := errors.AsType[*diag.Error](err); ok {
		at.Pos.File = r.name
	} else if err != nil && !errors.Is(err, io.EOF) {
		err = FileError(r.name, err)
	}
	r.err = err
	return true
}

// Peek returns all the text that is buffered, without consuming it: at least n
// bytes, unless the text ends or fails first. It is valid until the next call
// that reads.
func (r *Reader) Peek(n int) []byte {
	for len(r.buf)-r.start < n && r.fill() {
	}
	return r.buf[r.start:]
}

// Skip consumes n bytes of those that Peek returned.
func (r *Reader) Skip(n int) { r.start += n }

// Read implements io.Reader.
func (r *Reader) Read(p []byte) (int, error) {
	text := r.Peek(1)
	if len(text) == 0 {
		return 0, r.err
	}
	n := copy(p, text)
	r.start += n
	return n, nil
}

// Scan moves to the next line. It returns false at the end of the text, or on
// a failure that Err then gives.
func (r *Reader) Scan() bool {
	for searched := 0; ; {
		text := r.buf[r.start:]
		i := bytes.IndexByte(text[searched:], '\n')
		end := searched + i
		if i < 0 {
			end = len(text)
		}
		if end > MaxLine {
			r.err = diag.Errorf(diag.Pos{File: r.name, Line: r.lineNum + 1}, "the line is %w of %d MiB", ErrLimit, MaxLine>>20)
			r.start = len(r.buf)
			return false
		}
		if i < 0 && r.fill() {
			searched = end
			continue
		}
		if i < 0 && (end == 0 || r.Err() != nil) {
			return false
		}
		r.line = bytes.TrimSuffix(text[:end], []byte{'\r'})
		r.start += min(end+1, len(text))
		r.lineNum++
		return true
	}
}

// Bytes returns the current line, without its end. The caller may change it,
// and it is valid until the next call that reads.
func (r *Reader) Bytes() []byte { return r.line }

// Pos returns the place of the current line.
func (r *Reader) Pos() diag.Pos { return diag.Pos{File: r.name, Line: r.lineNum} }

// Err returns the failure that ended the text early, or nil.
func (r *Reader) Err() error {
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}

// counter counts the stored bytes.
type counter struct {
	from  io.Reader
	done  int64
	watch func(done int64) error
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.from.Read(p)
	c.done += int64(n)
	if c.watch != nil && err == nil {
		err = c.watch(c.done)
	}
	return n, err
}
