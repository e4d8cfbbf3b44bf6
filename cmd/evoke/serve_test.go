//go:build unix

package main

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/testenv"
)

// served is an evoke process that listens on a free loopback port.
type served struct {
	URL     string `json:"url"`
	process *exec.Cmd
	t       *testing.T
}

const serveToken = "0123456789abcdef"

func startServing(t *testing.T, args ...string) served {
	s := served{process: exec.CommandContext(t.Context(), "evoke", append(args, "--json")...), t: t}
	s.process.Env, s.process.Stderr = append(os.Environ(), "EVOKE_TOKEN="+serveToken), os.Stderr
	output, err := s.process.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, s.process.Start())
	require.NoError(t, json.NewDecoder(output).Decode(&s))
	return s
}

func (s served) ask(method, path, body, token string) string {
	req, err := http.NewRequest(method, s.URL+path, strings.NewReader(body))
	require.NoError(s.t, err)
	req.Header.Set("Authorization", "Bearer "+token)
	response, err := http.DefaultClient.Do(req)
	require.NoError(s.t, err)
	text, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	require.NoError(s.t, response.Body.Close())
	return string(text)
}

func (s served) stop(signal os.Signal) error {
	require.NoError(s.t, s.process.Process.Signal(signal))
	return s.process.Wait()
}

func TestServeKeepsWritesThroughAKillAndAccessesThroughAShutdown(t *testing.T) {
	command := []string{"serve", filepath.Join(t.TempDir(), "facts.db"), "--address", "127.0.0.1:0"}
	s := startServing(t, append(command, "--create")...)
	assert.Contains(t, s.ask("GET", "/v1/stats", "", "wrong"), "unauthorized")
	assert.JSONEq(t, `{"nodes": [1]}`, s.ask("POST", "/v1/transactions", `{"operations": [{"op": "add", "node": "river"}]}`, serveToken))
	require.Error(t, s.stop(syscall.SIGKILL))

	s = startServing(t, append(command, "--on-demand", "--wall-clock")...)
	assert.JSONEq(t, `{}`, s.ask("POST", "/v1/access", `{"nodes": ["river"]}`, serveToken))
	require.NoError(t, s.stop(syscall.SIGTERM))

	s = startServing(t, append(command, "--read-only", "--set", "decay=0.25")...)
	assert.Regexp(t, `"accesses":1,"last_access":\d{10}`, s.ask("GET", "/v1/node?name=river", "", serveToken))
	assert.Contains(t, s.ask("POST", "/v1/access", `{"nodes": ["river"]}`, serveToken), "read_only")
	assert.JSONEq(t, `{}`, s.ask("POST", "/v1/sync", "", serveToken))
	assert.Contains(t, s.ask("GET", "/v1/settings", "", serveToken), `"value":"0.25"`)
	require.NoError(t, s.stop(os.Interrupt))
}

func TestRunInspect(t *testing.T) {
	s := startServing(t, "run", "../../configs/primed.yaml", "--inspect", "--cycles", "3")
	assert.Contains(t, s.ask("GET", "/", "", ""), "Working memory")
	assert.Contains(t, s.ask("GET", "/v1/agent", "", serveToken), `"decisions":3,`)
	assert.Contains(t, s.ask("POST", "/v1/agent/step", `{"count": 100}`, serveToken), "After canoe, bank is the land beside a river.")
	require.NoError(t, s.stop(os.Interrupt))
}

func TestTwoServersOnPostgreSQL(t *testing.T) {
	command := []string{"serve", testenv.StartPostgres(t).NewURL(), "--create", "--address", "127.0.0.1:0"}
	first, second := startServing(t, command...), startServing(t, command...)
	assert.NotContains(t, first.ask("GET", "/v1/stats", "", serveToken), testenv.PostgresPassword)
	first.ask("POST", "/v1/transactions", `{"operations": [{"op": "add", "node": "river", "facts": {"word": "river"}}]}`, serveToken)
	first.ask("POST", "/v1/access", `{"nodes": ["river"]}`, serveToken)
	require.NoError(t, first.stop(os.Interrupt))
	second.ask("POST", "/v1/sync", "", serveToken)
	assert.Contains(t, second.ask("POST", "/v1/explain", `{"cue": {"word": "river"}}`, serveToken), `"accesses":1`)
	require.NoError(t, second.stop(os.Interrupt))
}
