package server

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/evoke/evoke/internal/diag"
)

type batchCall struct {
	Call string          `json:"call" jsonschema:"An operationId, such as query"`
	With json.RawMessage `json:"with,omitempty" jsonschema:"Its body and parameters, in one object"`
}

type batchRequest struct {
	Calls     []batchCall `json:"calls"`
	KeepGoing bool        `json:"keep_going,omitempty" jsonschema:"Go on after a call fails"`
}

type batchResult struct {
	Result json.RawMessage `json:"result,omitempty"`
	Error  *failure        `json:"error,omitempty"`
}

type batchResponse struct {
	Results []batchResult `json:"results" jsonschema:"One for each call that was tried. A failure does not undo the calls before it"`
}

func (s *Server) batch(ctx context.Context, in *batchRequest) (out batchResponse, err error) {
	routes, err := s.routesOf(in.Calls)
	if err != nil {
		return out, err
	}
	out.Results = make([]batchResult, 0, len(routes))
	size := 0
	for i, r := range routes {
		if size > maxBatchBytes {
			out.Results = append(out.Results, batchResult{Error: failf(codeLimit, "the results passed %d bytes; this call and the rest were not made", maxBatchBytes)})
			break
		}
		var result batchResult
		response, f := s.run(ctx, r, func(request any) error { return decodeJSON(in.Calls[i].With, request) })
		if result.Error = f; f == nil {
			if result.Result, err = json.Marshal(response); err != nil {
				result.Error = failureOf(err)
			}
		}
		out.Results, size = append(out.Results, result), size+len(result.Result)
		if result.Error != nil && !in.KeepGoing {
			break
		}
	}
	return out, nil
}

// routesOf finds every call's route before any is made.
func (s *Server) routesOf(calls []batchCall) ([]*route, error) {
	if calls == nil {
		return nil, invalidf("a batch needs calls")
	}
	if err := atMost("calls", len(calls), maxCalls); err != nil {
		return nil, err
	}
	routes := make([]*route, len(calls))
	for i, c := range calls {
		at := slices.IndexFunc(s.routes, func(r *route) bool { return r.name == c.Call })
		if at < 0 {
			names := mapped(s.routes, func(r *route) string { return r.name })
			return nil, invalidf("calls[%d]: there is no operation %q%s", i, c.Call, diag.DidYouMean(c.Call, slices.Values(names)))
		}
		if routes[i] = s.routes[at]; routes[i].unbatched {
			return nil, invalidf("calls[%d]: %s cannot be part of a batch", i, c.Call)
		}
	}
	return routes, nil
}
