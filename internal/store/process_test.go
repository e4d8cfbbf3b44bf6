package store_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// rounds picks the size of a test: the long one if EVOKE_LONG is set.
func rounds(short, long int) int {
	if os.Getenv("EVOKE_LONG") != "" {
		return long
	}
	return short
}

// childRole makes the test binary act as another process, in one of the roles.
const childRole = "EVOKE_TEST_CHILD"

var roles = map[string]func(mem *smem.Memory, name string) error{"write": keepWriting, "import": importRing}

func TestMain(m *testing.M) {
	role := roles[os.Getenv(childRole)]
	if role == nil {
		os.Exit(m.Run())
	}
	var options []smem.Option
	if len(os.Args[2])%2 == 0 { // So that both modes get their turn.
		options = append(options, smem.OnDemand())
	}
	mem, err := smem.Open(os.Args[1], options...)
	if err == nil {
		err = errors.Join(role(mem, os.Args[2]), mem.Close())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// keepWriting acknowledges each write and each synced access with a line. When
// its input ends it stops, and after one more line gives its answers.
func keepWriting(mem *smem.Memory, name string) error {
	var stop atomic.Bool
	input := bufio.NewReader(os.Stdin)
	go func() { _, _ = input.ReadString('\n'); stop.Store(true) }()
	s := mem.NewSession()
	for i := 0; !stop.Load(); i++ {
		node := fmt.Sprint(name, "-", i)
		if err := count(mem, node); err != nil {
			return err
		}
		fmt.Println("wrote", node)
		if i%3 == 0 {
			if err := errors.Join(s.Access(1), mem.Sync(), checkCount(mem)); err != nil {
				return err
			}
			fmt.Println("accessed")
		}
	}
	fmt.Println("stopped")
	_, _ = input.ReadString('\n')
	text, err := answers(mem)
	fmt.Println("answers", text)
	return err
}

// answers is a ranking that depends on the facts and the accesses.
func answers(mem *smem.Memory) (string, error) {
	if err := mem.Sync(); err != nil {
		return "", err
	}
	s := mem.NewSession()
	s.Attend(2, 3)
	counter, err1 := s.Top(0, cue.Any("count"))
	counted, err2 := s.Top(0, cue.Any("counted by"))
	return fmt.Sprint(counter, counted), errors.Join(err1, err2)
}

const importedNodes = 60_000 // Enough for a fill of several transactions.

func importRing(mem *smem.Memory, _ string) error {
	g := ring(new(testing.T), "a", importedNodes)
	fmt.Println("wrote nothing yet")
	return mem.Import(g)
}

// child is a running process, with what it has acknowledged.
type child struct {
	*exec.Cmd
	input    io.WriteCloser
	stderr   strings.Builder
	wrote    atomic.Int64
	stopped  chan struct{}
	ended    chan struct{}
	nodes    []string // These three may be read after ended.
	accesses int64
	answers  string
}

func startChild(t *testing.T, role, location, name string) *child {
	c := &child{Cmd: exec.Command(os.Args[0], location, name), stopped: make(chan struct{}), ended: make(chan struct{})}
	c.Env, c.Stderr = append(os.Environ(), childRole+"="+role), &c.stderr
	output, err := c.StdoutPipe()
	require.NoError(t, err)
	c.input, err = c.StdinPipe()
	require.NoError(t, err)
	require.NoError(t, c.Start())
	t.Cleanup(c.kill)
	go func() {
		defer close(c.ended)
		lines := bufio.NewScanner(output)
		for lines.Buffer(nil, 1<<28); lines.Scan(); {
			switch word, rest, _ := strings.Cut(lines.Text(), " "); word {
			case "wrote":
				c.nodes = append(c.nodes, rest)
				c.wrote.Add(1)
			case "accessed":
				c.accesses++
			case "stopped":
				close(c.stopped)
			case "answers":
				c.answers = rest
			}
		}
		_ = c.Wait() // What it said on standard error tells more.
	}()
	return c
}

func (c *child) kill() {
	_ = c.Process.Kill() // It may have ended.
	<-c.ended
}

// awaitWrites waits until the child has acknowledged some more writes.
func (c *child) awaitWrites(t *testing.T, more int64) {
	t.Helper()
	for goal, deadline := c.wrote.Load()+more, time.After(time.Minute); c.wrote.Load() < goal; {
		select {
		case <-c.ended:
			t.Fatalf("the child ended: %s", &c.stderr)
		case <-deadline:
			t.Fatal("the child does not write")
		case <-time.After(2 * time.Millisecond):
		}
	}
}

// requireKept checks that a memory has all that the children acknowledged. Each
// that was killed may have done one thing more.
func requireKept(t *testing.T, mem *smem.Memory, children []*child, killed int) {
	t.Helper()
	require.NoError(t, errors.Join(mem.Verify(t.Context()), checkCount(mem)))
	g, writes, accesses := snapshot(mem), 0, int64(0)
	for _, c := range children {
		require.Empty(t, c.stderr.String())
		for _, name := range c.nodes {
			require.NotEqual(t, graph.None, g.Find(name), name)
		}
		writes, accesses = writes+len(c.nodes), accesses+c.accesses
	}
	assert.InDelta(t, float64(writes)+float64(killed)/2, len(g.In(1)), float64(killed)/2)
	assert.InDelta(t, float64(accesses)+float64(killed)/2, history(t, mem, 1).Count, float64(killed)/2)
}

func TestAKilledWriterLosesNothingThatItAcknowledged(t *testing.T) {
	path, r := newPath(t), rand.New(rand.NewPCG(9, 9))
	var children []*child
	for round := range rounds(8, 200) {
		c := startChild(t, "write", path, fmt.Sprint(round, strings.Repeat("'", r.IntN(2))))
		if round%4 != 0 { // The others die as they start, or make the file.
			c.awaitWrites(t, 1)
		}
		time.Sleep(time.Duration(r.Int64N(int64(30 * time.Millisecond))))
		c.kill()
		children = append(children, c)
		mem := open(t, path)
		requireKept(t, mem, children, len(children))
		require.NoError(t, mem.Close())
	}
}

func TestAKilledImportLeavesAllOrNothing(t *testing.T) {
	for round := range rounds(1, 10) {
		path := newPath(t)
		c := startChild(t, "import", path, "")
		require.Eventually(t, func() bool {
			info, err := os.Stat(path)
			return err == nil && info.Size() > 1<<20
		}, time.Minute, time.Millisecond)
		time.Sleep(time.Duration(round) * 20 * time.Millisecond)
		c.kill()
		mem := open(t, path)
		require.Contains(t, []int{0, importedNodes}, snapshot(mem).Size().Nodes)
		require.NoError(t, errors.Join(count(mem, "next"), mem.Verify(t.Context())))
	}
}

func TestASecondProcessIsToldThatTheFileIsInUse(t *testing.T) {
	path := newPath(t)
	c := startChild(t, "write", path, "first")
	c.awaitWrites(t, 1)
	for _, options := range [][]smem.Option{nil, {smem.ReadOnly()}} {
		_, err := smem.Open(path, options...)
		assert.ErrorIs(t, err, smem.ErrInUse)
		assert.ErrorContains(t, err, path)
	}
	c.kill()
	requireKept(t, open(t, path), []*child{c}, 1)
}
