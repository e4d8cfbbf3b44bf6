package textio

import (
	"archive/zip"
	"errors"
	"io/fs"
	"os"
)

// ErrNotTree means that a file is not a zip file, or not all of one.
var ErrNotTree = errors.New("it is neither a folder nor a whole zip file")

// OpenTree opens a folder or a zip file, and hands it to open. Unless that fails,
// the caller calls release when it has done with the files.
func OpenTree[T any](place string, open func(fsys fs.FS, shown string) (T, error)) (opened T, release func(), err error) {
	info, err := os.Stat(place)
	if err != nil {
		return opened, nil, FileError(place, err)
	}
	fsys, release := os.DirFS(place), func() {}
	if !info.IsDir() {
		archive, err := zip.OpenReader(place)
		if err != nil {
			return opened, nil, ErrNotTree
		}
		fsys, release = archive, func() { _ = archive.Close() } // Nothing was written.
	}
	if opened, err = open(fsys, place); err != nil {
		release()
	}
	return opened, release, err
}
