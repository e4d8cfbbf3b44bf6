// Package server gives a memory a JSON API over HTTP, and serves the inspector.
//
// Each operation is a method from a request type to a response type, listed in
// routes.go. The HTTP handlers, the batch call, the metrics and the OpenAPI
// document are all made from that one list.
package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/evoke/evoke/smem"
)

// Config says how a memory is served. Start from [DefaultConfig].
type Config struct {
	Address  string   // host:port; port 0 is any free one
	Token    string   // if not empty, callers must present it
	Hosts    []string // names by which the server may be called, besides localhost
	ReadOnly bool
	Limits   Limits
	Title    string // what the inspector calls the memory
	Version  string
	Log      zerolog.Logger
}

// Limits are the bounds that an operator may set.
type Limits struct {
	BodyBytes int64
	Sessions  int
	Idle      time.Duration // after which a session is dropped
	Timeout   time.Duration // of one request
}

// The fixed bounds on the work of one request.
const (
	maxPage        = 1000
	maxRank        = 100_000 // how deep a ranking can be paged
	maxTerms       = 1000
	maxCostlyTerms = 32 // those that may each cost a pass over the graph
	maxContext     = 1000
	maxSteps       = 1_000_000 // nodes in a context × spreading.limit
	maxOperations  = 10_000
	maxCalls       = 1000
	maxScanned     = 1_000_000 // nodes that one page of a search looks at
	maxTouched     = 1_000_000 // nodes that recommend, activate or connect reach
	maxBatchBytes  = 32 << 20
	// privateCacheBytes is the traversal cache of a session that spreads in its own
	// way, and so cannot share the server's.
	privateCacheBytes = 4 << 20
)

// DefaultConfig returns the settings of `evoke serve`.
func DefaultConfig() Config {
	return Config{
		Address: "127.0.0.1:7411", Log: zerolog.Nop(),
		Limits: Limits{BodyBytes: 4 << 20, Sessions: 1000, Idle: 30 * time.Minute, Timeout: 10 * time.Second},
	}
}

// Validate returns an error if c is unsafe or out of range. It opens nothing.
func (c *Config) Validate() error {
	const shortestToken = 16
	host, port, err := net.SplitHostPort(c.Address)
	if err != nil || !isPort(port) {
		return fmt.Errorf("the address must be HOST:PORT, such as 127.0.0.1:7411, not %q", c.Address)
	}
	switch l := c.Limits; {
	case c.Token == "" && !isLoopback(host):
		return fmt.Errorf("other machines can reach %s, so it needs a token: set EVOKE_TOKEN or give --token-file", c.Address)
	case c.Token != "" && (len(c.Token) < shortestToken || !isVisibleASCII(c.Token)):
		return fmt.Errorf("the token must be at least %d ASCII characters, without spaces", shortestToken)
	case l.BodyBytes <= 0 || l.Sessions <= 0 || l.Idle <= 0 || l.Timeout <= 0:
		return errors.New("the limits on body size, sessions, idle time and request time must be above 0")
	}
	return nil
}

// Server answers requests about one memory. It is an [http.Handler].
type Server struct {
	memory   *smem.Memory
	config   Config
	defaults smem.Settings // of a new session
	routes   []*route
	mux      *http.ServeMux
	sessions sessionTable
	spare    sync.Pool // sessions for requests that name none
	hasAgent bool
	started  time.Time
	refused  atomic.Int64 // requests that the guard turned away
}

// New returns a server of the memory, which the caller closes afterwards.
func New(memory *smem.Memory, config Config) *Server {
	s := &Server{memory: memory, config: config, defaults: memory.Settings(), mux: http.NewServeMux(), started: time.Now()}
	s.sessions = sessionTable{limits: config.Limits, now: time.Now, byID: map[sessionID]*session{}}
	s.spare.New = func() any { return s.newPassingSession() }
	s.add(s.memoryRoutes()...)
	s.add(s.documentRoutes()...)
	s.mux.Handle("/", s.guarded(true, http.HandlerFunc(s.serveUnrouted)))
	return s
}

func (s *Server) add(routes ...*route) {
	for _, r := range routes {
		s.routes = append(s.routes, r)
		s.mux.Handle(r.method+" "+r.path, s.guarded(r.public, s.handler(r)))
	}
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

// Listen opens the server's address, if its configuration is valid, and returns
// a URL that reaches it from this machine.
func (s *Server) Listen() (listener net.Listener, url string, err error) {
	if err := s.config.Validate(); err != nil {
		return nil, "", err
	}
	host, port, _ := net.SplitHostPort(s.config.Address)
	if isLocalhost(host) {
		host = "127.0.0.1" // A resolver could map the name elsewhere.
	}
	if listener, err = net.Listen("tcp", net.JoinHostPort(host, port)); err != nil {
		return nil, "", err
	}
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return listener, "http://" + address.String(), nil
}

// Serve answers requests until ctx ends, and then finishes those under way.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	const transfer = 30 * time.Second
	web := &http.Server{
		Handler: s, MaxHeaderBytes: 64 << 10, IdleTimeout: 2 * time.Minute,
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: transfer, WriteTimeout: s.config.Limits.Timeout + 2*transfer,
	}
	failed := make(chan error, 1)
	go func() { failed <- web.Serve(listener) }()
	sweep := time.NewTicker(time.Minute)
	defer sweep.Stop()
	for {
		select {
		case <-sweep.C:
			s.sessions.dropIdle()
		case err := <-failed:
			return errors.Join(err, shutDown(web))
		case <-ctx.Done():
			return shutDown(web)
		}
	}
}

func shutDown(web *http.Server) error {
	grace, cancel := context.WithTimeout(context.Background(), web.WriteTimeout)
	defer cancel()
	if err := web.Shutdown(grace); err != nil {
		return errors.Join(err, web.Close())
	}
	return nil
}
