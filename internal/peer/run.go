package peer

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// output runs a process, and returns what it printed and its peak memory.
func output(ctx context.Context, path string, args ...string) (out []byte, peakBytes int64, err error) {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	if out, err = cmd.Output(); err != nil {
		return nil, 0, cmp.Or(ctx.Err(), fmt.Errorf("running %s: %w\n%s", path, err, ending(stderr.Bytes())))
	}
	return out, peakMemory(cmd.ProcessState), nil
}

func ending(text []byte) []byte { return bytes.TrimSpace(text[max(0, len(text)-1000):]) }

func (e Engines) runEvoke(ctx context.Context, a Agent) (sample, error) {
	args := []string{"run", a.Path, "--json", "--quiet", "--seed", "1"}
	if a.Cycles > 0 {
		args = append(args, "--cycles", fmt.Sprint(a.Cycles))
	}
	out, peak, err := output(ctx, e.Evoke, args...)
	if err != nil {
		return nil, err
	}
	var r struct {
		Decisions, Queries uint64
		Load               float64 `json:"load_seconds"`
		Run                float64 `json:"run_seconds"`
		Spread             float64 `json:"spread_seconds"`
	}
	if err := json.Unmarshal(out, &r); err != nil {
		return nil, fmt.Errorf("reading the report of %s: %w", e.Evoke, err)
	}
	s := newSample(r.Decisions, r.Queries, r.Load, r.Run, peak)
	s[Spreading] = 1e6 * r.Spread / float64(max(1, r.Queries))
	return s, nil
}

// soarScript gives Soar its best: no learning, no trace and no timers of its own.
const soarScript = `time source %s
chunk never
trace 0
soar timers off
srand 1
time run %s
smem --stats
`

var (
	soarSeconds   = regexp.MustCompile(`\(([0-9.e+-]+)s\) real`)
	soarDecisions = regexp.MustCompile(`(?m)^(\d+) decisions \(`)
	soarQueries   = regexp.MustCompile(`(?m)^Queries: +(\d+)`)
)

func (e Engines) runSoar(ctx context.Context, a Agent, scratch string) (sample, error) {
	path, err := quoted(a.Path)
	if err != nil {
		return nil, err
	}
	cycles, script := "", filepath.Join(scratch, "timed.soar")
	if a.Cycles > 0 {
		cycles = fmt.Sprint(a.Cycles)
	}
	if err := os.WriteFile(script, fmt.Appendf(nil, soarScript, path, cycles), 0o600); err != nil {
		return nil, err
	}
	// Soar listens on a port unless it is given port 0.
	out, peak, err := output(ctx, e.Soar, "-p", "0", "-n", "-s", script, "stats")
	if err != nil {
		return nil, err
	}
	seconds, decisions, queries := numbers(soarSeconds, out), numbers(soarDecisions, out), numbers(soarQueries, out)
	if len(seconds) < 2 || len(decisions) == 0 || len(queries) == 0 {
		return nil, fmt.Errorf("%s did not run %s as Soar 9.6 does; its output ends:\n%s", e.Soar, a.Path, ending(out))
	}
	return newSample(uint64(decisions[len(decisions)-1]), uint64(queries[len(queries)-1]), seconds[len(seconds)-2], seconds[len(seconds)-1], peak), nil
}

func numbers(pattern *regexp.Regexp, text []byte) (found []float64) {
	for _, m := range pattern.FindAllSubmatch(text, -1) {
		if x, err := strconv.ParseFloat(string(m[1]), 64); err == nil {
			found = append(found, x)
		}
	}
	return found
}

// quoted writes a path as one word of a Soar command.
func quoted(path string) (string, error) {
	if path = filepath.ToSlash(path); strings.ContainsAny(path, "{}\\\r\n") {
		return "", fmt.Errorf("%q: Soar cannot be given a path with a brace, a backslash or a line break", path)
	}
	return "{" + path + "}", nil
}
