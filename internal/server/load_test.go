package server

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// soaker is one client of the soak. It rewrites a few nodes of its own, so the
// facts do not grow, and any growth of the heap is a leak. Each write requires
// the one before it, so none can be lost unnoticed.
type soaker struct {
	webClient
	name     string
	written  [8]int // the last acknowledged count of each of its nodes
	accesses int64  // acknowledged, of the node "shared"
	requests int
}

func (c *soaker) write(slot int) error {
	previous := fmt.Sprint(c.written[slot])
	if c.written[slot] == 0 {
		previous = "[]"
	}
	_, err := c.do("POST /v1/transactions", fmt.Sprintf(`{"operations": [{"op": "add", "node": "%[1]s-%[2]d"},
		{"op": "require", "node": "%[1]s-%[2]d", "facts": {"count": %[3]s}},
		{"op": "set", "node": "%[1]s-%[2]d", "facts": {"count": %[4]d, "owner": "%[1]s", "near": {"node": "%[5]s"}}}]}`,
		c.name, slot, previous, c.written[slot]+1, []string{"river", "loan", "boat"}[c.written[slot]%3]))
	if err == nil {
		c.written[slot]++
	}
	return err
}

func (c *soaker) run(random *rand.Rand, stop *atomic.Bool) error {
	text, err := c.do("POST /v1/sessions", "")
	if err != nil {
		return err
	}
	session := strings.Split(text, `"`)[3]
	for err = c.write(0); err == nil && !stop.Load(); c.requests++ {
		switch random.IntN(10) {
		case 0, 1:
			err = c.write(random.IntN(len(c.written)))
		case 2:
			if _, err = c.do("POST /v1/access", `{"nodes": ["shared"]}`); err == nil {
				c.accesses++
			}
		case 3:
			_, err = c.do("PUT /v1/sessions/"+session+"/context", fmt.Sprintf(`{"context": ["%s-0", %d]}`, c.name, 1+random.IntN(9)))
		case 4:
			_, err = c.do("POST /v1/retrieve", `{"cue": {"word": "bank"}, "session": "`+session+`"}`)
		case 5:
			_, err = c.do("POST /v1/explain", `{"cue": {"word": "bank"}, "session": "`+session+`"}`)
		case 6:
			_, err = c.do("POST /v1/batch", `{"calls": [{"call": "feedback", "with": {"context": ["water"], "right": "river-bank"}}, {"call": "recommend", "with": {"seeds": ["slope"], "top": 3}}]}`)
		default:
			text, err = c.do("POST /v1/query", fmt.Sprintf(`{"cue": {"owner": %q, "count": %d}, "context": ["river"]}`, c.name, c.written[0]))
			if err == nil && !strings.Contains(text, c.name+"-0") {
				err = fmt.Errorf("%s does not see its own write: %s", c.name, text)
			}
		}
	}
	return err
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// TestSoak runs 64 clients against a store for EVOKE_SOAK, such as 60s.
func TestSoak(t *testing.T) {
	length, err := time.ParseDuration(cmp.Or(os.Getenv("EVOKE_SOAK"), "2s"))
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "soak.db")
	memory, err := smem.Open(path)
	require.NoError(t, err)
	f := fixture{New(memory, DefaultConfig()), t}
	f.ok("POST /v1/transactions", strings.Replace(banks, "]}", `], "x": {"node": "shared"}}`, 1))
	url, stopServer := listen(t, f.Server)

	var stop atomic.Bool
	var running sync.WaitGroup
	clients := make([]*soaker, 64)
	for i := range clients {
		clients[i] = &soaker{webClient: newWebClient(t, url), name: fmt.Sprint("client", i)}
		running.Go(func() { assert.NoError(t, clients[i].run(rand.New(rand.NewPCG(1, uint64(i))), &stop)) })
	}
	heap := make([]uint64, 12)
	for i := range heap {
		time.Sleep(length / time.Duration(len(heap)))
		heap[i] = liveHeap()
	}
	stop.Store(true)
	running.Wait()
	stopServer()
	require.NoError(t, memory.Close())
	// Recent writes pile up and are then folded, so the heap is a saw: compare its low points.
	assert.Less(t, slices.Min(heap[8:]), slices.Min(heap[2:6])+4<<20, "the heap grows: %d", heap)

	memory, err = smem.Open(path)
	require.NoError(t, err)
	defer func() { require.NoError(t, memory.Close()) }()
	requests, writes, accesses := 0, 0, int64(0)
	require.NoError(t, memory.View(func(g *graph.Snapshot) error {
		for _, c := range clients {
			requests, accesses = requests+c.requests, accesses+c.accesses
			for slot, count := range c.written {
				if writes += count; count > 0 {
					assert.Equal(t, []graph.Value{graph.Int(int64(count))}, g.Values(g.Find(fmt.Sprint(c.name, "-", slot)), "count"))
				}
			}
		}
		history, err := memory.History(g.Find("shared"))
		assert.Equal(t, accesses, history.Count)
		return err
	}))
	t.Logf("%d requests, %d transactions and %d accesses in %v; live heap in KiB: %d", requests, writes, accesses, length,
		mapped(heap, func(bytes uint64) uint64 { return bytes >> 10 }))
}

func TestShutdownFinishesARequestUnderWay(t *testing.T) {
	f := newFixture(t)
	url, stop := listen(t, f.Server)
	conn, err := net.Dial("tcp", strings.TrimPrefix(url, "http://"))
	require.NoError(t, err)
	defer func() { _ = conn.Close() }()
	const body = `{"operations": [{"op": "add", "node": "late"}]}`
	fmt.Fprintf(conn, "POST /v1/transactions HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(body))
	answers := bufio.NewReader(conn)
	require.Equal(t, http.StatusContinue, readStatus(answers), "the handler has begun")

	stopped := make(chan struct{})
	go func() { stop(); close(stopped) }()
	select {
	case <-stopped:
		t.Fatal("the server did not wait")
	case <-time.After(50 * time.Millisecond):
	}
	fmt.Fprint(conn, body)
	assert.Equal(t, http.StatusOK, readStatus(answers))
	<-stopped
	_, err = f.memory.Find("late")
	assert.NoError(t, err)
}

// readStatus reads a whole response, and returns its status, or 0.
func readStatus(r *bufio.Reader) int {
	response, err := http.ReadResponse(r, nil)
	if err != nil {
		return 0
	}
	if _, err := io.Copy(io.Discard, response.Body); err != nil {
		return 0
	}
	return response.StatusCode
}

// BenchmarkWordNet asks for the senses of ambiguous words over loopback, from 64
// connections in the same process, each in a context of 25 senses: one that its
// session holds, or one that comes with each query.
func BenchmarkWordNet(b *testing.B) {
	memory, err := source.Open(b.Context(), testenv.Get(b, testenv.WordNet), source.Options{})
	require.NoError(b, err)
	var words, senses []string
	require.NoError(b, memory.View(func(g *graph.Snapshot) error {
		for n := range g.Nodes() {
			for _, word := range g.Values(n, wordnet.WordAttribute) {
				if key, _ := g.Attr(wordnet.WordAttribute, word); g.Estimate(key) > 1 {
					words, senses = append(words, word.Text()), append(senses, g.Name(n))
				}
			}
		}
		return nil
	}))
	url, _ := listen(b, New(memory, DefaultConfig()))
	random := rand.New(rand.NewPCG(1, 2))
	context := func() string {
		return `"context": [` + strings.Join(mapped(make([]int, 25), func(int) string { return fmt.Sprintf("%q", senses[random.IntN(len(senses))]) }), ",") + "]"
	}
	for _, mode := range []string{"session", "context"} {
		scripts := make([][]string, 64)
		for i := range scripts {
			scope := context()
			if mode == "session" {
				text, err := newWebClient(b, url).do("POST /v1/sessions", "{"+scope+"}")
				require.NoError(b, err)
				scope = fmt.Sprintf(`"session": %q`, parse[sessionResponse](b, text).Session)
			}
			for range 500 {
				body := fmt.Sprintf(`{"cue": {"word-string": %q}, %s}`, words[random.IntN(len(words))], scope)
				scripts[i] = append(scripts[i], fmt.Sprintf("POST /v1/query HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", len(body), body))
			}
		}
		b.Run(mode, func(b *testing.B) { drive(b, strings.TrimPrefix(url, "http://"), scripts) })
	}
}

// drive plays each script on its own connection, waiting for every answer.
func drive(b *testing.B, address string, scripts [][]string) {
	took := make([]time.Duration, b.N)
	var next atomic.Int64
	var running sync.WaitGroup
	for _, script := range scripts {
		conn, err := net.Dial("tcp", address)
		require.NoError(b, err)
		running.Go(func() {
			defer func() { _ = conn.Close() }()
			answers := bufio.NewReader(conn)
			for i := int(next.Add(1) - 1); i < b.N; i = int(next.Add(1) - 1) {
				start := time.Now()
				if _, err := io.WriteString(conn, script[i%len(script)]); err != nil || readStatus(answers) != http.StatusOK {
					b.Error("a query failed", err)
					return
				}
				took[i] = time.Since(start)
			}
		})
	}
	running.Wait()
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "queries/s")
	slices.Sort(took)
	b.ReportMetric(took[b.N/2].Seconds()*1e3, "p50-ms")
	b.ReportMetric(took[b.N*99/100].Seconds()*1e3, "p99-ms")
}
