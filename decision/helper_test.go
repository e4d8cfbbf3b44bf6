package decision

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/soar"
)

func parse(tb testing.TB, source string) []*rule.Rule {
	tb.Helper()
	src, err := soar.Read("test.soar", []byte(source), nil, nil)
	require.NoError(tb, err)
	return src.Rules
}

// testRun is an engine, with what it has written and warned of.
type testRun struct {
	*Engine
	written  strings.Builder
	warnings []string
}

func start(tb testing.TB, source string, changes ...func(*Settings)) *testRun {
	tb.Helper()
	net, err := Compile(parse(tb, source))
	require.NoError(tb, err)
	settings := DefaultSettings()
	settings.Wait = true
	for _, change := range changes {
		change(&settings)
	}
	r := &testRun{}
	r.Engine, err = New(net, settings, Hooks{
		Write: func(text string) { r.written.WriteString(text) },
		Warn:  func(err error) { r.warnings = append(r.warnings, err.Error()) },
	})
	require.NoError(tb, err)
	return r
}

func (r *testRun) steps(tb testing.TB, n int) *testRun {
	tb.Helper()
	for range n {
		if err := r.Step(); err != nil {
			require.NoError(tb, err)
		}
	}
	return r
}
