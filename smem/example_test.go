package smem_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

func Example() {
	mem := smem.New() // or smem.Open("facts.db")
	var river graph.Node
	err := mem.Update(func(tx *smem.Tx) error {
		tx.Add(tx.Node("money-bank"), "word", graph.String("bank"))
		tx.Add(tx.Node("river-bank"), "word", graph.String("bank"))
		river = tx.Node("river")
		tx.Link(river, "near", tx.Node("river-bank"))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	s := mem.NewSession()
	s.Attend(river) // river joins the context
	hit, err := s.Retrieve(cue.Has("word", "bank"))
	fmt.Println(hit.Name, err)
	// Output: river-bank <nil>
}

func library() *smem.Memory {
	mem := smem.New()
	err := mem.Update(func(tx *smem.Tx) error {
		tx.Add(tx.Node("Emma"), "year", graph.Int(1815))
		tx.Add(tx.Node("Persuasion"), "year", graph.Int(1817))
		tx.Link(tx.Find("Emma"), "author", tx.Node("Austen"))
		tx.Link(tx.Find("Persuasion"), "author", tx.Node("Austen"))
		tx.Add(tx.Node("Dracula"), "year", graph.Int(1897))
		tx.Link(tx.Node("Bath"), "setting-of", tx.Find("Persuasion"))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	return mem
}

func ExampleSession_Retrieve() {
	mem := library()
	s := mem.NewSession()
	austen, _ := mem.Find("Austen")
	hit, _ := s.Retrieve(cue.Has("author", austen), cue.Min("year"))
	fmt.Println(hit.Name)
	_, err := s.Retrieve(cue.Less("year", 1816), cue.Prohibit(hit.Node))
	fmt.Println(errors.Is(err, smem.ErrNoMatch))
	// Output:
	// Emma
	// true
}

func ExampleSession_Explain() {
	mem := library()
	s := mem.NewSession()
	bath, _ := mem.Find("Bath")
	s.Attend(bath)
	candidates, _ := s.Explain(1, cue.Any("year"))
	for _, c := range candidates {
		fmt.Printf("%s: %.2f from %s\n", c.Name, c.Sources[0].Spread, c.Sources[0].Name)
	}
	// Output: Persuasion: 0.90 from Bath
}

func ExampleSession_Feedback() {
	mem := library()
	s := mem.NewSession()
	night, dracula := graph.None, graph.None
	_ = mem.Update(func(tx *smem.Tx) error {
		night, dracula = tx.Node("night"), tx.Find("Dracula")
		return nil
	})
	s.Attend(night)
	before, _ := s.Top(1, cue.Any("year"))
	_ = s.Feedback(dracula, before[0].Node) // the right answer, then any wrong ones
	after, _ := s.Top(1, cue.Any("year"))
	fmt.Println(after[0].Name)
	// Output: Dracula
}

func ExampleWithClock() {
	mem := smem.New(smem.WithClock(smem.WallClock))
	settings := smem.DefaultSettings()
	settings.Traversal.Direction = spread.Both
	err := mem.Configure(settings)
	fmt.Println(err)
	// Output: <nil>
}
