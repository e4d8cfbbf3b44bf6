package mine_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/evoke/evoke/tasks/mine"
)

const weather = `time,event,place
1,lightning,hill
2,thunder,hill
20,rain,town
30,lightning,town
31,thunder,town
40,rain,hill
50,lightning,hill
51,thunder,hill
`

func Example() {
	opts := mine.DefaultOptions()
	opts.Window = 2
	events := mine.ReadEvents("weather.csv", strings.NewReader(weather))
	result, err := mine.Run(context.Background(), nil, events, opts)
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range result.Implications {
		fmt.Println(m.Text, m.Confidence)
	}
	// Output: lightning(place: $a) => soon thunder(place: $a) 1
}
