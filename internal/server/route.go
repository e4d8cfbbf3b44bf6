package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// route is one operation of the API.
type route struct {
	name         string // in a batch, in the metrics and in the OpenAPI document
	method, path string
	summary      string
	public       bool // it needs no token
	writes       bool // it is refused in read-only mode
	unbatched    bool

	request, response reflect.Type
	// call makes a request, has fill set its fields, and answers it.
	call  func(ctx context.Context, fill func(request any) error) (any, error)
	tally tally
}

// operation makes a route of a function. The pattern is "METHOD /path".
func operation[In, Out any](name, pattern, summary string, answer func(context.Context, *In) (Out, error)) *route {
	method, path, _ := strings.Cut(pattern, " ")
	return &route{
		name: name, method: method, path: path, summary: summary,
		request: reflect.TypeFor[In](), response: reflect.TypeFor[Out](),
		call: func(ctx context.Context, fill func(any) error) (_ any, err error) {
			defer graph.Catch(&err)
			in := new(In)
			if err := fill(in); err != nil {
				return nil, err
			}
			return answer(ctx, in)
		},
	}
}

func (r *route) writing() *route { r.writes = true; return r }

func (r *route) open() *route { r.public = true; return r }

func (r *route) alone() *route { r.unbatched = true; return r }

func (r *route) hasBody() bool { return r.method != http.MethodGet && r.method != http.MethodDelete }

// hasSession reports whether the path holds the request's field "session".
func (r *route) hasSession() bool { return strings.Contains(r.path, "{session}") }

// nothing is a request without fields, or a response without them.
type nothing struct{}

// metricsText is a response in Prometheus's text format.
type metricsText []byte

// run answers one call, from HTTP or from a batch, and counts it.
func (s *Server) run(ctx context.Context, r *route, fill func(any) error) (any, *failure) {
	start := time.Now()
	var response any
	err := ctx.Err()
	if r.writes && s.config.ReadOnly {
		err = failf(codeReadOnly, "the server is read-only")
	}
	if err == nil {
		response, err = r.call(ctx, fill)
	}
	if err == nil {
		r.tally.add(http.StatusOK, time.Since(start))
		return response, nil
	}
	f := failureOf(err)
	if f.Code == codeInternal {
		s.config.Log.Error().Err(err).Str("operation", r.name).Msg("request failed")
	}
	r.tally.add(statusOf[f.Code], time.Since(start))
	return nil, f
}

func (s *Server) handler(r *route) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		var body []byte
		var unread error
		if r.hasBody() {
			body, unread = readBody(w, req, s.config.Limits.BodyBytes)
		}
		ctx, cancel := context.WithTimeout(req.Context(), s.config.Limits.Timeout)
		defer cancel()
		response, f := s.run(ctx, r, func(in any) error { return errors.Join(unread, fillRequest(in, r, req, body)) })
		if f != nil {
			writeFailure(w, f)
		} else if text, ok := response.(metricsText); ok {
			w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
			_, _ = w.Write(text) // If the caller has gone, there is nobody to tell.
		} else {
			writeJSON(w, http.StatusOK, response)
		}
	})
}

func writeJSON(w http.ResponseWriter, status int, response any) {
	text, err := json.Marshal(response)
	if err != nil {
		writeFailure(w, failureOf(err))
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // If the caller has gone, there is nobody to tell.
}

// serveUnrouted answers whatever is not an operation: the inspector's files, or
// an error that says what was probably meant.
func (s *Server) serveUnrouted(w http.ResponseWriter, req *http.Request) {
	if servePage(w, req) {
		return
	}
	var methods, paths []string
	for _, r := range s.routes {
		probe := *req
		probe.Method = r.method
		if _, pattern := s.mux.Handler(&probe); pattern == r.method+" "+r.path {
			methods = append(methods, r.method)
		}
		paths = append(paths, r.path)
	}
	if len(methods) == 0 {
		writeFailure(w, failf(codeNoRoute, "there is nothing at %q%s", req.URL.Path, diag.DidYouMean(req.URL.Path, slices.Values(paths))))
		return
	}
	w.Header().Set("Allow", strings.Join(methods, ", "))
	writeFailure(w, failf(codeWrongMethod, "%s takes %s, not %s", req.URL.Path, strings.Join(methods, " or "), req.Method))
}
