package facts

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/evoke/evoke/internal/format/edges"
	"github.com/evoke/evoke/internal/format/mcpmemory"
)

// headSize is how much text decides a format: enough to pass a licence.
const headSize = 32 << 10

// extensions lists those that leave no doubt. A .owl or .json file may hold
// several formats.
var extensions = map[string]Format{
	".yaml": YAML, ".yml": YAML, ".csv": Edges, ".tsv": Edges, ".tab": Edges, ".edges": Edges, ".edgelist": Edges,
	".soar": Soar, ".nt": NTriples, ".ttl": Turtle, ".n3": Turtle,
}

var comments = regexp.MustCompile(`^(\s+|#.*)*`)

// openings match the first text after any comments.
var openings = []struct {
	format  Format
	pattern *regexp.Regexp
}{
	{RDFXML, regexp.MustCompile(`^<([?!]|[\w.:-]+\s+[\w.:-]+\s*=|(?i:html)>)`)},
	{Turtle, regexp.MustCompile(`^(@prefix|@base|(?i:prefix\s+\S*:|base)\s*<|(<[^>\s]*>|_:\S+|\[\s*\]?)\s*(<|a\s))`)},
	{JSON, regexp.MustCompile(`^(\{\s*["}]|\[\s*(\]|\{\s*["}]))`)},
	{Soar, regexp.MustCompile(`^(smem\s+-|sp\s*[{"]|source\s+\S+\.soar)|(?m:^\s*smem\s+(--add|-a)\s)`)},
	{DOT, regexp.MustCompile(`^(strict\s+)?(di)?graph\b[^\n]*\{`)},
	{YAML, regexp.MustCompile(`^(---|%YAML|- |[{\[]|("[^"\n]*"|[^,;\t\n]+):( |\r?\n|$))`)},
}

var jsonLD = regexp.MustCompile(`^[\s\[]*\{\s*"@(context|graph|id)"`)

// detect finds the format of a text from its name, and failing that its head.
func detect(name string, head []byte) (Format, error) {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	if f, ok := extensions[extension]; ok {
		return f, nil
	}
	head = head[:min(len(head), headSize)]
	opening := head[len(comments.Find(head)):]
	switch {
	case len(opening) == 0:
		return Turtle, nil // it is empty in most formats
	case mcpmemory.Begins(opening):
		return MCP, nil
	case jsonLD.Match(opening):
		return 0, errors.New("this is JSON-LD, which Evoke does not read; save it as Turtle, N-Triples or RDF/XML")
	case extension == ".json" || extension == ".jsonl":
		return JSON, nil
	}
	for _, o := range openings {
		if o.pattern.Match(opening) {
			return o.format, nil
		}
	}
	if extension == ".rdf" || extension == ".owl" || extension == ".xml" {
		return RDFXML, nil
	}
	if bytes.IndexByte(head, 0) < 0 && edges.Begins(head) {
		return Edges, nil
	}
	return 0, fmt.Errorf("this is in no format that Evoke knows (%s)", strings.Join(formats.Names[YAML:DOT], ", "))
}
