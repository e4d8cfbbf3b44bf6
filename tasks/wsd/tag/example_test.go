package tag_test

import (
	"context"
	"fmt"
	"log"

	"github.com/evoke/evoke/tasks/wsd/tag"
)

func Example() {
	ctx, wordNet := context.Background(), "../../../testdata/tagger/wordnet"
	tagger, err := tag.Train(ctx, tag.Training{WordNet: wordNet})
	if err != nil {
		log.Fatal(err)
	}
	text := tagger.Parse("I sat on the bank of the river")
	answers, err := tagger.Tag(ctx, []tag.Text{text}, tag.Options{Explain: true})
	if err != nil {
		log.Fatal(err)
	}
	bank := answers[1]
	fmt.Println(bank.Gloss, "because of", bank.Senses[0].Reasons[0].Source)
	// Output: sloping land beside a river because of word:river
}
