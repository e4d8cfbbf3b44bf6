// Package agent runs a cognitive agent: rules in YAML or in Soar's syntax, a
// working memory, and a semantic memory that the rules can query and change.
//
// Load an agent, Attach hooks for its input and output, and Run it. What is in
// working memory is reached through Engine.
package agent

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/program"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// Agent is one running agent. It is for one goroutine at a time, but any number
// of agents may share a memory.
type Agent struct {
	program *program.Program
	network *decision.Network
	options options

	engine   *decision.Engine
	memory   *smem.Memory
	session  *smem.Session
	settings decision.Settings
	ranking  smem.Settings
	hooks    []Hooks
	breaks   map[Breakpoint]bool
	running  context.Context // of the Run under way, which can end a long command

	run
}

// run is what Reset forgets.
type run struct {
	err      error
	links    []link // by level
	symbols  symbols
	numbered int64 // the last number that named a stored node, with Soar's settings
	context  spreadContext
	io       ioState
	scratch  scratch
	queries  uint64
	warnings int
	stopped  Breakpoint
	last     explanations
}

// Load reads the agent in a .yaml or .soar file. The error lists every mistake,
// with its file, line and column.
func Load(path string, opts ...Option) (*Agent, error) {
	o := newOptions(opts)
	p, err := program.Load(path, o.signatures()...)
	if err != nil {
		return nil, err
	}
	return compile(p, o)
}

// LoadFS is Load for a file of fsys, where the files that it names must be too.
func LoadFS(fsys fs.FS, name string, opts ...Option) (*Agent, error) {
	o := newOptions(opts)
	p, err := program.LoadFS(fsys, name, o.signatures()...)
	if err != nil {
		return nil, err
	}
	return compile(p, o)
}

// Parse is Load for the content of a file called name.
func Parse(name string, content []byte, opts ...Option) (*Agent, error) {
	o := newOptions(opts)
	p, err := program.Parse(name, content, o.signatures()...)
	if err != nil {
		return nil, err
	}
	return compile(p, o)
}

func compile(p *program.Program, o options) (*Agent, error) {
	network, err := decision.Compile(p.Rules, o.functions...)
	if err != nil {
		return nil, err
	}
	for _, warning := range p.Warnings {
		o.log.Warn().Msg(warning.Error())
	}
	return start(p, network, o)
}

// Spawn returns a fresh agent with the program and the options of a, and then
// opts. Nothing is read or compiled again, so opts cannot add functions. It has
// no hooks, and it may be called from any goroutine.
func (a *Agent) Spawn(opts ...Option) (*Agent, error) {
	o := a.options
	o.configure, o.input = slices.Clip(o.configure), slices.Clip(o.input)
	o.functions = nil
	for _, opt := range opts {
		opt(&o)
	}
	if o.functions != nil {
		return nil, errors.New("a spawned agent cannot have functions of its own")
	}
	return start(a.program, a.network, o)
}

func start(p *program.Program, network *decision.Network, o options) (*Agent, error) {
	a := &Agent{program: p, network: network, options: o, settings: p.Agent, ranking: p.Memory, memory: o.memory}
	for _, configure := range o.configure {
		if err := configure(&a.settings, &a.ranking); err != nil {
			return nil, err
		}
	}
	if a.ranking.Strength == smem.StrengthWorkingMemory || a.ranking.Soar.LinkUpdating {
		a.settings.Activation.Enabled = a.settings.Activation.Enabled || !a.settings.Soar
	}
	if o.memory != nil && p.Knowledge.Size().Nodes > 0 && !o.known {
		if err := o.memory.Import(p.Knowledge); err != nil {
			return nil, fmt.Errorf("adding the agent's knowledge to memory: %w", err)
		}
	}
	a.options.known = true
	var err error
	if a.engine, err = decision.New(network, a.settings, decision.Hooks{}); err != nil {
		return nil, err
	}
	if err := a.begin(); err != nil {
		return nil, err
	}
	a.traceTo(o.log)
	return a, nil
}

// begin gives the agent a new session, and a new memory unless it was given one.
func (a *Agent) begin() error {
	a.run = run{}
	if a.options.memory == nil {
		memory, err := a.program.OpenMemory()
		if err == nil {
			err = memory.Configure(a.ranking)
		}
		if err != nil {
			return err
		}
		a.memory = memory
	}
	a.session = a.memory.NewSession()
	if err := a.session.Configure(a.ranking); err != nil {
		return err
	}
	return errors.Join(a.loadFrames(), a.memory.View(func(g *graph.Snapshot) error {
		a.symbols.link(g, a.network.Constants())
		return nil
	}))
}

// Reset makes a equal to a fresh agent, but for its hooks and breakpoints. It
// gets a new Session, and a new Memory too unless WithMemory gave it one, which
// keeps what it has learned.
func (a *Agent) Reset() error {
	a.engine.Reset()
	return a.begin()
}

// Engine returns the decision cycle, through which working memory is read and
// changed. Leave stepping it, resetting it and its hooks to a.
func (a *Agent) Engine() *decision.Engine { return a.engine }

// Memory returns the semantic memory.
func (a *Agent) Memory() *smem.Memory { return a.memory }

// Session returns the agent's session with its memory, which holds its context.
func (a *Agent) Session() *smem.Session { return a.session }

// fail stops the run, as when the memory's store cannot be read.
func (a *Agent) fail(err error) {
	if a.err == nil && err != nil {
		a.err = err
		a.engine.Pause()
	}
}

// maxWarnings bounds the log of a run that makes one slip in every cycle.
const maxWarnings = 100

func (a *Agent) warn(err error) {
	switch a.warnings++; {
	case a.warnings <= maxWarnings:
		a.options.log.Warn().Msg(err.Error())
	case a.warnings == maxWarnings+1:
		a.options.log.Warn().Msg("further warnings are not shown")
	}
}
