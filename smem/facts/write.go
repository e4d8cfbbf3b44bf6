package facts

import (
	"context"
	"fmt"
	"io"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/dot"
	"github.com/evoke/evoke/internal/format/rdfgraph"
	"github.com/evoke/evoke/internal/format/soarfacts"
	"github.com/evoke/evoke/internal/format/yamlfacts"
	"github.com/evoke/evoke/smem/graph"
)

var encoders = map[Format]func(*graph.Snapshot) format.Encoder{
	YAML: yamlfacts.Encoder, Soar: soarfacts.Encoder, NTriples: rdfgraph.Encoder, DOT: dot.Encoder,
}

// Writable reports whether Write knows the format.
func (f Format) Writable() bool { return encoders[f] != nil }

// Write writes all of g as YAML, Soar, NTriples or DOT. It fails, and does not
// leave out or change a fact, if the format has no way to write one.
func Write(ctx context.Context, w io.Writer, g *graph.Snapshot, f Format) (err error) {
	if !f.Writable() {
		return fmt.Errorf("the format %v cannot be written; yaml, soar, ntriples and dot can", f)
	}
	defer graph.Catch(&err)
	return encoders[f](g).Write(ctx, w, g)
}
