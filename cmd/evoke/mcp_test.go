package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/mcp/notebook"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// mcpClient is the SDK's client, talking to its own evoke mcp process.
type mcpClient struct {
	*sdk.ClientSession
	process *exec.Cmd
	t       *testing.T
}

func startMCP(t *testing.T, args ...string) mcpClient {
	process := exec.Command("evoke", append([]string{"mcp"}, args...)...)
	process.Stderr = os.Stderr
	session, err := sdk.NewClient(&sdk.Implementation{Name: "test"}, nil).Connect(context.Background(), &sdk.CommandTransport{Command: process}, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = session.Close() }) // Some have been killed.
	return mcpClient{session, process, t}
}

func (c mcpClient) try(tool, arguments string) (text string, failed bool) {
	result, err := c.CallTool(c.t.Context(), &sdk.CallToolParams{Name: tool, Arguments: json.RawMessage(arguments)})
	if err != nil {
		return err.Error(), true
	}
	return result.Content[0].(*sdk.TextContent).Text, result.IsError
}

func (c mcpClient) call(tool, arguments string) string {
	text, failed := c.try(tool, arguments)
	assert.False(c.t, failed, "%s %s: %s", tool, arguments, text)
	return text
}

func (c mcpClient) best(query string) string {
	var out notebook.Recalled
	require.NoError(c.t, json.Unmarshal([]byte(c.call("recall", fmt.Sprintf(`{"query": %q}`, query))), &out))
	if len(out.Entities) == 0 {
		return ""
	}
	return out.Entities[0].Name
}

func TestMCPToolsWorkAsTheirDescriptionsSay(t *testing.T) {
	c := startMCP(t, filepath.Join(t.TempDir(), "memory.db"))
	assert.Contains(t, c.InitializeResult().Instructions, "recall")
	c.call("remember", `{"entities": [{"name": "Project Mercury"}]}`)
	list, err := c.ListTools(t.Context(), nil)
	require.NoError(t, err)
	examples := map[string]string{}
	for _, tool := range list.Tools {
		_, examples[tool.Name], _ = strings.Cut(tool.Description, "Example: ")
		for name, field := range tool.InputSchema.(map[string]any)["properties"].(map[string]any) {
			assert.Contains(t, field, "description", "%s.%s", tool.Name, name)
			assert.IsType(t, "", field.(map[string]any)["type"], "%s.%s", tool.Name, name)
		}
	}
	require.Len(t, examples, 6)
	for _, step := range [][2]string{
		{"remember", `"created":["Ada"]`}, {"relate", `"created":["Acme"]`}, {"recall", "Prefers tea to coffee"},
		{"focus", `["Ada","Acme"]`}, {"explain", `"matched":["mercury"]`}, {"forget", `"deleted":1`},
	} {
		assert.Contains(t, c.call(step[0], examples[step[0]]), step[1])
	}
	assert.Empty(t, c.best("tea"))
	for _, mistake := range [][3]string{
		{"focus", `{"entities": ["Adaa"]}`, `did you mean "Ada"`}, {"remember", `{"entities": [{"name": " "}]}`, "name is empty"},
		{"recall", `{"limit": 5000}`, "from 0 to 20"}, {"relate", `{"from": "Ada"}`, "from"}, {"forget", `{}`, "give from 1"},
	} {
		text, failed := c.try(mistake[0], mistake[1])
		assert.True(t, failed, text)
		assert.Contains(t, text, mistake[2])
	}
	assert.NoError(t, c.Close(), "it exits with status 0")
}

const referenceMemory = `{"type":"entity","name":"Mercury_planet","entityType":"planet","observations":["Closest to the Sun"]}
{"type":"entity","name":"Mercury_element","entityType":"element","observations":["A liquid metal"]}
{"type":"entity","name":"Ada","entityType":"person","observations":[]}
{"type":"entity","name":"Bo","entityType":"person","observations":[]}
{"type":"relation","from":"Ada","to":"Mercury_planet","relationType":"observes"}
{"type":"relation","from":"Bo","to":"Mercury_element","relationType":"studies"}`

func TestMCPClientsShareFactsButNotFocus(t *testing.T) {
	dir := t.TempDir()
	args := []string{filepath.Join(dir, "memory.db"), "--import", filepath.Join(dir, "memory.jsonl")}
	require.NoError(t, os.WriteFile(args[2], []byte(referenceMemory), 0o600))
	first, second := startMCP(t, args...), startMCP(t, args...)
	first.call("focus", `{"entities": ["Ada"]}`)
	second.call("focus", `{"entities": ["Bo"]}`)
	assert.Equal(t, "Mercury_planet", first.best("mercury"))
	assert.Equal(t, "Mercury_element", second.best("mercury"))
	second.call("remember", `{"entities": [{"name": "Cy", "observations": ["Plays the oboe"]}]}`)
	assert.Equal(t, "Cy", first.best("oboe"))
	first.call("forget", `{"entities": ["Ada"]}`)

	require.NoError(t, first.Close())
	assert.Contains(t, second.call("explain", `{"query": "mercury"}`), "Bo -[studies]-", "its focus outlives the holder")
	assert.Empty(t, second.best("Ada"), "the import is not repeated")
	assert.Equal(t, "Cy", second.best("oboe"))
}

// Four processes write in parallel to one entity, while the first is killed.
func TestMCPLosesNoAcknowledgedWrite(t *testing.T) {
	path := filepath.Join(t.TempDir(), "memory.db")
	clients := []mcpClient{startMCP(t, path), startMCP(t, path), startMCP(t, path), startMCP(t, path)}
	var acknowledged sync.Map
	var running sync.WaitGroup
	for i, c := range clients {
		for worker := range 4 {
			running.Go(func() {
				for step := range 12 {
					if i == 1 && worker == 0 && step == 4 {
						assert.NoError(t, clients[0].process.Process.Kill())
					}
					text := fmt.Sprintf("fact %d-%d-%d", i, worker, step)
					answer, failed := c.try("remember", fmt.Sprintf(`{"entities": [{"name": "log", "observations": [%q]}]}`, text))
					if failed {
						assert.Zero(t, i, "only the killed process may fail: %s", answer)
						return
					}
					acknowledged.Store(text, true)
				}
			})
		}
	}
	running.Wait()
	for _, c := range clients[1:] {
		require.NoError(t, c.Close())
	}
	mem, err := smem.Open(path)
	require.NoError(t, err)
	require.NoError(t, mem.View(func(g *graph.Snapshot) error {
		stored := g.Values(g.Find("log"), "observation")
		assert.GreaterOrEqual(t, len(stored), 3*4*12)
		for text := range acknowledged.Range {
			assert.Contains(t, stored, graph.String(text.(string)))
		}
		return nil
	}))
	require.NoError(t, mem.Close())
}

func TestMCPProcessesCanStartTogetherOnANewStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "memory.db")
	clients := make([]mcpClient, 4)
	var starting sync.WaitGroup
	for i := range clients {
		starting.Go(func() {
			clients[i] = startMCP(t, path)
			clients[i].call("remember", fmt.Sprintf(`{"entities": [{"name": "client %d"}]}`, i))
		})
	}
	starting.Wait()
	require.False(t, t.Failed())
	for _, c := range clients {
		assert.Contains(t, c.call("recall", `{"query": "client"}`), `"matches":4`)
	}
}

func TestMCPOnPostgreSQL(t *testing.T) {
	url := testenv.StartPostgres(t).NewURL()
	clients := []mcpClient{startMCP(t, url), startMCP(t, url)}
	var running sync.WaitGroup
	for i := range 20 {
		running.Go(func() {
			clients[i%2].call("relate", fmt.Sprintf(`{"relations": [{"from": "note %d", "relation": "about", "to": "Ada"}]}`, i))
		})
	}
	running.Wait()
	for i, c := range clients {
		c.call("remember", fmt.Sprintf(`{"entities": [{"name": "Ada", "observations": ["secret%d"]}]}`, i))
		assert.Equal(t, "Ada", clients[1-i].best(fmt.Sprint("secret", i)), "the other client sees it at once")
		assert.Contains(t, c.call("recall", `{"query": "note"}`), `"matches":20`)
	}
}
