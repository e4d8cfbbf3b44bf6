package semcor

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/wordnet"
)

// ErrNotFound means that a place holds no SemCor text.
var ErrNotFound = errors.New("no SemCor text")

const (
	// maxFile bounds one text, and so what a zip entry may unpack to. SemCor's
	// largest has 0.2 MB.
	maxFile = 64 << 20
	// maxDepth bounds the search for texts: corpora/semcor/brown1/tagfiles/br-a01.
	maxDepth = 5
)

// Corpus is the texts in one place, in path order. Goroutines may share it.
type Corpus struct {
	fsys    fs.FS
	shown   string
	files   []string
	release func()
}

// Find returns the first place where NLTK keeps SemCor.
func Find() (string, error) {
	places := wordnet.NLTKPlaces("semcor")
	for _, place := range places {
		if c, err := Open(place); err == nil {
			c.Close()
			return place, nil
		}
	}
	return "", fmt.Errorf("%w in %s", ErrNotFound, strings.Join(places, ", "))
}

// Open opens a folder, a zip file or a single text. The caller closes it.
func Open(place string) (*Corpus, error) {
	c, release, err := textio.OpenTree(place, OpenFS)
	switch dir := filepath.Dir(place); {
	case err == nil:
		c.release = release
	case errors.Is(err, textio.ErrNotTree) && strings.EqualFold(filepath.Ext(place), ".zip"):
		return nil, fmt.Errorf("%s: %w: it is not a whole zip file", place, ErrNotFound)
	case errors.Is(err, textio.ErrNotTree):
		return &Corpus{fsys: os.DirFS(dir), shown: dir, files: []string{filepath.Base(place)}}, nil
	}
	return c, err
}

// OpenFS is Open for a file system, which errors call shown. A text is a file
// that is named like br-a01, lies in a folder tagfiles, or begins like a text.
func OpenFS(fsys fs.FS, shown string) (*Corpus, error) {
	c := &Corpus{fsys: fsys, shown: shown}
	err := fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return textio.FileError(c.show(name), err)
		}
		base := entry.Name()
		litter := name != "." && (strings.HasPrefix(base, ".") || strings.HasSuffix(base, "~") || base == "__MACOSX")
		switch {
		case entry.IsDir() && (litter || strings.Count(name, "/") >= maxDepth):
			return fs.SkipDir
		case !entry.IsDir() && !litter && c.isText(name, entry):
			c.files = append(c.files, name)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(c.files) == 0 {
		return nil, fmt.Errorf("%s: %w: it has no file such as brown1/tagfiles/br-a01", shown, ErrNotFound)
	}
	slices.Sort(c.files)
	return c, nil
}

func (c *Corpus) isText(name string, entry fs.DirEntry) bool {
	if strings.HasPrefix(entry.Name(), "br-") || path.Base(path.Dir(name)) == "tagfiles" {
		return true
	}
	if !entry.Type().IsRegular() {
		return false
	}
	text, err := textio.OpenFS(c.fsys, name, name)
	if err != nil {
		return false
	}
	defer text.Close()
	const enough = 512
	head := text.Peek(enough)
	start := strings.TrimSpace(string(head[:min(len(head), enough)]))
	return strings.HasPrefix(start, "<") && strings.Contains(start, "<context")
}

// Close releases the corpus. Documents that were read stay valid.
func (c *Corpus) Close() {
	if c.release != nil {
		c.release()
	}
}

// Len returns the number of texts.
func (c *Corpus) Len() int { return len(c.files) }

// Read reads text i, counting from 0.
func (c *Corpus) Read(i int) (*Document, error) {
	name := c.files[i]
	r, err := textio.OpenFS(c.fsys, name, c.show(name))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var text strings.Builder
	if r.Size() <= maxFile {
		text.Grow(int(r.Size()))
		if _, err := io.Copy(&text, io.LimitReader(r, maxFile+1)); err != nil {
			return nil, err
		}
	}
	if r.Size() > maxFile || text.Len() > maxFile {
		return nil, fmt.Errorf("%s: the text is %w of %d MiB", r.Name(), textio.ErrLimit, maxFile>>20)
	}
	return Parse(r.Name(), text.String())
}

func (c *Corpus) show(name string) string { return filepath.Join(c.shown, name) }
