package yamlfacts

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

// The YAML library holds a document whole, at some sixty times its size. So a
// large file that is one plain block mapping, as an export is, is parsed in
// pieces that are cut between its keys. A cut that falls inside brackets or
// quotes leaves a piece that does not parse; then, and after any other
// surprise, the file is parsed whole. That may add facts again, which is harmless.

const pieceSize = 64 << 10

// ReadFile is ReadDocuments for the text of a YAML file. It calls progress, with
// the bytes done, between the pieces of a large one, and stops at its error.
func ReadFile(b *graph.Builder, file string, text []byte, notes format.Notes, progress func(done int64) error) error {
	return readFile(b, file, text, notes, progress, pieceSize)
}

func readFile(b *graph.Builder, file string, text []byte, notes format.Notes, progress func(int64) error, size int) error {
	if pieces := cut(text, size); len(pieces) > 1 {
		r := reader{b: b, notes: notes}
		if whole, err := r.pieces(file, text, pieces, progress); err != nil {
			return err
		} else if whole {
			return r.finish()
		}
	}
	return ReadDocuments(b, yamldoc.Documents(file, bytes.NewReader(text)), notes)
}

// piece is a run of a mapping's entries.
type piece struct {
	from, to    int
	linesBefore int
}

var opening = regexp.MustCompile(`\A(\s*#.*\n|\s*\n)*` + knowledgeKey + `:[ \t\r]*\n`)

// cut returns nothing for text that is small, or that is not a plain block mapping.
func cut(text []byte, size int) (pieces []piece) {
	has := func(mark string) bool { return bytes.Contains(text, []byte(mark)) }
	if len(text) <= size || has("<<") && mergeKey.Match(text) || has("&") && anchor.Match(text) {
		return nil
	}
	at := len(opening.Find(text))
	next := piece{from: at, linesBefore: bytes.Count(text[:at], []byte{'\n'})}
	margin, lines, wrapped := -1, next.linesBefore, at > 0
	for line := range bytes.Lines(text[at:]) {
		body := bytes.TrimLeft(line, " ")
		if indent := len(line) - len(body); len(bytes.TrimSpace(body)) > 0 && body[0] != '#' {
			if margin < 0 {
				margin = indent
			}
			if indent < margin || indent == 0 && wrapped || !wrapped && indent == margin && notAFact.Match(body) {
				return nil
			}
			if indent == margin && at-next.from >= size && body[0] != '-' && body[0] != ':' {
				next.to = at
				pieces = append(pieces, next)
				next.from, next.linesBefore = at, lines
			}
		}
		at, lines = at+len(line), lines+1
	}
	next.to = at
	return append(pieces, next)
}

// notAFact matches a top-level line that parts documents, or shows an agent's file.
var notAFact = regexp.MustCompile(`^(---|\.\.\.|["']?` + knowledgeKey + `["']?\s*:)`)

// These tie one part of a document to another.
var (
	anchor   = regexp.MustCompile(`(^|[\s\[{,])&\S`)
	mergeKey = regexp.MustCompile(`<<\s*:`)
)

// pieces reads them all, or reports false.
func (r *reader) pieces(file string, text []byte, pieces []piece, progress func(int64) error) (bool, error) {
	keys := map[graph.Symbol]bool{}
	repeats := func(p yamldoc.Pair) bool {
		key := r.b.Symbol(p.Key.Text)
		seen := keys[key]
		keys[key] = true
		return seen
	}
	for _, p := range pieces {
		root, err := yamldoc.Parse(file, text[p.from:p.to])
		if err != nil || root.Kind != yamldoc.Mapping || slices.ContainsFunc(root.Pairs, repeats) {
			return false, nil
		}
		moveDown(root, p.linesBefore)
		r.facts(root)
		if err := progress(int64(p.to)); err != nil {
			return false, err
		}
	}
	return true, nil
}

// moveDown changes a tree that nobody shares, as it has no aliases.
func moveDown(n *yamldoc.Node, lines int) {
	n.Pos.Line += lines
	for _, item := range n.Items {
		moveDown(item, lines)
	}
	for _, p := range n.Pairs {
		moveDown(p.Key, lines)
		moveDown(p.Value, lines)
	}
}
