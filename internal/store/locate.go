package store

import (
	"errors"
	"strings"

	"github.com/evoke/evoke/internal/store/file"
	"github.com/evoke/evoke/internal/store/kv"
)

// OpenDatabase opens the back end at a database URL. Package smem/postgres sets
// it, so that only programs that import that link the driver.
var OpenDatabase func(url string, access kv.Access) (kv.Backend, error)

var errNoDriver = errors.New(`to open a database, import _ "github.com/evoke/evoke/smem/postgres"`)

// IsURL reports whether a location is a database's, and not a path.
func IsURL(location string) bool {
	scheme, _, found := strings.Cut(location, "://")
	return found && (strings.EqualFold(scheme, "postgres") || strings.EqualFold(scheme, "postgresql"))
}

// Name returns a location as it may be shown: a URL loses its user, password and
// parameters, however badly they are quoted.
func Name(location string) string {
	if !IsURL(location) {
		return location
	}
	scheme, rest, _ := strings.Cut(location, "://")
	at, query := strings.LastIndexByte(rest, '@'), strings.IndexAny(rest, "?#")
	switch {
	case query >= 0 && query < at: // One of the two is inside a password.
		rest = "…"
	case query >= 0:
		rest = rest[at+1 : query]
	default:
		rest = rest[at+1:]
	}
	return scheme + "://" + rest
}

func openBackend(location string, access kv.Access) (kv.Backend, error) {
	switch {
	case !IsURL(location):
		return file.Open(location, access)
	case OpenDatabase == nil:
		return nil, errNoDriver
	default:
		return OpenDatabase(location, access)
	}
}
