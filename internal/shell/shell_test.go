package shell

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
)

const source = `
knowledge:
  a: {word: "x\e[31m", size: "1", near: {node: b}}
  b: {word: y}
  c: {word: y}
operators:
  ask: {when: {not: retrieved}, do: {query: {word: y}}}
  idle: {when: {not: retrieved}, prefer: 0.5}
  stuck: {when: {input: {go: $_}}}
rules:
  rank: {do: {prefer: {better: [ask, idle]}}}
`

func newShell(t *testing.T) (*Shell, *strings.Builder) {
	t.Helper()
	a, err := agent.Parse("a.yaml", []byte(source), agent.WithExplanations())
	require.NoError(t, err)
	out := new(strings.Builder)
	return &Shell{Agent: a, Out: out, Ended: func(r agent.Result) string { return r.Stop.String() }}, out
}

// talk returns the output of the last of some commands, or its error.
func talk(t *testing.T, script string) (last string) {
	t.Helper()
	s, out := newShell(t)
	require.NoError(t, s.Script(t.Context(), "in", strings.NewReader(script), func(_ string, err error) {
		if last = out.String(); err != nil {
			last = err.Error()
		}
		out.Reset()
	}))
	return last
}

func TestCommands(t *testing.T) {
	for script, want := range map[string]string{
		"step\nwhy operator":              "O1 ask: selected\n    acceptable, by propose*ask\n",
		"s\nwhy decision":                 "O2 idle: another is better\n    acceptable, by propose*idle\n    valued at 0.5, by propose*idle\n",
		"s\nwhy retrieval":                "query word=y gave b\n  b: bias",
		"s\nwhy node":                     "The best matches tie",
		"s\nwhy not stuck":                "Nothing matches this condition (a.yaml:9:26).\nWorking memory has no ^go.\n",
		"s\nwhy propose*ask":              "Something matches this negation (a.yaml:7:21).\nWorking memory has (R1 ^retrieved L2@b).\n",
		"s\ncontext":                      "b\n",
		"s\nmemory":                       "(C1 ^query Q1)  made by apply*ask\n",
		"s\np r1 2":                       "  (L2@b ^word y)\n",
		"p @a 2":                          "(@a ^word x\uFFFD[31m ^size |1| ^near @b) [",
		"p rank":                          "rule rank (a.yaml:11:3)\n",
		"phase":                           "the propose phase is next",
		"rules stu":                       "propose*stuck\n",
		"break apply*ask\nrun":            "paused, at rule apply*ask\n",
		"b operator ask\nrun\nreset\nrun": "paused, at operator ask\n",
		"b ask\nunbreak ask\nrun":         "idle\n",
		"run\ninput go=1\nrun 3\nstack":   "S1: operator O3 stuck\n  S2 (operator no-change)",
		"# a note\n\nb rule nope":         `in:3: there is no rule "nope"`,
		"b aks":                           `(did you mean "ask"?)`,
		"stpe":                            `(did you mean "step"?)`,
		"step -1":                         "want a whole number",
		"stack 1":                         "takes no arguments",
		"why operator":                    "no operator has been selected",
		"p nothing":                       "there is no object, rule or node",
		"context\nquit\nhelp":             "the context is empty\n",
		"\xff\xfes\x00t\x00a\x00c\x00k\x00\r\x00\n\x00": "S1\n",
	} {
		assert.Contains(t, talk(t, script), want, script)
	}
}

func TestScriptAnswersBeforeItsInputEnds(t *testing.T) {
	s, out := newShell(t)
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	defer func() { assert.NoError(t, w.Close()) }()
	go func() { _, _ = io.WriteString(w, "stack\n") }()
	assert.ErrorIs(t, s.Script(ctx, "in", r, func(string, error) { cancel() }), context.Canceled)
	assert.Equal(t, "S1\n", out.String())
}

func TestCompletion(t *testing.T) {
	s, _ := newShell(t)
	for typed, want := range map[string]string{"st": "st", "ste": "step ", "why pro": "why propose*", "b stu": "b stuck ", "b z": "b z"} {
		line, pos, ok := s.complete(typed, len(typed), '\t')
		assert.Equal(t, []any{want, len(want), true}, []any{line, pos, ok})
	}
}

func TestControlCClearsTheLine(t *testing.T) {
	text, err := io.ReadAll(&keys{Reader: strings.NewReader("a\x03b")})
	require.NoError(t, err)
	assert.Equal(t, "a\x05\x15b", string(text))
}
