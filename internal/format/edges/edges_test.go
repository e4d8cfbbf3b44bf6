package edges

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem/graph"
)

// read returns the links, or the error, and then the notes.
func read(t testing.TB, text string, opts Options) (result, notes string) {
	var b graph.Builder
	if err := Read(&b, textio.NewReader("f", strings.NewReader(text)), opts, func(note string) { notes += note }); err != nil {
		return err.Error(), notes
	}
	g, err := b.Build()
	require.NoError(t, err)
	var links []string
	for n := range g.Nodes() {
		for _, l := range g.Out(n) {
			links = append(links, fmt.Sprintf("%s>%s>%s*%v", g.Name(n), g.Text(l.Relation), g.Name(l.Node), l.Weight))
		}
	}
	return strings.Join(links, " "), notes
}

func TestLayouts(t *testing.T) {
	const plain, weighted, related, full = "a>link>b*1 b>link>c*1", "a>link>b*0.5 b>link>c*2", "a>p>b*1 b>q>c*1", "a>p>b*0.5 b>q>c*2"
	for _, c := range []struct{ text, want, note string }{
		{"", "", ""},
		{"source,target\n", "", ""},
		{"a,b\nb,c", plain, ""},
		{"a\tb\n\n\t\nb\tc\t\n", plain, ""},
		{"% sym\n  a   b\nb c\n", plain, ""},
		{"# a graph, with links\n# FromNodeId\tToNodeId\na\tb\nb\tc\n", plain, ""},
		{"#target,source\nb,a\nc,b\n", plain, ""},
		{"sep=;\nFrom;To\na;b\nFrom;To\nb;c\n", plain, ""},
		{"My links,,\n,,\nSource ID, Target ID\n\"a\", \"b\"\nb , c\n", plain, "f:1: the text above the header is skipped"},
		{"a,b\n#a,c\nb,c\n", plain, "f:2: rows that begin with # are taken for comments"},
		{"a,b,0.5\nb,c,2\n", weighted, ""},
		{"a;b;0,5\nb;c;2\n", weighted, ""},
		{"word,associate,strength\na,b,.5\nb,c,2e0\n", weighted, "f:1: the first row is taken for a header"},
		{"a,p,b\nb,q,c\n", related, "taken as source,relation,target"},
		{"a,b,p\nb,c,q\n", related, "taken as source,target,relation"},
		{"subject|predicate|object\na|p|b\nb|q|c\n", related, ""},
		{"a,b,p,0.5\nb,c,q,2\n", full, "taken as source,target,relation,weight"},
		{"a,p,b,0.5\nb,q,c,2\n", full, "taken as source,relation,target,weight"},
		{"a,b,0.5,p\nb,c,2,q\n", full, "taken as source,target,weight,relation"},
		{"Source,Target,Type,Label,Weight\na,b,Directed,p,0.5\nb,c,Directed,q,2\n", full, "f:1: these columns are not read: Type"},
		{"source,target,relation,weight\na,b\nb,c,,1\n", plain, ""},
		{"1,p,2\n2,p,007\n", "1>p>2*1 2>p>007*1", "taken as source,relation,target"},
		{"u,v\n1,2\n2,3\n", "1>link>2*1 2>link>3*1", "taken for a header"},
		{"\"a,\"\"1\"\"\",\"two\nlines\"\n\"#b\",\" c\"\n", "a,\"1\">link>two\nlines*1 #b>link> c*1", ""},
		{"\"Weird Al\" Y\tNew York, NY\n%C3%85\t記憶\n", `"Weird Al" Y>link>New York, NY*1 %C3%85>link>記憶*1`, ""},
	} {
		got, notes := read(t, c.text, Options{})
		assert.Equal(t, c.want, got, c.text)
		assert.Contains(t, notes, c.note, c.text)
		assert.Equal(t, c.note == "", notes == "", notes)
	}
	got, _ := read(t, "x,y,z\nb,7,a\nc,8,b\n", Options{Header: true, Columns: []string{"target", "-", "source"}})
	assert.Equal(t, plain, got)
}

func TestMistakes(t *testing.T) {
	many := strings.Repeat("a,b\n", 30_000)
	for text, want := range map[string]string{
		"a,b,1\nb,c,-2\n":                 "f:2: a link's weight must be a finite number, 0 or more, not -2",
		"a,b,NaN\n":                       "f:1: a link's weight must be a finite number, 0 or more, not NaN",
		"a,b,1e999\n":                     "not +Inf",
		"a,b,heavy\nb,c,1\n":              `f:1: the weight "heavy" is not a number`,
		"a\tb\t1,234\n":                   `f:1: the weight "1,234" may have a decimal comma or a thousands separator`,
		"a,b\nc\n":                        "f:2: the row needs a source and a target, separated by ','",
		many + "a,b,c\n":                  "f:30001: the row has 3 cells, and the first rows have 2",
		"a,b\n\"c,d\ne,f\n":               `f:2: a cell that begins with " must end with one`,
		"target,relation,weight\na,p,1\n": "f:1: the header does not name both a source and a target",
		"a,b\n,c\n":                       "f:2: the row's source or target is empty",
		"a,b,c,d,e\n":                     "f:1: the rows have 5 cells, and no header says what they hold",
		many + "é,b\n\xff,c\n":            "f:30002: the text is UTF-8 up to here",
	} {
		got, _ := read(t, text, Options{})
		assert.Contains(t, got, want)
	}
	for columns, want := range map[string]string{
		"source,taget":         `(did you mean "target"?)`,
		"source,weight":        "must include source and target",
		"source,target,source": "named twice",
	} {
		got, _ := read(t, "a,b\n", Options{Columns: strings.Split(columns, ",")})
		assert.Contains(t, got, want)
	}
}

// FuzzQuoting checks that any two names, once in quotes, come back as they were.
func FuzzQuoting(f *testing.F) {
	f.Add(`a"b`, "c,\nd")
	f.Fuzz(func(t *testing.T, from, to string) {
		read(t, from, Options{})
		if from == "" || to == "" || from == "source" || strings.ContainsAny(from+to, "\r\x00") || !utf8.ValidString(from) || !utf8.ValidString(to) {
			return
		}
		quote := func(s string) string { return `"` + strings.ReplaceAll(s, `"`, `""`) + `"` }
		got, _ := read(t, "source,target\n"+quote(from)+","+quote(to)+"\n", Options{})
		assert.Equal(t, from+">link>"+to+"*1", got)
	})
}
