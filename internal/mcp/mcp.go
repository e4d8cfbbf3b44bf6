// Package mcp gives a memory to language models, as tools of the Model Context
// Protocol. Package notebook does what the tools do, and package share gets each
// call to the process that holds the store.
package mcp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/google/jsonschema-go/jsonschema"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/evoke/evoke/internal/mcp/notebook"
	"github.com/evoke/evoke/internal/mcp/share"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

// Config says which memory is served.
type Config struct {
	Store string // a file, which is made if need be, or a database's URL
	// Import, if not empty, is a file of facts that is added if the store has never
	// held any. So it can stay in a client's configuration without bringing back
	// what has been forgotten.
	Import  string
	Version string
}

// patience allows for a holder that is still loading a large store.
const patience = 10 * time.Second

// Serve answers one client until it leaves or ctx ends.
func Serve(ctx context.Context, config Config, transport sdk.Transport) error {
	sharing := share.Config{Path: config.Store, Patience: patience, Open: func() (share.Holding, error) { return hold(ctx, config) }}
	if store.IsURL(config.Store) {
		sharing.Path = "" // A database shares itself.
	}
	peer, err := share.Join(ctx, sharing)
	if err != nil {
		return err
	}
	server := sdk.NewServer(&sdk.Implementation{Name: "evoke", Title: "Evoke memory", Version: config.Version}, &sdk.ServerOptions{Instructions: instructions})
	c := &client{peer: peer}
	for _, t := range tools {
		if err := t.offer(server, c); err != nil {
			return errors.Join(err, peer.Close())
		}
	}
	if err = server.Run(ctx, draining{transport}); ctx.Err() != nil {
		err = nil
	}
	return errors.Join(err, peer.Close())
}

// request is a tool call on its way to the store's holder.
type request struct {
	Tool      string          `json:"tool"`
	Arguments json.RawMessage `json:"arguments"`
	Focus     []string        `json:"focus"`
}

// holding answers requests from an open store.
type holding struct {
	book *notebook.Notebook
	*smem.Memory
	shared bool // other processes write to it directly
}

func hold(ctx context.Context, config Config) (share.Holding, error) {
	memory, err := smem.Open(config.Store)
	if errors.Is(err, smem.ErrNotStore) {
		return nil, fmt.Errorf("%w; to use its facts, name a new store and give this file to --import", err)
	} else if err != nil {
		return nil, err
	}
	book, err := notebook.New(memory)
	if err == nil && config.Import != "" {
		err = importIfNew(ctx, memory, config.Import)
	}
	if err != nil {
		return nil, errors.Join(err, memory.Close())
	}
	return holding{book, memory, store.IsURL(config.Store)}, nil
}

func importIfNew(ctx context.Context, memory *smem.Memory, file string) error {
	return memory.View(func(g *graph.Snapshot) error {
		if g.Size().Last != graph.None {
			return nil
		}
		imported, err := facts.Load(ctx, file, facts.Options{})
		if err != nil {
			return err
		}
		return memory.Import(imported)
	})
}

func (h holding) Answer(text json.RawMessage) (json.RawMessage, error) {
	var r request
	if err := json.Unmarshal(text, &r); err != nil {
		return nil, err
	}
	if h.shared { // So that a model sees at once what another has just stored.
		if err := h.Sync(); err != nil {
			return nil, err
		}
	}
	for _, t := range tools {
		if t.name == r.Tool {
			return t.answer(h.book, r)
		}
	}
	return nil, fmt.Errorf("the process that holds the store has no tool %q; it may be another version of evoke", r.Tool)
}

// client is the state of the one client that a process serves. Its focus is kept
// here, so that it outlives the store's holder and is not shared with other clients.
type client struct {
	peer *share.Peer

	mu    sync.RWMutex // write-locked throughout a call that changes the focus
	focus []string
}

// tool joins what a model reads to what the notebook does.
type tool struct {
	name   string
	offer  func(*sdk.Server, *client) error
	answer func(*notebook.Notebook, request) (json.RawMessage, error)
}

func newTool[In, Out any](about sdk.Tool, do func(*notebook.Notebook, In, []string) (Out, error)) tool {
	return tool{
		name: about.Name,
		offer: func(server *sdk.Server, c *client) error {
			input, err := jsonschema.For[In](nil)
			if err != nil {
				return err
			}
			offered := about
			offered.InputSchema = withPlainArrays(input)
			sdk.AddTool(server, &offered, func(ctx context.Context, _ *sdk.CallToolRequest, in In) (_ *sdk.CallToolResult, out Out, err error) {
				err = c.call(ctx, about.Name, in, &out)
				return nil, out, err
			})
			return nil
		},
		answer: func(book *notebook.Notebook, r request) (json.RawMessage, error) {
			var in In
			if err := json.Unmarshal(r.Arguments, &in); err != nil {
				return nil, err
			}
			out, err := do(book, in, r.Focus)
			if err != nil {
				return nil, err
			}
			return json.Marshal(out)
		},
	}
}

// withPlainArrays gives each list the one type "array". What is inferred for a
// slice also allows null, and not every model's API takes a choice of types.
func withPlainArrays(s *jsonschema.Schema) *jsonschema.Schema {
	if s.Items != nil {
		s.Type, s.Types = "array", nil
		withPlainArrays(s.Items)
	}
	for _, property := range s.Properties {
		withPlainArrays(property)
	}
	return s
}

func (c *client) call(ctx context.Context, name string, in, out any) error {
	focused, movesFocus := out.(*notebook.Focused)
	lock := c.mu.RLocker()
	if movesFocus {
		lock = &c.mu
	}
	lock.Lock()
	defer lock.Unlock()
	arguments, err := json.Marshal(in)
	if err != nil {
		return err
	}
	text, err := json.Marshal(request{name, arguments, c.focus})
	if err != nil {
		return err
	}
	if text, err = c.peer.Call(ctx, text); err != nil {
		return err
	}
	if err = json.Unmarshal(text, out); err == nil && movesFocus {
		c.focus = focused.Focus
	}
	return err
}
