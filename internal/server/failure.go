package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/vector"
)

// code is the part of an error that programs test.
type code string

const (
	codeInvalid      code = "invalid"
	codeUnauthorized code = "unauthorized"
	codeForbidden    code = "forbidden"
	codeReadOnly     code = "read_only"
	codeNoNode       code = "no_node"
	codeNoSession    code = "no_session"
	codeNoRoute      code = "no_route"
	codeWrongMethod  code = "wrong_method"
	codeConflict     code = "conflict"
	codeTooLarge     code = "too_large"
	codeLimit        code = "limit"
	codeSessionsFull code = "sessions_full"
	codeInternal     code = "internal"
	codeTimeout      code = "timeout"
	codeUnavailable  code = "unavailable"
	codeInDoubt      code = "in_doubt"
)

var statusOf = map[code]int{
	codeInvalid: http.StatusBadRequest, codeUnauthorized: http.StatusUnauthorized,
	codeForbidden: http.StatusForbidden, codeReadOnly: http.StatusForbidden,
	codeNoNode: http.StatusNotFound, codeNoSession: http.StatusNotFound, codeNoRoute: http.StatusNotFound,
	codeWrongMethod: http.StatusMethodNotAllowed, codeConflict: http.StatusConflict,
	codeTooLarge: http.StatusRequestEntityTooLarge, codeLimit: http.StatusUnprocessableEntity,
	codeSessionsFull: http.StatusTooManyRequests, codeInternal: http.StatusInternalServerError,
	codeTimeout: http.StatusServiceUnavailable, codeUnavailable: http.StatusServiceUnavailable, codeInDoubt: http.StatusServiceUnavailable,
}

// failure is an error as callers see it.
type failure struct {
	Code    code   `json:"code"`
	Message string `json:"message"`
}

type errorResponse struct {
	Error *failure `json:"error"`
}

func (f *failure) Error() string { return f.Message }

func failf(c code, format string, args ...any) *failure {
	return &failure{c, fmt.Sprintf(format, args...)}
}

func invalidf(format string, args ...any) error { return failf(codeInvalid, format, args...) }

// atMost refuses a count that is over a limit.
func atMost(what string, count, limit int) error {
	if count > limit {
		return failf(codeLimit, "%s: %d is more than the limit of %d", what, count, limit)
	}
	return nil
}

// failureOf classifies an error. One that is not known to be the caller's
// mistake is the server's.
func failureOf(err error) *failure {
	var known *failure
	c := codeInternal
	switch {
	case errors.As(err, &known):
		c = known.Code
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return failf(codeTimeout, "the request ran out of time")
	case errors.Is(err, vector.ErrTooManyNodes):
		c = codeLimit
	case errors.Is(err, smem.ErrReadOnly):
		c = codeReadOnly
	case errors.Is(err, smem.ErrInDoubt):
		c = codeInDoubt
	case errors.Is(err, smem.ErrUnavailable), errors.Is(err, smem.ErrClosed):
		c = codeUnavailable
	case errors.Is(err, smem.ErrNoNode), errors.Is(err, source.ErrUnknown):
		c = codeNoNode
	case errors.Is(err, smem.ErrInvalidCue), errors.Is(err, smem.ErrInvalidSetting), errors.Is(err, graph.ErrWeight),
		errors.Is(err, source.ErrAmbiguous):
		c = codeInvalid
	}
	return &failure{c, err.Error()}
}

func writeFailure(w http.ResponseWriter, f *failure) {
	writeJSON(w, statusOf[f.Code], errorResponse{f})
}
