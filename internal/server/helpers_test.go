package server

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
)

// banks is a memory in which the context decides between two senses.
const banks = `{"operations": [
	{"op": "add", "node": "money-bank", "facts": {"word": "bank", "year": 1400, "kind": {"node": "institution"}}},
	{"op": "add", "node": "river-bank", "facts": {"word": "bank", "year": 1200, "kind": {"node": "slope"}}},
	{"op": "add", "node": "river", "facts": {"word": "river", "near": [{"node": "river-bank"}, {"node": "water"}]}},
	{"op": "add", "node": "loan", "facts": {"word": "loan", "from": {"node": "money-bank"}}},
	{"op": "add", "node": "boat", "facts": {"word": "boat", "on": {"node": "river"}}},
	{"op": "add", "node": "slope", "facts": {"kind": {"node": "land"}}}]}`

// fixture calls a server without a network. It checks each response, and each
// request that succeeds, against the server's OpenAPI document.
type fixture struct {
	*Server
	t *testing.T
}

// newFixture serves the banks.
func newFixture(t *testing.T, changes ...func(*Config)) fixture {
	memory, config := smem.New(), DefaultConfig()
	fixture{New(memory, config), t}.ok("POST /v1/transactions", banks)
	for _, change := range changes {
		change(&config)
	}
	return fixture{New(memory, config), t}
}

// send takes headers as names and values in turn.
func (f fixture) send(pattern, body string, headers ...string) *httptest.ResponseRecorder {
	f.t.Helper()
	method, target, _ := strings.Cut(pattern, " ")
	req := httptest.NewRequest(method, "http://localhost:7411"+target, strings.NewReader(body))
	for i := 0; i < len(headers); i += 2 {
		if req.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			req.Host = headers[i+1]
		}
	}
	w := httptest.NewRecorder()
	f.ServeHTTP(w, req)
	f.checkAgainstDocument(req, body, w)
	return w
}

func (f fixture) ok(pattern, body string) string {
	f.t.Helper()
	w := f.send(pattern, body)
	require.Equal(f.t, http.StatusOK, w.Code, "%s %s: %s", pattern, body, w.Body)
	return w.Body.String()
}

func (f fixture) fails(want code, message, pattern, body string, headers ...string) {
	f.t.Helper()
	w := f.send(pattern, body, headers...)
	got := parse[errorResponse](f.t, w.Body.String()).Error
	require.NotNil(f.t, got, "%s %.200s: %s", pattern, body, w.Body)
	require.Contains(f.t, got.Message, message)
	require.Equal(f.t, want, got.Code, got.Message)
	require.Equal(f.t, statusOf[want], w.Code)
}

// ranking returns the names that a query gives.
func (f fixture) ranking(body string) []string {
	f.t.Helper()
	return mapped(parse[queryResponse](f.t, f.ok("POST /v1/query", body)).Results, func(h hit) string { return h.Name })
}

func (f fixture) newSessionID(body string) string {
	f.t.Helper()
	return string(parse[sessionResponse](f.t, f.ok("POST /v1/sessions", body)).Session)
}

func parse[T any](tb testing.TB, text string) (v T) {
	tb.Helper()
	require.NoError(tb, json.Unmarshal([]byte(text), &v), text)
	return v
}

// listen serves on a free loopback port until stop is called or the test ends.
func listen(tb testing.TB, s *Server) (url string, stop func()) {
	s.config.Address = "127.0.0.1:0"
	listener, url, err := s.Listen()
	require.NoError(tb, err)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- s.Serve(ctx, listener); close(done) }()
	stop = func() { cancel(); require.NoError(tb, <-done) }
	tb.Cleanup(stop)
	return url, stop
}

// webClient has its own connection, and never uses a proxy.
type webClient struct {
	url    string
	client *http.Client
}

func newWebClient(tb testing.TB, url string) webClient {
	c := webClient{url, &http.Client{Transport: &http.Transport{}}}
	tb.Cleanup(c.client.CloseIdleConnections)
	return c
}

func (c webClient) do(pattern, body string) (string, error) {
	method, target, _ := strings.Cut(pattern, " ")
	req, err := http.NewRequest(method, c.url+target, strings.NewReader(body))
	if err != nil {
		return "", err
	}
	response, err := c.client.Do(req)
	if err != nil {
		return "", err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = failf(codeInternal, "%s %s: %s", pattern, body, text)
	}
	return string(text), err
}
