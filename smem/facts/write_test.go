package facts

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// Users of other memories have lost each of these.
var (
	trapStrings = []string{
		"@N1", "<x>", "r2", "007", "1e5", "no", "a|b", "", "1", "1.0", "null", "~", "@1", "S1", "^a", "a.b", "-", "+", "(", "{", "}", "#",
		" padded ", "two\nlines", "crlf\r\n", "cr\r", "tab\t", `back\`, "\\\n", `"quoted"`, "it's", "a: b", "[1]", "<<", "*a", "%41", "a;b",
		"node", "weight", "knowledge", "urn:evoke:x", "http://e/x#y", "a^^b", "記憶", "память", "ذاكرة", "😀", "\u2028", "\x7f\x01",
		strings.Repeat("long ", 300),
	}
	trapNumbers = []graph.Value{
		graph.Int(1), graph.Float(1), graph.Int(258285825825), graph.Int(math.MaxInt64), graph.Int(math.MinInt64),
		graph.Float(0.30000000000000004), graph.Float(1e21), graph.Float(-1e-7), graph.Float(math.MaxFloat64),
		graph.Float(math.SmallestNonzeroFloat64), graph.Float(math.Copysign(0, -1)),
	}
	readable = map[Format]string{YAML: "f.yaml", Soar: "f.soar", NTriples: "f.nt"}
)

func build(t testing.TB, fill func(b *graph.Builder)) *graph.Snapshot {
	var b graph.Builder
	fill(&b)
	g, err := b.Build()
	require.NoError(t, err)
	return g
}

func assertRoundTrip(t *testing.T, g *graph.Snapshot, f Format) {
	t.Helper()
	// The name has no extension, as on standard input.
	want, got := describe(g), describe(mustRead(t, "f", written(t, g, f), Options{}))
	if f != YAML { // the only format with an order for every node
		slices.Sort(want)
		slices.Sort(got)
	}
	assert.Equal(t, want, got, f)
}

func TestTrapsSurviveARoundTrip(t *testing.T) {
	g := build(t, func(b *graph.Builder) {
		all := b.Node("all")
		for _, s := range trapStrings {
			b.Add(all, b.Symbol("v"), graph.String(s))
		}
		for _, v := range trapNumbers {
			b.Add(all, b.Symbol("v"), v)
		}
		for i, s := range trapStrings {
			if s != "" {
				n := b.Node(s)
				b.Add(n, b.Symbol(s), graph.String(s))
				require.NoError(t, b.LinkWeighted(all, b.Symbol(s), n, float64(i)/3))
			}
		}
		b.Link(all, b.Symbol(""), all)
		b.Node("alone")
	})
	for f := range readable {
		assertRoundTrip(t, g, f)
	}
}

func TestRandomGraphsSurviveARoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(among int) string { return trapStrings[random.IntN(among)] }
	for range 100 {
		g := build(t, func(b *graph.Builder) {
			node := func() graph.Node { return b.Node("n" + word(len(trapStrings))) }
			for n := node(); random.IntN(40) > 0; {
				switch attribute := b.Symbol(word(4)); random.IntN(8) {
				case 0:
					n = node()
				case 1:
					b.Add(n, attribute, graph.String(word(len(trapStrings))))
				case 2:
					b.Add(n, attribute, trapNumbers[random.IntN(len(trapNumbers))])
				case 3:
					require.NoError(t, b.LinkWeighted(n, attribute, node(), random.Float64()))
				default:
					b.Link(n, attribute, node())
				}
			}
		})
		for f := range readable {
			assertRoundTrip(t, g, f)
		}
	}
}

func TestNodesWithoutNamesStayApart(t *testing.T) {
	g := build(t, func(b *graph.Builder) {
		first := b.NewNode()
		b.Skip()
		b.Link(first, b.Symbol("p"), b.NewNode())
		b.NewNode()
	})
	for f, name := range readable {
		assert.Equal(t, []int{3, 1}, func(s graph.Size) []int { return []int{s.Nodes, s.Links} }(mustRead(t, name, written(t, g, f), Options{}).Size()), f)
	}
}

func TestWhatAFormatCannotHoldIsRefused(t *testing.T) {
	for v, refusing := range map[graph.Value][]Format{
		graph.Float(math.NaN()):   {Soar},
		graph.Float(math.Inf(-1)): {Soar},
		graph.String("a\x00b"):    {Soar},
		graph.String("\xff"):      {Soar, YAML, NTriples},
	} {
		g := build(t, func(b *graph.Builder) { b.Add(b.Node("a"), b.Symbol("v"), v) })
		for f := range readable {
			if slices.Contains(refusing, f) {
				assert.ErrorContains(t, Write(t.Context(), io.Discard, g, f), `cannot write the node "a"`)
			} else {
				assertRoundTrip(t, g, f)
			}
		}
		assert.ErrorContains(t, Write(t.Context(), io.Discard, g, Turtle), "cannot be written")
	}
}

func TestSoarReservesAnAttribute(t *testing.T) {
	g := mustRead(t, "f.yaml", "a: {evoke-name: b}", Options{})
	assert.ErrorContains(t, Write(t.Context(), io.Discard, g, Soar), "evoke-name is reserved")
}

func TestAnEmptyMemory(t *testing.T) {
	for f, name := range readable {
		mem := smem.New()
		var out strings.Builder
		require.NoError(t, Export(t.Context(), &out, mem, f))
		require.NoError(t, Import(t.Context(), mem, Options{}, save(t, name, out.String())))
		assert.Zero(t, sizeOf(t, mem).Nodes)
		_, err := mem.NewSession().Retrieve(cue.Has("word", "bank"))
		assert.ErrorIs(t, err, smem.ErrNoMatch)
		require.NoError(t, mem.Update(func(tx *smem.Tx) error { tx.Clear(tx.Node("a")); return nil }))
	}
}

func TestDOTKeepsTextAsText(t *testing.T) {
	g := mustRead(t, "f.yaml", `'a"\N&lt;': {n: 1, to: {node: b, weight: 0.5}}`, Options{})
	assert.Equal(t, `digraph memory {
  node [shape=box];
  n1 [label="a\"\\N&amp;lt;\nn: 1"];
  n1 -> n2 [label="to (0.5)"];
  n2 [label="b"];
}
`, written(t, g, DOT))
}
