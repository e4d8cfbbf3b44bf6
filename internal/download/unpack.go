package download

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/evoke/evoke/internal/textio"
)

// ErrUnsafe means that an archive has an entry that is not unpacked.
var ErrUnsafe = errors.New("the archive is refused")

// unpack puts an archive's folder top in the new folder dir. It checks every entry
// before it writes any, and makes nothing but plain files and folders.
func unpack(ctx context.Context, archive, top, dir string) error {
	r, err := zip.OpenReader(archive)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrCorrupt, err)
	}
	defer func() { _ = r.Close() }() // Nothing was written.
	if err := checkEntries(r.File, top); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o755); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	for _, entry := range r.File {
		if err = ctx.Err(); err == nil && !entry.Mode().IsDir() {
			err = extract(root, entry, strings.TrimPrefix(entry.Name, top+"/"))
		}
		if err != nil {
			break
		}
	}
	return errors.Join(err, root.Close())
}

func checkEntries(entries []*zip.File, top string) error {
	if len(entries) > maxEntries {
		return fmt.Errorf("%w: its entries are %w of %d", ErrUnsafe, textio.ErrLimit, maxEntries)
	}
	room := uint64(maxUnpacked)
	for _, entry := range entries {
		name := entry.Name
		switch {
		case !strings.HasPrefix(name, top+"/") || !fs.ValidPath(strings.TrimSuffix(name, "/")) || strings.ContainsAny(name, `\:`):
			return fmt.Errorf("%w: %q would lie outside the folder %s", ErrUnsafe, name, top)
		case !entry.Mode().IsRegular() && !entry.Mode().IsDir():
			return fmt.Errorf("%w: %q is not a plain file", ErrUnsafe, name)
		case entry.UncompressedSize64 > room: // Package zip holds each entry to its stated size.
			return fmt.Errorf("%w: unpacked, it is %w of %d MiB", ErrUnsafe, textio.ErrLimit, maxUnpacked>>20)
		}
		room -= entry.UncompressedSize64
	}
	return nil
}

func extract(root *os.Root, entry *zip.File, name string) error {
	if err := root.MkdirAll(path.Dir(name), 0o755); err != nil {
		return err
	}
	from, err := entry.Open()
	if err != nil {
		return fmt.Errorf("%w: %q: %w", ErrCorrupt, entry.Name, err)
	}
	to, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err == nil {
		_, err = io.Copy(to, from)
		err = errors.Join(err, to.Close())
	}
	if err = errors.Join(err, from.Close()); err != nil {
		return fmt.Errorf("unpacking %q: %w", entry.Name, err)
	}
	return nil
}
