package share

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
)

// lockedFile stands for a store. Its holder answers with its own name.
type lockedFile struct {
	path   string
	locked atomic.Bool
}

type holder struct {
	name string
	file *lockedFile
}

func (h holder) Answer(request json.RawMessage) (json.RawMessage, error) {
	if string(request) == "0" {
		return nil, errors.New("refused")
	}
	return json.RawMessage(strconv.Quote(h.name)), nil
}

func (h holder) Close() error { h.file.locked.Store(false); return nil }

func newFile(t *testing.T) *lockedFile {
	f := &lockedFile{path: filepath.Join(t.TempDir(), "memory.db")}
	require.NoError(t, os.WriteFile(f.path, nil, 0o600))
	return f
}

func (f *lockedFile) config(name string) Config {
	return Config{Path: f.path, Patience: 20 * time.Millisecond, Open: func() (Holding, error) {
		if f.locked.Swap(true) {
			return nil, smem.ErrInUse
		}
		return holder{name, f}, nil
	}}
}

func join(t *testing.T, config Config) *Peer {
	p, err := Join(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, p.Close()) })
	return p
}

func answerer(t *testing.T, p *Peer) string {
	answer, err := p.Call(t.Context(), json.RawMessage("1"))
	require.NoError(t, err)
	return strings.Trim(string(answer), `"`)
}

func TestAnotherTakesOverAndNothingIsLeftBehind(t *testing.T) {
	f := newFile(t)
	first, second, third := join(t, f.config("first")), join(t, f.config("second")), join(t, f.config("third"))
	assert.Equal(t, "first", answerer(t, third))
	_, err := third.Call(t.Context(), json.RawMessage("0"))
	assert.EqualError(t, err, "refused")

	require.NoError(t, first.Close())
	assert.Equal(t, "second", answerer(t, second))
	assert.Equal(t, "second", answerer(t, third))
	socket, err := socketOf(f.path)
	require.NoError(t, err)
	require.NoError(t, second.Close())
	assert.NoDirExists(t, filepath.Dir(socket))
	assert.NoFileExists(t, f.path+noteSuffix)
}

func TestAHolderThatDoesNotShareIsReported(t *testing.T) {
	f := newFile(t)
	f.locked.Store(true)
	_, err := Join(t.Context(), f.config("late"))
	assert.ErrorIs(t, err, smem.ErrInUse)
}

func TestACopiedFolderIsAnotherStore(t *testing.T) {
	original := newFile(t)
	join(t, original.config("original"))
	copied := &lockedFile{path: filepath.Join(t.TempDir(), "memory.db")}
	require.NoError(t, os.CopyFS(filepath.Dir(copied.path), os.DirFS(filepath.Dir(original.path))))
	assert.Equal(t, "copy", answerer(t, join(t, copied.config("copy"))))
	assert.Equal(t, "original", answerer(t, join(t, original.config("late"))))
}

func TestAUsersFileIsNotOverwrittenByTheNote(t *testing.T) {
	f := newFile(t)
	require.NoError(t, os.WriteFile(f.path+noteSuffix, []byte(`{"mine": 1}`), 0o600))
	_, err := Join(t.Context(), f.config("first"))
	assert.ErrorContains(t, err, "in the way")
	assert.False(t, f.locked.Load())
}

func TestLinksLongPathsAndPrivacy(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it needs symbolic links and permission bits")
	}
	f, deep := newFile(t), filepath.Join(t.TempDir(), strings.Repeat("long", 40))
	require.NoError(t, os.Mkdir(deep, 0o700))
	t.Setenv("TMPDIR", deep)
	join(t, f.config("first"))
	linked := f.config("second")
	linked.Path = filepath.Join(deep, "link.db")
	require.NoError(t, os.Symlink(f.path, linked.Path))
	assert.Equal(t, "first", answerer(t, join(t, linked)))

	socket, err := socketOf(f.path)
	require.NoError(t, err)
	require.NoError(t, os.Chmod(filepath.Dir(socket), 0o755))
	_, err = socketOf(f.path)
	assert.ErrorContains(t, err, "not private")
}
