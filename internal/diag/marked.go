package diag

import "fmt"

// Marked returns an error that errors.Is takes for kind, without kind's words in
// its message.
func Marked(kind error, format string, args ...any) error {
	return marked{kind, fmt.Sprintf(format, args...)}
}

type marked struct {
	kind error
	text string
}

func (m marked) Error() string { return m.text }

func (m marked) Unwrap() error { return m.kind }
