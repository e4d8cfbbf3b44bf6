package wsd

import (
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// An agent that puts `show: neighbours` on its output link sees, from then on,
// what a reader would: how each word is written and what stands beside it.
var (
	showAttr       = wm.String("show")
	neighboursWord = wm.String("neighbours")
	nearAttr       = wm.String("near")
	clueAttr       = wm.String("clue")
)

// surface is every token of a text as it is written, which tells nothing of senses.
type surface struct {
	tokens    []written // with blanks before and after each sentence
	spellings []string
}

// written indexes surface.spellings.
type written struct{ form, class int32 }

// reach is how far from a word its neighbours may be.
const reach = 2

// addSentence returns where the sentence starts in the surface.
func (j *joiner) addSentence(sentence semcor.Sentence) int {
	s := &j.surface
	spelled := func(text string) int32 {
		id, known := j.spellingOf[text]
		if !known {
			id, s.spellings = int32(len(s.spellings)), append(s.spellings, strings.Clone(text))
			j.spellingOf[s.spellings[id]] = id
		}
		return id
	}
	blank := written{spelled("."), spelled("")}
	if len(s.tokens) == 0 {
		s.tokens = append(s.tokens, blank, blank)
	}
	start := len(s.tokens)
	for _, token := range sentence {
		// Two letters of a tag are its class. The rest would tell which words SemCor tagged.
		s.tokens = append(s.tokens, written{spelled(token.Text), spelled(token.Tag[:min(2, len(token.Tag))])})
	}
	s.tokens = append(s.tokens, blank, blank)
	return start
}

// cluesPerWord is how many nodes stand for a word's neighbours.
const cluesPerWord = 11

// clues names the nodes for the token at one place. A _ stands for the token.
func (s *surface) clues(at int32) [cluesPerWord]string {
	near := s.tokens[at-reach : at+reach+1]
	form := func(i int) string { return strings.ToLower(s.spellings[near[reach+i].form]) }
	class := func(i int) string { return s.spellings[near[reach+i].class] }
	return [...]string{
		"form:" + s.spellings[near[reach].form],
		"near:" + form(-1) + " _", "near:_ " + form(1), "near:" + form(-2) + " * _", "near:_ * " + form(2),
		"near:_ " + form(1) + " " + form(2), "near:" + form(-1) + " _ " + form(1), "near:" + form(-2) + " " + form(-1) + " _",
		"classes:" + class(-1) + " _", "classes:_ " + class(1), "classes:_ " + class(1) + " " + class(2),
	}
}

// neighbours puts each word's clues on the input link.
type neighbours struct {
	wanted bool
	nodes  []graph.Node // cluesPerWord for each word of the text
	shown  int          // one more than the word whose clues are on the link
}

// store gives each clue a node, with no facts, in the agent's memory.
func (n *neighbours) store(mem *smem.Memory, text *Text) error {
	var b graph.Builder
	for _, w := range text.words {
		for _, name := range text.surface.clues(w.token) {
			n.nodes = append(n.nodes, b.Node(name))
		}
	}
	clues, err := b.Build()
	if err != nil {
		return err
	}
	if err := mem.Import(clues); err != nil {
		return err
	}
	return mem.View(func(g *graph.Snapshot) error {
		stored := make([]graph.Node, clues.Size().Last+1)
		for clue := range clues.Nodes() {
			stored[clue] = g.Find(clues.Name(clue))
		}
		for i, clue := range n.nodes {
			n.nodes[i] = stored[clue]
		}
		return nil
	})
}

// showNeighbours shows each clue as an instance with an attribute, which is a source.
func (t *teacher) showNeighbours() error {
	n, engine := &t.neighbours, t.agent.Engine()
	if n.nodes == nil {
		if err := n.store(t.agent.Memory(), t.text); err != nil {
			return err
		}
	}
	n.shown = t.at + 1
	t.agent.SetInput(nearAttr)
	for i, node := range n.nodes[t.at*cluesPerWord:][:cluesPerWord] {
		instance := engine.NewObject('N', engine.InputLink(), decision.Node(node))
		engine.Add(engine.InputLink(), nearAttr, instance)
		engine.Add(instance, clueAttr, wm.Int(int64(i)+1))
	}
	return nil
}
