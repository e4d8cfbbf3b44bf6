// Package wsd is the retrieve-until-right task of Jones, Wandzel and Laird
// (2016). An agent reads a sense-tagged text. For each word it retrieves senses
// from its memory until it is told that one is right, and keeps that one in its
// context until the paragraph ends.
package wsd

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/configs"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/spread"
)

// Options say how the task is run. The zero Options run the built-in agent.
type Options struct {
	// Agent is the path of an agent's file. See configs/wsd.yaml for what it is
	// shown, and what it must answer.
	Agent string
	// Configure, if set, changes the memory settings that the agent's file states.
	Configure func(*smem.Settings) error
	// AgentOptions are further options for the agent, such as a seed or a logger.
	AgentOptions []agent.Option
	// Word, if set, hears how each word went.
	Word func(Word)
	// Explain fills in [Word.Reason], which takes time.
	Explain bool
	// Progress, if set, is told now and then how many words are done.
	Progress func(done, total int64)
}

// Word is how one word went. Senses are given by name.
type Word struct {
	Document  string
	Paragraph int // from 1, through the whole text
	Lemma     string
	POS       string
	Queries   int
	First     smem.Hit // the answer to the first query
	Reason    string   // the source that gave First the most spread
	Accepted  string   // empty if the agent gave up
}

// RightAtOnce reports whether the first answer was right.
func (w Word) RightAtOnce() bool { return w.Accepted != "" && w.Queries == 1 }

// Result sums up a run.
type Result struct {
	Documents int    `json:"documents"`
	Words     int    `json:"words"`
	Skipped   int    `json:"skipped"`
	Queries   uint64 `json:"queries"`
	Decisions uint64 `json:"decisions"`
	FirstTry  int    `json:"first_try"`
	// RunSeconds leaves out loading and precalculation, and includes SpreadSeconds.
	RunSeconds            float64 `json:"run_seconds"`
	SpreadSeconds         float64 `json:"spread_seconds"`
	PrecalculationSeconds float64 `json:"precalculation_seconds"`
	// Digest is a hash of every retrieved node and the bits of its bias, in order.
	Digest string `json:"digest"`

	digests []digest // after each document
}

// Run runs the task on a fork of the lexicon, which it leaves as it is.
func Run(ctx context.Context, lexicon *smem.Memory, text *Text, opts Options) (Result, error) {
	a, err := load(lexicon, opts)
	if err != nil {
		return Result{}, err
	}
	r := Result{Documents: text.Documents(), Words: text.Words(), Skipped: text.Skipped()}
	if settings := a.Session().Settings(); settings.Spreading && settings.Algorithm >= spread.Precalculation {
		start := time.Now()
		if err := a.Session().Precalculate(ctx); err != nil {
			return Result{}, err
		}
		r.PrecalculationSeconds = time.Since(start).Seconds()
	}
	t := newTeacher(a, text, opts)
	a.Session().TimeSpreading()

	start := time.Now()
	run, err := a.Run(ctx)
	r.RunSeconds, r.SpreadSeconds = time.Since(start).Seconds(), a.Session().Stats().SpreadTime.Seconds()
	if err = cmp.Or(err, t.err); err != nil {
		return Result{}, err
	}
	if !t.finished() {
		return Result{}, t.stuck(run.Stop)
	}
	r.Queries, r.Decisions, r.FirstTry = run.Queries, run.Decisions, t.firstTry
	r.Digest, r.digests = t.digest.String(), t.digests
	return r, nil
}

func load(lexicon *smem.Memory, opts Options) (*agent.Agent, error) {
	mem, err := lexicon.Fork()
	if err != nil {
		return nil, err
	}
	options := append([]agent.Option{agent.WithMemory(mem)}, opts.AgentOptions...)
	if opts.Configure != nil {
		options = append(options, agent.WithSettings(func(_ *decision.Settings, s *smem.Settings) error { return opts.Configure(s) }))
	}
	if opts.Explain {
		options = append(options, agent.WithExplanations())
	}
	if opts.Agent != "" {
		return agent.Load(opts.Agent, options...)
	}
	return agent.LoadFS(configs.FS, "wsd.yaml", options...)
}

// digest is FNV-1a, taking 64 bits at a time, with a fold so that high bits count.
type digest uint64

const emptyDigest digest = 14695981039346656037

func (d *digest) add(bits uint64) {
	*d = (*d ^ digest(bits)) * 1099511628211
	*d ^= *d >> 32
}

func (d digest) String() string { return fmt.Sprintf("%016x", uint64(d)) }
