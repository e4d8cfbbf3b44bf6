// Package share lets several processes use one store file, although only one
// can hold its lock.
//
// The process that holds the store answers the others on a Unix socket in a
// folder that only its user can enter, and leaves the socket's path in a note
// beside the store. A process that gets no answer tries to take the store, and
// asks again. So a request may be carried out twice, and must bear repeating.
package share

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/evoke/evoke/smem"
)

// Holding is a store that this process has open.
type Holding interface {
	// Answer carries out a request, for this process or another. It may be called
	// from many goroutines.
	Answer(request json.RawMessage) (json.RawMessage, error)
	Close() error
}

// Config says which store is shared.
type Config struct {
	// Path is the store's file. If it is empty, the store needs no help to be shared.
	Path string
	// Open takes the store, or fails with [smem.ErrInUse].
	Open func() (Holding, error)
	// Patience is how long a store may be in use with nobody answering for it.
	Patience time.Duration
}

// Peer is one process's way to a store. It is safe for many goroutines.
type Peer struct {
	config Config

	mu     sync.RWMutex // read-locked while this process answers its own request
	held   Holding      // nil while another process has the store
	host   *host
	closed bool
}

// Join takes the store, or makes sure that its holder answers.
func Join(ctx context.Context, config Config) (*Peer, error) {
	p := &Peer{config: config}
	if _, err := p.Call(ctx, nil); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// Call has the store's holder answer a request. A nil request only finds the holder.
func (p *Peer) Call(ctx context.Context, request json.RawMessage) (json.RawMessage, error) {
	var waited time.Duration
	for pause := 2 * time.Millisecond; ; pause = min(2*pause, 100*time.Millisecond) {
		if answer, here, err := p.answerHere(request); here {
			return answer, err
		}
		if p.config.Path != "" {
			if r, err := ask(ctx, p.config.Path, request); err == nil {
				return r.Answer, r.failure()
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		switch err := p.take(); {
		case err == nil:
			continue
		case !errors.Is(err, smem.ErrInUse):
			return nil, err
		case waited > p.config.Patience:
			return nil, fmt.Errorf("%w, and that program does not share it as evoke mcp does", err)
		}
		time.Sleep(pause)
		waited += pause
	}
}

func (p *Peer) answerHere(request json.RawMessage) (answer json.RawMessage, here bool, err error) {
	p.mu.RLock()
	defer p.mu.RUnlock()
	if p.closed {
		return nil, true, smem.ErrClosed
	}
	if p.held != nil && request != nil {
		answer, err = p.held.Answer(request)
	}
	return answer, p.held != nil, err
}

// take opens the store, unless another goroutine just has, and starts to answer for it.
func (p *Peer) take() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.held != nil || p.closed {
		return nil
	}
	held, err := p.config.Open()
	if err != nil {
		return err
	}
	if p.config.Path != "" {
		if p.host, err = startHost(p.config.Path, held); err != nil {
			return errors.Join(fmt.Errorf("sharing %s: %w", p.config.Path, err), held.Close())
		}
	}
	p.held = held
	return nil
}

// Close finishes the requests under way, and lets go of the store.
func (p *Peer) Close() (err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.host != nil {
		err = p.host.stop() // First, since the next holder writes its own note.
	}
	if p.held != nil {
		err = errors.Join(err, p.held.Close())
	}
	p.held, p.host, p.closed = nil, nil, true
	return err
}
