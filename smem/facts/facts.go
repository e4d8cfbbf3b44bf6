// Package facts reads users' files into a memory, and writes a memory out.
//
// It reads YAML and JSON facts, edge lists, WordNet, Soar's text and databases,
// N-Triples, Turtle, RDF/XML, and the file of MCP's reference memory server.
// It writes YAML, Soar's text, N-Triples and DOT. The format of an input is
// detected, and so are gzip and the encoding of text. A mistake is reported
// with its file and line.
package facts

import (
	"github.com/evoke/evoke/internal/diag"
)

// Format is a way of writing facts.
type Format uint8

// The formats. All but DOT can be read; YAML, Soar, NTriples and DOT can be written.
const (
	Detect       Format = iota // found from the file's name and content
	YAML                       // a mapping from each node's name to its attributes
	JSON                       // the same, in JSON
	Edges                      // a link on each row of CSV or TSV
	WordNet                    // a folder or zip file of WordNet's database files
	Soar                       // smem --add commands
	SoarDatabase               // Soar's semantic memory in SQLite
	NTriples                   // RDF, a triple on each line
	Turtle                     // RDF
	RDFXML                     // RDF
	MCP                        // the JSON Lines of MCP's reference memory server
	DOT                        // a drawing for Graphviz
)

var formats = diag.Enum[Format]{What: "format", Names: []string{
	"detect", "yaml", "json", "edges", "wordnet", "soar", "soar-db", "ntriples", "turtle", "rdfxml", "mcp", "dot",
}}

// String returns the name that the command line uses.
func (f Format) String() string { return formats.Name(f) }

// MarshalText returns what String does.
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads what String writes.
func (f *Format) UnmarshalText(text []byte) error { return formats.Parse(text, f) }

// Options says how to read. The zero value suits most files.
type Options struct {
	Format Format

	// Columns names each column of an edge list: "source", "target",
	// "relation", "weight", or "-" for one to skip. By default the header says.
	Columns []string
	// Header says that the first row of an edge list is a header, whatever its words.
	Header bool

	// Base is the IRI against which RDF's relative IRIs are resolved. By
	// default it is the file's own URL.
	Base string
	// RawOWL keeps OWL's class expressions as blank nodes. By default they
	// become direct links between named classes.
	RawOWL bool

	// Progress is told how many bytes of each input have been read. The total
	// is 0 if it is unknown.
	Progress func(done, total int64)
	// Note is told of each guess about an input, and of anything left out.
	Note func(note string)
}
