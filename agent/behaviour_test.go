package agent_test

import (
	"bytes"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/program"
)

// transcript lists operators by name, impasses in brackets and output in quotes.
type transcript []string

func (tr *transcript) Write(text []byte) (int, error) {
	*tr = append(*tr, strconv.Quote(string(text)))
	return len(text), nil
}

func (tr *transcript) decided(d decision.Decision) {
	if d.Impasse == decision.NoImpasse {
		*tr = append(*tr, d.Name.String())
	} else if !d.Substate.IsZero() {
		*tr = append(*tr, "["+d.Impasse.String()+"]")
	}
}

// checkTranscript runs an agent until it halts, twice, with a reset between.
func checkTranscript(t *testing.T, name string, source []byte, want string) {
	t.Helper()
	var got transcript
	a, err := agent.Parse(name, source, agent.WithWriter(&got))
	require.NoError(t, err)
	a.Attach(agent.Hooks{Decided: got.decided})
	for range 2 {
		got = nil
		result, err := a.RunFor(t.Context(), 2000)
		assert.Equal(t, want, strings.Join(got, " "), name)
		require.NoError(t, err)
		require.Equal(t, agent.Halted, result.Stop)
		require.NoError(t, a.Reset())
	}
}

// Each agent in testdata must give its trace, and so must its conversion to YAML.
func TestBehaviour(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txtar")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		require.NoError(t, err)
		for _, file := range archive.Files {
			t.Run(file.Name, func(t *testing.T) {
				want := regexp.MustCompile(`(?m)^#> (.*?)\r?$`).FindSubmatch(file.Data)
				require.NotNil(t, want)
				checkTranscript(t, file.Name, file.Data, string(want[1]))

				p, err := program.Parse(file.Name, file.Data)
				require.NoError(t, err)
				var converted bytes.Buffer
				require.NoError(t, p.WriteYAML(t.Context(), &converted))
				checkTranscript(t, "converted.yaml", converted.Bytes(), string(want[1]))
			})
		}
	}
}
