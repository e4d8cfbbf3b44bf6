// Package textio opens users' text as they really save it, and hands it on as
// clean UTF-8 with "\n" at the end of each line.
//
// It unpacks gzip, drops a byte-order mark, and decodes UTF-16 (with or
// without the mark), UTF-32, Windows-1252 and the encoding that an XML
// declaration names. Text that fits none of them is refused with its line.
// Every error names the file.
package textio

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/evoke/evoke/internal/diag"
)

// The limits, in bytes of decoded text.
const (
	// MaxLine bounds one line of a Reader, and one token of the parsers.
	MaxLine = 16 << 20
	// MaxFile bounds a file that is read whole.
	MaxFile = 1 << 30
	// MaxRatio bounds how many times gzip data may grow, once it has given
	// freeUnpacked bytes. Real RDF, the most repetitive input, grows 10 to 50 times.
	MaxRatio     = 200
	freeUnpacked = 32 << 20
)

// ErrLimit is wrapped by every error that a limit on input causes.
var ErrLimit = errors.New("over the limit")

// Open opens the file at path for streaming. The caller closes it.
func Open(path string) (*Reader, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, FileError(path, err)
	}
	return own(path, f)
}

// OpenFS is Open for a file of fsys. Errors call the file shown.
func OpenFS(fsys fs.FS, name, shown string) (*Reader, error) {
	f, err := fsys.Open(name)
	if err != nil {
		return nil, FileError(shown, err)
	}
	return own(shown, f)
}

func own(name string, f fs.File) (*Reader, error) {
	r := NewReader(name, f)
	r.file = f
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(diag.Errorf(diag.Pos{File: name}, "this is a folder, not a file"), f.Close())
	} else if err == nil && info.Mode().IsRegular() {
		r.size = info.Size()
	}
	return r, nil
}

// FileError words a failure of the file system as "name: cause".
func FileError(name string, err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return &diag.Error{Pos: diag.Pos{File: name}, Cause: err}
}

// ReadFile returns the whole text of the file at path.
func ReadFile(path string) ([]byte, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return r.ReadAll()
}

// Decode returns the text of a file that is in memory already.
func Decode(name string, data []byte) ([]byte, error) {
	r := NewReader(name, bytes.NewReader(data))
	r.size = int64(len(data))
	return r.ReadAll()
}

// ReadAll returns the rest of the text, which the caller owns.
func (r *Reader) ReadAll() ([]byte, error) {
	tooLarge := func() error {
		return diag.Errorf(diag.Pos{File: r.name}, "the file is %w of %d MiB for this format", ErrLimit, MaxFile>>20)
	}
	if r.size > MaxFile {
		return nil, tooLarge()
	}
	all := bytes.NewBuffer(make([]byte, 0, r.size+bytes.MinRead))
	if _, err := all.ReadFrom(io.LimitReader(r, MaxFile+1)); err != nil {
		return nil, err
	}
	if all.Len() > MaxFile {
		return nil, tooLarge()
	}
	return all.Bytes(), nil
}

// Head returns up to the first n bytes of a regular file, as stored. It gives
// none for anything else, so it never uses up a pipe.
func Head(path string, n int) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }() // nothing was written
	head := make([]byte, n)
	n, _ = io.ReadFull(f, head) // a short file has a short head
	return head[:n]
}
