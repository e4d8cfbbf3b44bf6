// Package testenv tells tests where outside data and programs are. A test
// that lacks them is skipped, or fails if EVOKE_REQUIRE_DATA is set.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Variable is an environment variable that locates something outside.
type Variable string

// The variables that tests and benchmarks read.
const (
	WordNet     Variable = "EVOKE_WORDNET"      // the folder of WordNet 3.0's database files
	Data        Variable = "EVOKE_DATA"         // the folder with semcor3.0, semeval2007, rdf-tests and the rest
	PostgresBin Variable = "EVOKE_POSTGRES_BIN" // the folder with PostgreSQL's initdb, pg_ctl and psql
	Chromium    Variable = "EVOKE_CHROMIUM"     // the browser's executable
)

// Get returns the variable's value.
func Get(tb testing.TB, v Variable) string {
	tb.Helper()
	value := os.Getenv(string(v))
	if value == "" {
		Lack(tb, string(v)+" is not set")
	}
	return value
}

// Lack ends a test that lacks something from outside.
func Lack(tb testing.TB, why string) {
	tb.Helper()
	if os.Getenv("EVOKE_REQUIRE_DATA") != "" {
		tb.Fatal(why)
	}
	tb.Skip(why)
}

// DataPath returns the path of a file or folder under EVOKE_DATA.
func DataPath(tb testing.TB, parts ...string) string {
	tb.Helper()
	return filepath.Join(Get(tb, Data), filepath.Join(parts...))
}
