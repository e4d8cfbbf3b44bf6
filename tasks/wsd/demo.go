package wsd

import (
	"bytes"
	"context"
	_ "embed" // for the demonstration's files
	"regexp"
	"strings"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

var (
	//go:embed demo/lexicon.yaml
	demoLexicon []byte
	//go:embed demo/text.txt
	demoText string
)

// Demo returns a small built-in lexicon, and a model-labelled text for it.
func Demo(ctx context.Context) (*smem.Memory, *Text, error) {
	var b graph.Builder
	if err := facts.Read(ctx, &b, "lexicon.yaml", bytes.NewReader(demoLexicon), facts.Options{}); err != nil {
		return nil, nil, err
	}
	g, err := b.Build()
	if err != nil {
		return nil, nil, err
	}
	lexicon := smem.New()
	if err := lexicon.Import(g); err != nil {
		return nil, nil, err
	}
	doc := &semcor.Document{Name: "demo"}
	key := regexp.MustCompile(`\{(.*?)\}`)
	for line := range strings.Lines(demoText) {
		var sentence semcor.Sentence
		for _, m := range key.FindAllStringSubmatch(line, -1) {
			sentence = append(sentence, semcor.Token{Keys: m[1:]})
		}
		doc.Paragraphs = append(doc.Paragraphs, semcor.Paragraph{sentence})
	}
	text, err := join(lexicon, 1, func(int) (*semcor.Document, error) { return doc, nil })
	return lexicon, text, err
}

// Change is a word whose first answer is another with spreading than without.
type Change struct {
	Lemma         string
	Without, With string // the glosses of the two senses, or else their names
	Reason        string // the word in the context that did most to change it
	Right         bool   // with spreading
}

// Changes runs the task with spreading and without, and compares the first answers.
func Changes(ctx context.Context, lexicon *smem.Memory, text *Text) ([]Change, error) {
	var words [2][]Word
	for i, bias := range []Bias{BaseLevel, Spreading} {
		opts := Options{Configure: bias.Configure, Explain: true, Word: func(w Word) { words[i] = append(words[i], w) }}
		if _, err := Run(ctx, lexicon, text, opts); err != nil {
			return nil, err
		}
	}
	var changes []Change
	err := lexicon.View(func(g *graph.Snapshot) error {
		gloss := func(h smem.Hit) string { return append(g.Values(h.Node, "gloss"), graph.String(h.Name))[0].String() }
		for i, with := range words[1] {
			if without := words[0][i]; with.First.Node != without.First.Node {
				reason, _, _ := strings.Cut(with.Reason, "%")
				changes = append(changes, Change{with.Lemma, gloss(without.First), gloss(with.First), reason, with.RightAtOnce()})
			}
		}
		return nil
	})
	return changes, err
}
