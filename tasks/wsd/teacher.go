package wsd

import (
	"fmt"
	"math"
	"slices"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// The attributes of the input and output links.
var (
	paragraphAttr = wm.String("paragraph")
	tokenAttr     = wm.String("token")
	wordAttr      = wm.String("word")
	posAttr       = wm.String("pos")
	rightAttr     = wm.String("right")
	wrongAttr     = wm.String("wrong")
	doneAttr      = wm.String("done")
)

// patience is how many decisions an agent may spend on one word.
const patience = 100_000

// teacher shows an agent each word, and judges what it retrieves. The right
// senses stay here: the agent learns of one only by retrieving it.
type teacher struct {
	agent  *agent.Agent
	text   *Text
	opts   Options
	lemmas []wm.Value // by word type, as far as they have been shown
	poses  [wordnet.NumPOS]wm.Value

	at       int // the word on the input link
	document int
	shown    bool
	done     bool       // the agent has finished with the word
	answer   graph.Node // retrieved, and not yet judged on the input link
	cycles   int        // spent on the word
	word     Word

	neighbours neighbours
	err        error // why the run was paused, if it failed

	firstTry int
	digest   digest
	digests  []digest
}

func newTeacher(a *agent.Agent, text *Text, opts Options) *teacher {
	t := &teacher{agent: a, text: text, opts: opts, lemmas: make([]wm.Value, len(text.types)), digest: emptyDigest}
	for pos := range t.poses {
		t.poses[pos] = wm.String(wordnet.POS(pos).String())
	}
	a.Attach(agent.Hooks{Input: t.input, Output: t.output, Retrieved: t.retrieved})
	return t
}

func (t *teacher) finished() bool { return t.at == len(t.text.words) }

func (t *teacher) input() (more bool) {
	if t.done {
		t.finishWord()
	}
	switch t.cycles++; {
	case t.finished() || t.cycles > patience:
		t.agent.Engine().Pause()
	case !t.shown:
		t.showWord()
	case t.answer != graph.None:
		t.showVerdict()
	}
	if t.neighbours.wanted && t.neighbours.shown <= t.at && !t.finished() {
		if t.err = t.showNeighbours(); t.err != nil {
			t.agent.Engine().Pause()
		}
	}
	return false // If the agent is idle, it is stuck: all input answers something that it did.
}

func (t *teacher) showWord() {
	w := t.text.words[t.at]
	asked := t.text.types[w.wordType]
	if t.lemmas[w.wordType].IsZero() {
		t.lemmas[w.wordType] = wm.String(asked.lemma)
	}
	t.agent.SetInput(paragraphAttr, wm.Int(int64(w.paragraph)+1))
	t.agent.SetInput(tokenAttr, wm.Int(int64(t.at)+1))
	t.agent.SetInput(wordAttr, t.lemmas[w.wordType])
	t.agent.SetInput(posAttr, t.poses[asked.pos])
	t.closeDocuments()
	t.shown = true
	t.word = Word{Document: t.text.documents[t.document].name, Paragraph: int(w.paragraph) + 1, Lemma: asked.lemma, POS: asked.pos.String()}
}

// showVerdict shows the answer as an instance without attributes, which is no source.
func (t *teacher) showVerdict() {
	engine, verdict := t.agent.Engine(), wrongAttr
	if t.isRight(t.answer) {
		verdict = rightAttr
	}
	engine.Add(engine.InputLink(), verdict, engine.NewObject('L', engine.InputLink(), decision.Node(t.answer)))
	t.answer = graph.None
}

func (t *teacher) isRight(n graph.Node) bool {
	return slices.Contains(t.text.right(t.text.words[t.at]), n)
}

func (t *teacher) retrieved(r agent.Retrieval) {
	if !r.Query || t.finished() {
		return
	}
	t.digest.add(uint64(r.Hit.Node))
	t.digest.add(math.Float64bits(r.Hit.Bias))
	if t.word.Queries++; t.word.Queries == 1 {
		t.word.First = r.Hit
		if len(r.Candidates) > 0 && len(r.Candidates[0].Sources) > 0 {
			t.word.Reason = r.Candidates[0].Sources[0].Name
		}
	}
	if t.answer = r.Hit.Node; t.isRight(r.Hit.Node) {
		t.word.Accepted = r.Hit.Name
	}
}

func (t *teacher) output(attr, value wm.Value) {
	t.neighbours.wanted = t.neighbours.wanted || attr == showAttr && value == neighboursWord
	t.done = t.done || attr == doneAttr && value == wm.Int(int64(t.at)+1)
}

func (t *teacher) finishWord() {
	if t.word.RightAtOnce() {
		t.firstTry++
	}
	if t.opts.Word != nil {
		t.opts.Word(t.word)
	}
	t.agent.SetInput(rightAttr)
	t.agent.SetInput(wrongAttr)
	t.at, t.shown, t.done, t.answer, t.cycles = t.at+1, false, false, graph.None, 0
	if t.finished() {
		t.agent.SetInput(tokenAttr)
	}
	t.closeDocuments()
}

// closeDocuments passes the documents that have no words left.
func (t *teacher) closeDocuments() {
	for ; t.document < len(t.text.documents) && t.text.documents[t.document].end == t.at; t.document++ {
		if t.digests = append(t.digests, t.digest); t.opts.Progress != nil {
			t.opts.Progress(int64(t.at), int64(len(t.text.words)))
		}
	}
}

func (t *teacher) stuck(stop agent.Stop) error {
	why := "is " + stop.String()
	if t.cycles > patience {
		why = fmt.Sprintf("has made %d decisions", patience)
	}
	return fmt.Errorf("the agent %s at word %d (%q, in %s) without putting `done: %d` on the output link",
		why, t.at+1, t.word.Lemma, t.word.Document, t.at+1)
}
