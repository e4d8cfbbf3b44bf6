package soarsrc

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

// describe lists each node of g with its values, in stored order.
func describe(g *graph.Snapshot) (lines []string) {
	for n := range g.Nodes() {
		line := g.Name(n)
		for _, a := range g.Attrs(n) {
			line += fmt.Sprintf(" %s=%s/%d", g.Text(a.Name), g.Value(a), a.Kind)
		}
		for _, l := range g.Out(n) {
			line += fmt.Sprintf(" %s>%s*%v", g.Text(l.Relation), g.Name(l.Node), l.Weight)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestFacts(t *testing.T) {
	var b graph.Builder
	fresh, err := ReadFacts(&b, "a.soar", []byte(`chunk always
		sp {skipped (((}
		smem --add {
			(@5000000000 ^n 1 1.0 |1| r2)
			(<x> ^to @1 (0.5) <y> ^p.q z)
		}
		source b.soar`), func(path string) ([]byte, error) {
		assert.Equal(t, "b.soar", path)
		return []byte(`smem -a {(<x> ^is @red) (@red ^2 |a\|b|) (@1 ^back @5000000000)}`), nil
	})
	require.NoError(t, err)
	g, err := b.Build()
	require.NoError(t, err)
	assert.Equal(t, []string{
		"@1 back>@5000000000*1", "@2 to>@1*0.5 to>@3*1 p>@4*1", "@3", "@4 q=z/1", "@red 2=a|b/1", "@5 is>@red*1",
		"@5000000000 n=1/2 n=1.0/3 n=1/1 n=r2/1",
	}, describe(g))
	assert.Equal(t, []graph.Node{2, 3, 4, 6}, fresh)
}

func TestVariablesOfTwoFilesStayApart(t *testing.T) {
	var b graph.Builder
	for _, text := range []string{"smem --add {(<x> ^a 1)}", "smem --add {(<x> ^a 2)}"} {
		_, err := ReadFacts(&b, "a.soar", []byte(text), nil)
		require.NoError(t, err)
	}
	g, err := b.Build()
	require.NoError(t, err)
	assert.Equal(t, []string{"@1 a=1/2", "@2 a=2/2"}, describe(g))
}

// BenchmarkReadFacts reads text of the size and shape of WordNet's.
func BenchmarkReadFacts(b *testing.B) {
	const nodes = 324_600
	text := []byte("smem --add {\n")
	for n := 1; n <= nodes; n++ {
		text = fmt.Appendf(text, "(@%d ^key |word%d%%1:03:00::| ^word-string |word%d| ^pos n ^rel-0 @%d ^rel-%d @%d)\n",
			n, n, n/2, n*7919%nodes+1, n%20, n*31%nodes+1)
	}
	text = append(text, '}')
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		var builder graph.Builder
		_, err := ReadFacts(&builder, "wordnet.soar", text, nil)
		require.NoError(b, err)
		_, err = builder.Build()
		require.NoError(b, err)
	}
}
