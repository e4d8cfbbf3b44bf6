package mcp

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
)

// draining is a transport that holds back the end of its input until the calls
// before it are answered. The SDK would drop them, and with them the last writes
// of a client that sends and leaves, as a shell's pipe does.
type draining struct{ sdk.Transport }

func (t draining) Connect(ctx context.Context) (sdk.Connection, error) {
	conn, err := t.Transport.Connect(ctx)
	return &drainingConnection{Connection: conn, waiting: map[jsonrpc.ID]bool{}, answered: make(chan struct{}, 1)}, err
}

type drainingConnection struct {
	sdk.Connection
	mu       sync.Mutex
	waiting  map[jsonrpc.ID]bool
	answered chan struct{}
}

func (c *drainingConnection) Read(ctx context.Context) (jsonrpc.Message, error) {
	message, err := c.Connection.Read(ctx)
	// Some other calls, such as subscriptions, are never answered.
	if r, ok := message.(*jsonrpc.Request); ok && r.IsCall() && (r.Method == "initialize" || strings.HasPrefix(r.Method, "tools/")) {
		c.mu.Lock()
		c.waiting[r.ID] = true
		c.mu.Unlock()
	}
	for errors.Is(err, io.EOF) && c.isWaiting() {
		select {
		case <-c.answered:
		case <-ctx.Done():
			return nil, err
		case <-time.After(patience):
			return nil, err
		}
	}
	return message, err
}

func (c *drainingConnection) isWaiting() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.waiting) > 0
}

func (c *drainingConnection) Write(ctx context.Context, message jsonrpc.Message) error {
	err := c.Connection.Write(ctx, message)
	if r, ok := message.(*jsonrpc.Response); ok {
		c.mu.Lock()
		delete(c.waiting, r.ID)
		c.mu.Unlock()
		select {
		case c.answered <- struct{}{}:
		default:
		}
	}
	return err
}
