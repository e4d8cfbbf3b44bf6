package wordnet

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/evoke/evoke/internal/textio"
)

// ErrNotFound means that a place holds no WordNet database.
var ErrNotFound = errors.New("no WordNet database")

// Files is a WordNet database on disk.
type Files struct {
	fsys    fs.FS
	dir     string // inside fsys
	shown   string
	release func()
}

// Open opens a folder or a zip file. The database may lie a level or two
// down, as in Princeton's and NLTK's archives. The caller closes it.
func Open(place string) (*Files, error) {
	f, release, err := textio.OpenTree(place, OpenFS)
	if errors.Is(err, textio.ErrNotTree) {
		return nil, fmt.Errorf("%s: %w: %w", place, ErrNotFound, err)
	} else if err == nil {
		f.release = release
	}
	return f, err
}

// OpenFS is Open for a file system. Errors call it shown.
func OpenFS(fsys fs.FS, shown string) (*Files, error) {
	for _, pattern := range []string{"data.noun", "dict/data.noun", "*/data.noun", "*/dict/data.noun"} {
		if found, _ := fs.Glob(fsys, pattern); len(found) > 0 {
			return &Files{fsys: fsys, dir: path.Dir(found[0]), shown: shown}, nil
		}
	}
	return nil, fmt.Errorf("%s: %w: it has no file data.noun", shown, ErrNotFound)
}

// Close releases the files. What was read from them stays valid.
func (f *Files) Close() {
	if f.release != nil {
		f.release()
	}
}

// Find returns the first of the usual places that holds WordNet: the folders
// that WNSEARCHDIR and WNHOME name, Debian's and Princeton's, and NLTK's.
func Find() (string, error) {
	places := usualPlaces()
	for _, place := range places {
		if f, err := Open(place); err == nil {
			f.Close()
			return place, nil
		}
	}
	return "", fmt.Errorf("%w in %s", ErrNotFound, strings.Join(places, ", "))
}

func usualPlaces() []string {
	var places []string
	for _, variable := range []string{"WNSEARCHDIR", "WNHOME"} {
		if dir := os.Getenv(variable); dir != "" {
			places = append(places, dir)
		}
	}
	places = append(places, "/usr/share/wordnet", "/usr/local/WordNet-3.0")
	return append(places, NLTKPlaces("wordnet")...)
}

// NLTKPlaces lists where NLTK may keep a corpus, unpacked or zipped: under
// each folder of NLTK_DATA, and then under ~/nltk_data.
func NLTKPlaces(corpus string) []string {
	roots := filepath.SplitList(os.Getenv("NLTK_DATA"))
	if home, err := os.UserHomeDir(); err == nil {
		roots = append(roots, filepath.Join(home, "nltk_data"))
	}
	var places []string
	for _, root := range roots {
		dir := filepath.Join(root, "corpora", corpus)
		places = append(places, dir, dir+".zip")
	}
	return places
}

// size returns the size of a file, and whether it is there.
func (f *Files) size(name string) (int64, bool) {
	info, err := fs.Stat(f.fsys, path.Join(f.dir, name))
	if err != nil {
		return 0, false
	}
	return info.Size(), true
}

func (f *Files) show(name string) string { return filepath.Join(f.shown, f.dir, name) }

// maxFile bounds each file, and so what a zip file may unpack to. WordNet's
// largest has 15 MB.
const maxFile = 256 << 20

// eachRecord calls read with each line of a file but those of the licence. It
// calls watch, if there is one, as textio.Reader.Watch does.
func (f *Files) eachRecord(name string, watch func(int64) error, read func(*record)) error {
	text, err := textio.OpenFS(f.fsys, path.Join(f.dir, name), f.show(name))
	if err != nil {
		return err
	}
	defer text.Close()
	if text.Size() > maxFile {
		return fmt.Errorf("%s: the file is %w of %d MiB", text.Name(), textio.ErrLimit, maxFile>>20)
	}
	text.Watch(watch)
	r := record{text: text}
	for r.err == nil && text.Scan() {
		if r.rest = text.Bytes(); len(r.rest) > 0 && r.rest[0] != ' ' {
			read(&r)
		}
	}
	return errors.Join(r.err, text.Err())
}
