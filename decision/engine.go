package decision

import (
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/pool"
	"github.com/evoke/evoke/wm"
)

// Node stands for a node of the host's long-term memory. Zero is none.
type Node uint64

// Hooks join an engine to its host. Any of them may be nil. Only Input, Output
// and Noticed may change working memory, and none may step the engine.
type Hooks struct {
	// Input and Output are called in their phases.
	Input, Output func()
	// Noticed is called after a wave that changed a memory link's command, or
	// an object given to Watch.
	Noticed func()
	// Context is called when an instance of a node gains its first element or
	// loses its last.
	Context func(node Node, instance wm.Value, entered bool)
	// NodeNamed returns the node that a constant in a rule names, and NameOf
	// returns that constant.
	NodeNamed func(name wm.Value) Node
	NameOf    func(Node) wm.Value

	// Referred is called for each reference to a lasting element that links two
	// instances; see Settings.Activation.
	Referred func(from, to Node)

	// Write takes the text that rules write.
	Write func(text string)
	// Warn hears of an action that was skipped, such as a division by zero.
	Warn func(error)

	// Fired, Retracted, Changed and Decided observe the run.
	Fired     func(r *rule.Rule, state wm.Value)
	Retracted func(r *rule.Rule)
	Changed   func(wm.Change)
	Decided   func(Decision)
}

// Outcome is what a rule said when it halted the engine.
type Outcome uint8

// The outcomes.
const (
	NoOutcome Outcome = iota
	Succeeded
	Failed
)

var outcomes = diag.Enum[Outcome]{What: "outcome", Names: []string{"", "succeeded", "failed"}}

// String returns "succeeded", "failed" or "".
func (o Outcome) String() string { return outcomes.Name(o) }

// MarshalText returns the text of String.
func (o Outcome) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// Engine is one agent's working memory and decision cycle. It is not safe for
// concurrent use.
type Engine struct {
	net      *Network
	settings Settings
	hooks    Hooks
	memory   *memory
	rules    []ruleState // by production

	// The cycle.
	phase                     Phase
	kind                      waveKind
	halted, paused, idle      bool
	outcome                   Outcome
	err                       error
	phaseWaves                int
	decisions, waves, firings uint64
	version, cycleStart       uint64 // version counts the commits that changed something
	states                    []*state
	top, bottom, active       *state
	decided                   *state // while the Decided hook runs
	input, output             wm.Value

	// The matcher.
	root, justifications token
	spareTokens          *token
	tokenCount           int
	everything           *memory // see unconnected.go
	unblocked            *token
	orphaned             *match // matches of removed states
	tick                 uint64
	blocking, overflow   bool
	watchers             pool.Pool[watcher]
	spareMatches         *match

	// The wave.
	firing            origin
	level             int // at which the action makes new objects
	frame             []*entry
	fresh             []*object
	made              []proposal
	touched, proposed []*entry
	hosted            bool // the host has changed something
	noticed           bool
	preferences       pool.Pool[preference]

	// Substates.
	derived, spareDerivations []*derivation
	results                   []proposal
	backtrace                 backtrace
	mark                      uint64

	// Scratch space.
	args, values []wm.Value
	stamps       []uint64
	text         []byte
	candidates   []candidate
	left         []*candidate
	pairs        map[[2]*candidate]bool

	concluding origin // of the host's conclusions
	symbols    uint64 // made by make-constant-symbol
	usages     usages
	random     twister
}

type ruleState struct {
	firedAt uint64   // the wave
	blocked []*match // see match.stamps
}

// New returns an engine that is about to start its first input phase.
func New(net *Network, settings Settings, hooks Hooks) (*Engine, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	e := &Engine{net: net, settings: settings, hooks: hooks}
	e.Reset()
	return e, nil
}

// Reset makes e equal to a new engine. It calls no hook, and identifiers from
// before it must not be used.
func (e *Engine) Reset() {
	net, hooks := e.net, e.hooks
	*e = Engine{
		net:      net,
		settings: e.settings,
		memory:   wm.New[objectData, slotData, entryData]((*slotData).idle),
		rules:    make([]ruleState, len(net.productions)),
		frame:    make([]*entry, net.depth+1),
		fresh:    make([]*object, net.fresh),
		pairs:    map[[2]*candidate]bool{},
	}
	if net.unconnected {
		e.everything = wm.New[objectData, slotData, entryData]((*slotData).idle)
	}
	e.random.seed(e.settings.Seed)
	io := e.pinObject(e.pushState(NoImpasse).object, ioWord, 'I')
	e.input = e.pinObject(io, inputLinkWord, 'I').ID()
	e.output = e.pinObject(io, outputLinkWord, 'I').ID()
	e.root.node = net.root
	e.activate(&e.root)
	e.commit()
	e.orderFirstWave()
	e.hooks = hooks
}

// SetHooks replaces the hooks.
func (e *Engine) SetHooks(hooks Hooks) { e.hooks = hooks }

// Pause makes the current Step return after this wave or phase. The next Step
// goes on from there.
func (e *Engine) Pause() { e.paused = true }

// Status is how far an engine has come.
type Status struct {
	// Decisions counts decide phases, and Firings the rules that have fired.
	Decisions, Firings uint64
	// Phase is the one that runs next.
	Phase Phase
	// Halted says that a rule has ended the run, with Outcome.
	Halted  bool
	Outcome Outcome
	// Paused says that the last step was cut short by Pause or by a rule.
	Paused bool
	// Idle says that nothing fired and nothing changed in the last full cycle.
	Idle bool
}

// Status returns how far e has come.
func (e *Engine) Status() Status {
	return Status{e.decisions, e.firings, e.phase, e.halted, e.outcome, e.paused, e.idle}
}
