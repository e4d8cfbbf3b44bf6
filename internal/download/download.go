// Package download installs corpora from NLTK's data index, where NLTK itself
// would put them.
package download

import (
	"context"
	"crypto/md5"
	"crypto/sha256"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/evoke/evoke/internal/textio"
)

// NLTKIndex is the address of NLTK's own index.
const NLTKIndex = "https://raw.githubusercontent.com/nltk/nltk_data/gh-pages/index.xml"

// The limits. WordNet's archive has 11 MB, and unpacks to 36 MB.
const (
	maxIndex     = 8 << 20
	maxArchive   = 256 << 20
	maxUnpacked  = 1 << 30
	maxEntries   = 10_000
	maxRedirects = 10
)

// ErrCorrupt means that an archive is not what the index describes.
var ErrCorrupt = errors.New("the download is damaged")

// Corpus is one package of the index.
type Corpus struct {
	ID string
	// Check returns an error unless the folder holds the corpus, readable.
	Check func(dir string) error
}

// Installer installs corpora. It is for one goroutine.
type Installer struct {
	Index string // an http or https URL
	Root  string // corpora go in Root/corpora/ID
	// Force replaces a corpus that is there.
	Force bool
	// Patience is how long a server may stay silent; 0 is a minute.
	Patience time.Duration
	// Progress, if set, is told the bytes of an archive.
	Progress func(done, total int64)

	listed []listing // once the index has been read
}

// listing is what the index says of a package.
type listing struct {
	ID     string `xml:"id,attr"`
	URL    string `xml:"url,attr"`
	Size   int64  `xml:"size,attr"`
	MD5    string `xml:"checksum,attr"`
	SHA256 string `xml:"sha256_checksum,attr"`
}

// Result says where a corpus is.
type Result struct {
	ID         string `json:"id"`
	Path       string `json:"path"`
	Downloaded bool   `json:"downloaded"`
}

// Install downloads, checks and unpacks a corpus, unless it is there already.
// Whatever goes wrong, what was there stays as it was.
func (in *Installer) Install(ctx context.Context, c Corpus) (Result, error) {
	parent := filepath.Join(in.Root, "corpora")
	dir := filepath.Join(parent, c.ID)
	for _, place := range []string{dir, dir + ".zip"} {
		if _, err := os.Lstat(place); err != nil || in.Force {
			continue
		}
		if err := c.Check(place); err == nil {
			return Result{c.ID, place, false}, nil
		} else if place == dir {
			return Result{}, fmt.Errorf("%w; --force replaces %s", err, dir)
		}
	}
	entry, err := in.find(ctx, c.ID)
	if err != nil {
		return Result{}, err
	}
	if err := os.MkdirAll(parent, 0o755); err != nil {
		return Result{}, textio.FileError(parent, err)
	}
	work, err := os.MkdirTemp(parent, "."+c.ID+"-")
	if err != nil {
		return Result{}, textio.FileError(parent, err)
	}
	defer func() { _ = os.RemoveAll(work) }() // A leftover is hidden, and harms nothing.
	archive, fresh := filepath.Join(work, "archive.zip"), filepath.Join(work, "new")
	if err := in.fetch(ctx, entry, archive); err != nil {
		return Result{}, fmt.Errorf("%s: %w", c.ID, err)
	}
	if err := unpack(ctx, archive, c.ID, fresh); err != nil {
		return Result{}, fmt.Errorf("%s: %w", c.ID, err)
	}
	if err := c.Check(fresh); err != nil {
		return Result{}, fmt.Errorf("%s: the archive does not hold it: %w", c.ID, err)
	}
	return Result{c.ID, dir, true}, replace(dir, fresh, filepath.Join(work, "old"))
}

func replace(dir, fresh, old string) error {
	moved := os.Rename(dir, old) == nil
	err := os.Rename(fresh, dir)
	if err != nil && moved {
		err = errors.Join(err, os.Rename(old, dir))
	}
	return err
}

func (in *Installer) find(ctx context.Context, id string) (listing, error) {
	if in.listed == nil {
		var index struct {
			Packages []listing `xml:"packages>package"`
		}
		err := in.get(ctx, in.Index, func(body io.Reader) error {
			if err := xml.NewDecoder(io.LimitReader(body, maxIndex)).Decode(&index); err != nil {
				return fmt.Errorf("it is not an index of NLTK's kind: %w", err)
			}
			return nil
		})
		if err != nil {
			return listing{}, err
		}
		in.listed = index.Packages
	}
	for _, entry := range in.listed {
		switch {
		case entry.ID != id:
		case entry.MD5 == "" && entry.SHA256 == "":
			return listing{}, fmt.Errorf("the index gives no checksum for %s", id)
		case entry.Size <= 0 || entry.Size > maxArchive:
			return listing{}, fmt.Errorf("the index gives %s a size of %d bytes; it must be from 1 to %d", id, entry.Size, maxArchive)
		default:
			return entry, nil
		}
	}
	return listing{}, fmt.Errorf("the index lists no package %s", id)
}

// fetch saves an archive, and checks its size and checksums.
func (in *Installer) fetch(ctx context.Context, entry listing, path string) error {
	file, err := os.Create(path)
	if err != nil {
		return textio.FileError(path, err)
	}
	weak, strong, size := md5.New(), sha256.New(), int64(0)
	err = in.get(ctx, entry.URL, func(body io.Reader) error {
		_, err := io.Copy(io.MultiWriter(file, weak, strong), watched{io.LimitReader(body, entry.Size+1), func(n int) {
			if size += int64(n); in.Progress != nil {
				in.Progress(min(size, entry.Size), entry.Size)
			}
		}})
		return err
	})
	differs := func(want string, sum []byte) bool {
		return want != "" && !strings.EqualFold(want, hex.EncodeToString(sum))
	}
	switch err = errors.Join(err, file.Close()); {
	case err != nil:
		return err
	case size != entry.Size:
		return fmt.Errorf("%w: its size is not the index's %d bytes", ErrCorrupt, entry.Size)
	case differs(entry.MD5, weak.Sum(nil)) || differs(entry.SHA256, strong.Sum(nil)):
		return fmt.Errorf("%w: its checksum is not the index's", ErrCorrupt)
	}
	return nil
}

var errSilent = errors.New("the server has stopped answering")

// get hands read the body at an address, which may be relative to the index.
func (in *Installer) get(ctx context.Context, address string, read func(io.Reader) error) error {
	index, err := url.Parse(in.Index)
	if err != nil {
		return err
	}
	target, err := index.Parse(address)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	patience := in.Patience
	if patience == 0 {
		patience = time.Minute
	}
	timer := time.AfterFunc(patience, func() { cancel(errSilent) })
	defer timer.Stop()
	err = request(ctx, index, target, func(body io.Reader) error {
		return read(watched{body, func(int) { timer.Reset(patience) }})
	})
	if failed, ok := errors.AsType[*url.Error](err); ok {
		err = failed.Err
	}
	if err != nil {
		return fmt.Errorf("%s: %w", target.Redacted(), err)
	}
	return nil
}

func request(ctx context.Context, index, target *url.URL, read func(io.Reader) error) error {
	if err := checkScheme(index, target); err != nil {
		return err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, target.String(), nil)
	if err != nil {
		return err
	}
	client := http.Client{CheckRedirect: func(next *http.Request, via []*http.Request) error {
		if len(via) >= maxRedirects {
			return errors.New("too many redirects")
		}
		return checkScheme(index, next.URL)
	}}
	response, err := client.Do(req)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }() // Nothing was written.
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	return read(response.Body)
}

// checkScheme keeps a secure index from leading to an insecure address.
func checkScheme(index, target *url.URL) error {
	switch {
	case target.Scheme == "https" || target.Scheme == "http" && index.Scheme == "http":
		return nil
	case index.Scheme == "https":
		return errors.New("the address must be https, as the index's is")
	}
	return errors.New("the address must be http or https")
}

// watched tells of each read.
type watched struct {
	io.Reader
	tell func(n int)
}

func (w watched) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	w.tell(n)
	return n, err
}
