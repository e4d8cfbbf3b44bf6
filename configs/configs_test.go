package configs_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/configs"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/program"
	"github.com/evoke/evoke/smem"
)

func run(t *testing.T, name string, opts ...agent.Option) (string, agent.Result) {
	t.Helper()
	var out strings.Builder
	a, err := agent.LoadFS(configs.FS, name, append(opts, agent.WithWriter(&out))...)
	require.NoError(t, err)
	result, err := a.RunFor(t.Context(), 10_000)
	require.NoError(t, err)
	return out.String(), result
}

func TestHello(t *testing.T) {
	out, result := run(t, "hello.yaml")
	assert.Equal(t, "Hello, world!\n", out)
	assert.Equal(t, agent.Halted, result.Stop)
}

func TestPrimedNeedsSpreading(t *testing.T) {
	out, _ := run(t, "primed.yaml")
	assert.Equal(t, `After river, bank is the land beside a river.
After loan, bank is a place that keeps money.
After canoe, bank is the land beside a river.
`, out)
	out, _ = run(t, "primed.yaml", agent.WithSettings(func(_ *decision.Settings, memory *smem.Settings) error {
		memory.Spreading = false
		return nil
	}))
	assert.Equal(t, 3, strings.Count(out, "keeps money"))
}

func TestHanoiMakesOnlyLegalMoves(t *testing.T) {
	for disks := 1; disks <= 6; disks++ {
		out, result := run(t, "hanoi.yaml", agent.WithInput(fmt.Sprint("disks=", disks)))
		assert.Equal(t, decision.Succeeded, result.Outcome)
		pegs := map[string]string{"A": "654321"[6-disks:]}
		moves := regexp.MustCompile(`of (.) to (.)`).FindAllStringSubmatch(out, -1)
		for _, move := range moves {
			from, to := pegs[move[1]], pegs[move[2]]
			require.NotEmpty(t, from)
			disk := from[len(from)-1:]
			require.True(t, to == "" || to[len(to)-1:] > disk, move[0])
			pegs[move[1]], pegs[move[2]] = from[:len(from)-1], to+disk
		}
		assert.Len(t, pegs["C"], disks)
		assert.Len(t, moves, 1<<disks-1)
	}
}

func TestLearner(t *testing.T) {
	out, _ := run(t, "learner.yaml")
	assert.Equal(t, `I do not know the capital of Peru.
Now I know about Lima.
Now I know about Oslo.
The capital of Peru is Lima.
The capital of Norway is Oslo.
`, out)
}

func TestConvertedExamplesBehaveTheSame(t *testing.T) {
	for _, name := range []string{"hello.yaml", "primed.yaml", "hanoi.yaml", "learner.yaml"} {
		p, err := program.LoadFS(configs.FS, name)
		require.NoError(t, err)
		var converted, got strings.Builder
		require.NoError(t, p.WriteYAML(t.Context(), &converted))
		a, err := agent.Parse(name, []byte(converted.String()), agent.WithWriter(&got))
		require.NoError(t, err)
		result, err := a.RunFor(t.Context(), 10_000)
		require.NoError(t, err)
		want, wantResult := run(t, name)
		assert.Equal(t, []any{want, wantResult}, []any{got.String(), result})
	}
}
