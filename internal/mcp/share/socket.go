package share

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"
)

const (
	noteSuffix   = ".mcp"
	socketName   = "s" // A socket's whole path must fit in about 100 bytes.
	maxMessage   = 64 << 20
	transferTime = 10 * time.Second
	// answerTime allows for the first call to a large store, which indexes it.
	answerTime = 2 * time.Minute
)

// note says where a store's holder listens.
type note struct {
	// Store tells a note that was copied along with its folder from the original.
	Store  string `json:"store"`
	Socket string `json:"socket"`
}

// One message goes each way on a connection.
type (
	question struct {
		Request json.RawMessage `json:"request,omitempty"`
	}
	reply struct {
		Answer json.RawMessage `json:"answer,omitempty"`
		Error  string          `json:"error,omitempty"`
	}
)

func (r reply) failure() error {
	if r.Error == "" {
		return nil
	}
	return errors.New(r.Error)
}

// realPath is the same however a process names the store.
func realPath(store string) (string, error) {
	path, err := filepath.Abs(store)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

// socketOf returns the socket that a store's note names, if it is private.
func socketOf(store string) (string, error) {
	store, err := realPath(store)
	if err != nil {
		return "", err
	}
	text, err := os.ReadFile(store + noteSuffix)
	if err != nil {
		return "", err
	}
	var n note
	if err := json.Unmarshal(text, &n); err != nil {
		return "", err
	}
	if !sameFile(n.Store, store) || filepath.Base(n.Socket) != socketName {
		return "", errors.New("the note is for another store")
	}
	// Another user could make a folder where a dead holder's was, but one that this
	// user can enter would have to be open to others. Windows has no such bits, and
	// gives each user their own temporary folder.
	folder, err := os.Lstat(filepath.Dir(n.Socket))
	if err == nil && (!folder.IsDir() || runtime.GOOS != "windows" && folder.Mode().Perm()&0o077 != 0) {
		err = errors.New("the socket's folder is not private")
	}
	return n.Socket, err
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

// ask sends a request to the store's holder. An error means that no answer came.
func ask(ctx context.Context, store string, request json.RawMessage) (r reply, err error) {
	socket, err := socketOf(store)
	if err != nil {
		return r, err
	}
	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	conn, err := new(net.Dialer).DialContext(ctx, "unix", socket)
	if err != nil {
		return r, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() }) // Nothing is left to flush.
	if err := json.NewEncoder(conn).Encode(question{request}); err != nil {
		return r, err
	}
	err = json.NewDecoder(io.LimitReader(conn, maxMessage)).Decode(&r)
	return r, err
}

// host answers other processes.
type host struct {
	note      string
	listener  net.Listener
	answering sync.WaitGroup
}

// startHost must be called with the store's lock held.
func startHost(store string, held Holding) (*host, error) {
	if dead, err := socketOf(store); err == nil {
		removeSocket(dead)
	}
	store, err := realPath(store)
	if err != nil {
		return nil, err
	}
	listener, err := listenPrivately()
	if err != nil {
		return nil, err
	}
	h := &host{note: store + noteSuffix, listener: listener}
	if err := writeNote(h.note, note{store, listener.Addr().String()}); err != nil {
		return nil, errors.Join(err, h.stopListening())
	}
	h.answering.Go(func() { h.accept(held) })
	return h, nil
}

// writeNote replaces an old note, but no other file that happens to have its name.
func writeNote(path string, n note) error {
	var old note
	if text, _ := os.ReadFile(path); len(text) > 0 && (json.Unmarshal(text, &old) != nil || old.Socket == "") {
		return errors.New(path + " is in the way; move it")
	}
	text, err := json.Marshal(n)
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o600)
}

func listenPrivately() (listener net.Listener, err error) {
	// The usual place may have too long a path for a socket.
	for _, parent := range []string{os.TempDir(), "/tmp"} {
		var folder string
		if folder, err = os.MkdirTemp(parent, "evoke-"); err != nil {
			continue
		}
		socket := filepath.Join(folder, socketName)
		if listener, err = net.Listen("unix", socket); err == nil {
			break
		}
		removeSocket(socket)
	}
	return listener, err
}

// removeSocket clears up a socket and its folder, and never anything else. What
// it cannot remove is left to the system, being in a temporary folder.
func removeSocket(socket string) {
	if info, err := os.Lstat(socket); err == nil && info.Mode()&fs.ModeSocket != 0 {
		_ = os.Remove(socket)
	}
	_ = os.Remove(filepath.Dir(socket))
}

func (h *host) accept(held Holding) {
	for {
		conn, err := h.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(10 * time.Millisecond) // Out of descriptors, most likely, until some calls end.
			continue
		}
		h.answering.Go(func() {
			// If either step fails, the asker gets no answer, and asks again.
			_ = answer(conn, held)
			_ = conn.Close()
		})
	}
}

func answer(conn net.Conn, held Holding) error {
	var q question
	if err := conn.SetDeadline(time.Now().Add(transferTime)); err != nil {
		return err
	}
	if err := json.NewDecoder(io.LimitReader(conn, maxMessage)).Decode(&q); err != nil {
		return err
	}
	var r reply
	if q.Request != nil {
		var err error
		if r.Answer, err = held.Answer(q.Request); err != nil {
			r = reply{Error: err.Error()}
		}
	}
	return errors.Join(conn.SetDeadline(time.Now().Add(transferTime)), json.NewEncoder(conn).Encode(r))
}

func (h *host) stopListening() error {
	err := h.listener.Close()
	h.answering.Wait()
	removeSocket(h.listener.Addr().String())
	return err
}

func (h *host) stop() error {
	_ = os.Remove(h.note) // A note that stays does no harm, as after a crash.
	return h.stopListening()
}
