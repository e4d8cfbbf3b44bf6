package agent

import (
	"io"

	"github.com/rs/zerolog"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/wm"
)

// Option changes how an agent is made.
type Option func(*options)

type options struct {
	memory    *smem.Memory
	known     bool // memory has the program's knowledge
	functions []decision.Function
	configure []func(*decision.Settings, *smem.Settings) error
	input     []string
	writer    io.Writer
	log       zerolog.Logger
	explain   bool
}

func newOptions(opts []Option) options {
	o := options{log: zerolog.Nop()}
	for _, opt := range opts {
		opt(&o)
	}
	return o
}

func (o *options) signatures() []rule.Signature {
	signatures := make([]rule.Signature, len(o.functions))
	for i, f := range o.functions {
		signatures[i] = f.Signature
	}
	return signatures
}

// WithMemory runs the agent over m, in place of a new memory in RAM. The
// agent's knowledge is added to m. Its memory settings apply to its own session
// only.
func WithMemory(m *smem.Memory) Option {
	return func(o *options) { o.memory, o.known = m, false }
}

// WithSettings lets change alter the settings that the agent's file states.
func WithSettings(change func(cycle *decision.Settings, memory *smem.Settings) error) Option {
	return func(o *options) { o.configure = append(o.configure, change) }
}

// WithSeed seeds the choice among indifferent operators, the random functions
// and the memory's noise.
func WithSeed(seed uint64) Option {
	return WithSettings(func(cycle *decision.Settings, memory *smem.Settings) error {
		cycle.Seed, memory.ACTR.Seed = seed, seed
		return nil
	})
}

// WithFunction lets rules call f by name, for its value or as an action. It
// takes the given number of arguments, or any number if that is rule.Many, and
// must not keep the slice. If it fails, the action is skipped with a warning.
func WithFunction(name string, arguments int, f func(args []wm.Value) (wm.Value, error)) Option {
	signature := rule.Signature{Name: name, MinArgs: max(arguments, 0), MaxArgs: arguments, Value: true, Effect: true}
	return func(o *options) { o.functions = append(o.functions, decision.Function{Signature: signature, Call: f}) }
}

// WithInput replaces the input that the agent's file lists. Each frame is
// "word=bank", "x=1,y=2" or a YAML mapping. The input link shows each in turn,
// for as long as the agent has something to do.
func WithInput(frames ...string) Option {
	return func(o *options) { o.input = frames }
}

// WithWriter sends what rules write to w. Without it that text is dropped.
func WithWriter(w io.Writer) Option {
	return func(o *options) { o.writer = w }
}

// WithLogger traces the run to log: warnings at the warn level, decisions and
// retrievals at info, rule firings at debug, and changes to working memory at
// trace. Levels that log leaves out cost nothing.
func WithLogger(log zerolog.Logger) Option {
	return func(o *options) { o.log = log }
}

// WithExplanations makes the agent keep the reasons for its latest decision and
// its latest query, which takes time; see Agent.LastDecision.
func WithExplanations() Option {
	return func(o *options) { o.explain = true }
}
