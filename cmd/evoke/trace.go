package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/diag"
)

// traceLevel says how much of a run is shown. Each level includes those before it.
type traceLevel uint8

const (
	traceNone traceLevel = iota
	traceDecisions
	traceRules
	traceMemory
)

var traceLevels = diag.Enum[traceLevel]{What: "trace level", Names: []string{"none", "decisions", "rules", "memory"}}

func (t traceLevel) String() string { return traceLevels.Name(t) }

func (t *traceLevel) UnmarshalText(name []byte) error { return traceLevels.Parse(name, t) }

// traceScreen shows what an agent writes on standard output and its log on
// standard error, so that on one terminal each line of the log is a line.
type traceScreen struct {
	out, log io.Writer
	quiet    bool
	midLine  bool // the output has not ended its line
	broken   bool // but the log has
}

func newTraceScreen(cmd *cobra.Command) *traceScreen {
	return &traceScreen{out: cmd.OutOrStdout(), log: cmd.ErrOrStderr(), quiet: flagIsOn(cmd, quietFlag)}
}

// Write takes what the agent writes.
func (s *traceScreen) Write(text []byte) (int, error) {
	if len(text) > 0 {
		s.midLine, s.broken = text[len(text)-1] != '\n', false
	}
	return s.out.Write(text)
}

// close ends the last line of output.
func (s *traceScreen) close() (err error) {
	if s.midLine {
		_, err = io.WriteString(s, "\n")
	}
	return err
}

func (s *traceScreen) logger(level traceLevel) zerolog.Logger {
	if s.quiet && level == traceNone {
		return zerolog.Nop()
	}
	return zerolog.New(traceLog{s}).Level(level.least())
}

// least returns the lowest level of the log that t shows.
func (t traceLevel) least() zerolog.Level {
	return [...]zerolog.Level{zerolog.WarnLevel, zerolog.InfoLevel, zerolog.DebugLevel, zerolog.TraceLevel}[t]
}

// traceLog prints the agent's log for people.
type traceLog struct{ *traceScreen }

func (l traceLog) Write(line []byte) (int, error) {
	var event struct {
		Level, Event, Message string
		Decision              uint64
		Depth                 int
	}
	if err := json.Unmarshal(line, &event); err != nil {
		return 0, err
	}
	text := strings.Repeat("  ", max(event.Depth-1, 0)) + shown(event.Message)
	switch event.Event {
	case "":
		text = "warning: " + text
	case "operator", "impasse":
		text = fmt.Sprintf("%5d  %s", event.Decision, text)
	default:
		text = "       " + text
	}
	if l.midLine && !l.broken {
		text, l.broken = "\n"+text, true
	}
	_, _ = fmt.Fprintln(l.log, text) // A trace that cannot be shown must not fail the run.
	return len(line), nil
}
