package facts

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem/graph"
)

const manifestNS = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"

// Each document goes into a graph and out as N-Triples, so that the suites
// check the mapping of terms to facts as well as the parsers.
func TestW3CSuites(t *testing.T) {
	for suite, want := range map[string]int{"rdf-n-triples": 70, "rdf-turtle": 313, "rdf-xml": 166} {
		dir := testenv.DataPath(t, "rdf-tests", suite)
		base := "https://w3c.github.io/rdf-tests/rdf/rdf11/" + suite + "/"
		local := func(iri string) string { return filepath.Join(dir, strings.TrimPrefix(iri, base)) }
		cases := readManifest(t, dir, base)
		assert.Len(t, cases, want, suite)
		for _, c := range cases {
			action := c[manifestNS+"action"]
			g, err := Load(t.Context(), local(action), Options{Base: action})
			if strings.Contains(c[rdf.NS+"type"], "Negative") {
				assert.Error(t, err, action)
				assert.NotErrorIs(t, err, os.ErrNotExist, action)
			} else if result := c[manifestNS+"result"]; assert.NoError(t, err) && result != "" {
				expected, err := os.ReadFile(local(result))
				require.NoError(t, err)
				assert.Equal(t, canonical(t, expected), canonical(t, []byte(written(t, g, NTriples))), action)
			}
		}
	}
}

// readManifest returns the properties of each test.
func readManifest(t *testing.T, dir, base string) (cases []map[string]string) {
	text, err := textio.Open(filepath.Join(dir, "manifest.ttl"))
	require.NoError(t, err)
	defer text.Close()
	bySubject := map[rdf.Term]map[string]string{}
	require.NoError(t, rdf.ReadTurtle(text, base, func(triple rdf.Triple) {
		if bySubject[triple.Subject] == nil {
			bySubject[triple.Subject] = map[string]string{}
		}
		bySubject[triple.Subject][triple.Predicate.Value] = triple.Object.Value
		if triple.Predicate.Value == manifestNS+"action" {
			cases = append(cases, bySubject[triple.Subject])
		}
	}))
	return cases
}

// canonical returns the sorted set of triples, with each blank node labelled by
// its surroundings, so that graphs that differ only in labels compare equal.
func canonical(t *testing.T, nTriples []byte) []string {
	set := map[rdf.Triple]bool{}
	require.NoError(t, rdf.ReadNTriples(textio.NewReader("n-triples", bytes.NewReader(nTriples)), func(t rdf.Triple) { set[t] = true }))
	labels := map[rdf.Term]string{}
	line := func(t rdf.Triple) string {
		for _, term := range []*rdf.Term{&t.Subject, &t.Object} {
			if term.Kind == rdf.Blank {
				term.Value = labels[*term]
			}
		}
		return string(t.Append(nil))
	}
	const rounds = 8
	for range rounds {
		around := map[rdf.Term][]string{}
		for t := range set {
			if t.Subject.Kind == rdf.Blank {
				around[t.Subject] = append(around[t.Subject], "out "+line(t))
			}
			if t.Object.Kind == rdf.Blank {
				around[t.Object] = append(around[t.Object], "in "+line(t))
			}
		}
		for term, lines := range around {
			slices.Sort(lines)
			labels[term] = fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.Join(lines, ""))))
		}
	}
	var lines []string
	for t := range set {
		lines = append(lines, line(t))
	}
	slices.Sort(lines)
	return lines
}

func TestRealFiles(t *testing.T) {
	load := func(opts Options, path ...string) *graph.Snapshot {
		g, err := Load(t.Context(), testenv.DataPath(t, path...), opts)
		require.NoError(t, err)
		return g
	}
	links := load(Options{}, "wikispeedia", "links.tsv").Size()
	assert.Equal(t, []int{4592, 119_882}, []int{links.Nodes, links.Links})

	schema := describe(load(Options{}, "schemaorg", "schemaorg-current-https.nt"))
	assert.Greater(t, len(schema), 3000)
	for _, syntax := range []string{".ttl", ".rdf"} {
		assert.Equal(t, schema, describe(load(Options{}, "schemaorg", "schemaorg-current-https"+syntax)), syntax)
	}

	const obo = "http://purl.obolibrary.org/obo/"
	ro := load(Options{}, "ro", "ro.owl")
	assert.Equal(t, []graph.Value{graph.String("part of")}, ro.Values(ro.Find(obo+"BFO_0000050"), rdf.RDFS+"label"))
	assert.Zero(t, ro.Symbol(rdf.OWL+"onProperty"))
	raw := written(t, load(Options{RawOWL: true}, "ro", "ro.owl"), NTriples)
	assert.Equal(t, canonical(t, []byte(raw)), canonical(t, []byte(written(t, mustRead(t, "ro.nt", raw, Options{RawOWL: true}), NTriples))))
}
