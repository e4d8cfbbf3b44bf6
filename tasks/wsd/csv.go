package wsd

import (
	"io"

	"github.com/evoke/evoke/internal/textio"
)

// WordCSV starts a table with a row for each word. Give add to [Options.Word],
// and call flush after the run.
func WordCSV(w io.Writer) (add func(Word), flush func() error) {
	table := textio.NewCSV(w, "document", "paragraph", "lemma", "pos", "queries", "first_try",
		"accepted", "first", "bias", "base_level", "spread")
	return func(w Word) {
		table.Row(textio.Text(w.Document), textio.Int(w.Paragraph), textio.Text(w.Lemma), textio.Text(w.POS),
			textio.Int(w.Queries), textio.Bool(w.RightAtOnce()), textio.Text(w.Accepted), textio.Text(w.First.Name),
			textio.Float(w.First.Bias), textio.Float(w.First.BaseLevel), textio.Float(w.First.Spread))
	}, table.Flush
}
