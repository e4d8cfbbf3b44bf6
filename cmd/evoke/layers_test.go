package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/evoke/evoke/"

// layers runs from the top down. A package belongs to the last that begins its path.
var layers = []string{"cmd", "tasks", "agent", "decision", "wm", "smem", "cue", "spread", "bla", "smem/graph"}

func layerOf(path string) int {
	layer := -1
	for i, name := range layers {
		if strings.HasPrefix(path+"/", module+name+"/") {
			layer = i
		}
	}
	return layer
}

// dependencies maps each of our packages to all that it links.
func dependencies(t *testing.T) map[string][]string {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...").Output()
	require.NoError(t, err)
	all := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		all[paths[0]] = paths[1:]
	}
	return all
}

func TestLayers(t *testing.T) {
	all := dependencies(t)
	for path, deps := range all {
		if layerOf(path) < 0 {
			assert.Regexp(t, "^"+module+"(internal/|configs$)", path, "an unknown top-level folder")
			continue
		}
		for _, dep := range deps {
			if layerOf(dep) >= 0 {
				assert.GreaterOrEqual(t, layerOf(dep), layerOf(path), "%s depends on %s", path, dep)
			}
		}
	}
	for path, unwanted := range map[string][]string{
		"smem":     {"database/sql", "jackc", "modernc", "gonum", "modelcontextprotocol", "yaml", "cobra", "net/http"},
		"decision": {"yaml", "bbolt", "memdb"},
	} {
		require.NotEmpty(t, all[module+path])
		for _, part := range unwanted {
			assert.False(t, slices.ContainsFunc(all[module+path], func(dep string) bool {
				return strings.Contains(dep, part) && dep != "database/sql/driver"
			}), "%s links %s", path, part)
		}
	}
}
