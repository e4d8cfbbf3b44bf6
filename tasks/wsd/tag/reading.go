package tag

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/english"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// reading is the tagging of one passage, through one session. All the passage's
// words stay in the context, weakly. For each query the nearer ones grow stronger,
// and the word's clues join them.
type reading struct {
	*lexicon
	*passage
	job     *job
	g       *graph.Snapshot
	session *smem.Session
	clues   clueReader
	err     error

	nodes   []graph.Node           // in step with passage.stems; None for an unknown word
	resting map[graph.Node]float64 // the strengths between queries
	raised  map[graph.Node]float64 // those that differ for this query
	chances [][]float64            // by target: of each of its senses, after the first pass
}

// window is how many content words away a word is still near.
const window = 64

// nearness is the strength that a word gains at each distance.
var nearness = func() (by [window + 1]float64) {
	for distance := 1; distance <= window; distance++ {
		by[distance] = 0.33 * math.Pow(float64(distance), -0.72)
	}
	return by
}()

func newReading(t *Tagger, j *job, g *graph.Snapshot, p *passage) *reading {
	r := &reading{
		lexicon: t.lexicon, passage: p, job: j, g: g, session: t.memory.NewSession(),
		resting: map[graph.Node]float64{}, raised: map[graph.Node]float64{}, chances: make([][]float64, len(p.targets)),
	}
	r.err = r.session.Configure(*j.Settings)
	r.clues = clueReader{lexicon: t.lexicon, counts: t.counts, found: func(name []byte, strength float64) {
		if r.clues.s[r.clues.at].class == english.Adverb {
			strength *= 1.5 // An adverb's sense depends on its place far more than on the topic.
		}
		r.raised[g.Find(string(name))] = strength
	}}
	return r
}

func (r *reading) stemNode(id stemID) graph.Node { return r.g.Find(stemPrefix + r.job.stems[id]) }

func (r *reading) setStrength(n graph.Node, strength float64) {
	const strongest = 1000
	r.err = cmp.Or(r.err, r.session.SetStrength(n, min(strength, strongest)))
}

// attendTopic fills the context with the passage's words and the known senses.
func (r *reading) attendTopic() {
	repeats := map[graph.Node]float64{}
	for _, id := range r.passage.stems {
		r.nodes = append(r.nodes, r.stemNode(id))
		repeats[r.nodes[len(r.nodes)-1]]++
	}
	// The words of a long passage share a fixed strength. Those of a short one get less in all.
	const shared = 13
	words, total := slices.Sorted(maps.Keys(repeats)), 100.0
	for _, n := range words {
		total += math.Sqrt(repeats[n])
	}
	for _, n := range words {
		r.resting[n] = shared * math.Sqrt(repeats[n]) / total
	}
	for _, id := range r.job.about {
		r.weighSense(r.resting, id, 1)
	}
	for _, n := range slices.Sorted(maps.Keys(r.resting)) {
		r.setStrength(n, r.resting[n])
	}
}

// weighSense adds strength to a known sense, and to the words that describe it.
func (r *reading) weighSense(strengths map[graph.Node]float64, id wordnet.SenseID, strength float64) {
	add := func(n graph.Node, more float64) { strengths[n] = cmp.Or(strengths[n], r.resting[n]) + more }
	add(r.senseNode(id), strength/2)
	stems := r.job.describing[id]
	for _, stem := range stems {
		add(r.stemNode(stem), strength/math.Sqrt(float64(len(stems))))
	}
}

// focus sets the context for target i. others are the targets of the same word.
func (r *reading) focus(i int, others []int) {
	t := &r.targets[i]
	own := len(t.token().stems)
	for distance := 1; distance <= window; distance++ {
		for _, at := range [2]int{t.stem - distance, t.stem + own - 1 + distance} {
			if at >= 0 && at < len(r.nodes) {
				n := r.nodes[at]
				r.raised[n] = cmp.Or(r.raised[n], r.resting[n]) + nearness[distance]
			}
		}
	}
	for j := max(0, i-window); j < min(len(r.targets), i+window) && len(r.job.Known) > 0; j++ {
		other := &r.targets[j]
		if distance := max(1, other.stem-t.stem, t.stem-other.stem); other.token().sense != noSense && distance <= window {
			r.weighSense(r.raised, other.token().sense, nearness[distance]/2)
		}
	}
	r.weighOtherUses(i, others)
	for _, n := range r.nodes[t.stem : t.stem+own] {
		r.raised[n] = 0 // A word says nothing of its own sense.
	}
	r.clues.read(t.in, t.at)
	for n, strength := range r.raised {
		r.setStrength(n, strength)
	}
}

// weighOtherUses attends to the senses that the same word seems to have elsewhere
// in the passage, since a text mostly keeps to one.
func (r *reading) weighOtherUses(i int, others []int) {
	w := r.targets[i].token()
	const gain = 0.55
	for _, j := range others {
		for sense, chance := range r.chances[j] {
			if n := r.senseNode(w.from + wordnet.SenseID(sense)); j != i && chance > 0.05 {
				r.raised[n] = cmp.Or(r.raised[n], r.resting[n]) + gain*chance/float64(len(others)+1)
			}
		}
	}
}

// unfocus undoes focus.
func (r *reading) unfocus() {
	for n := range r.raised {
		if strength, stays := r.resting[n]; stays {
			r.setStrength(n, strength)
		} else {
			r.session.Release(n)
		}
	}
	clear(r.raised)
}

func (r *reading) run(ctx context.Context) ([]Answer, error) {
	r.attendTopic()
	uses := map[wordnet.SenseID][]int{} // the targets of each ambiguous word
	for i := range r.targets {
		if w := r.targets[i].token(); w.senses() > 1 && !r.job.OnePass {
			uses[w.from] = append(uses[w.from], i)
		}
	}
	for i := range r.targets {
		if w := r.targets[i].token(); w.senses() > 1 && len(uses[w.from]) > 1 && r.err == nil {
			r.chances[i] = r.guess(i)
			r.err = cmp.Or(r.err, ctx.Err())
		}
	}
	answers := make([]Answer, len(r.targets))
	for i := 0; i < len(answers) && r.err == nil; i++ {
		answers[i] = r.answer(i, uses[r.targets[i].token().from])
		r.err = cmp.Or(r.err, ctx.Err())
	}
	return answers, r.err
}

func (r *reading) cueFor(w *word) []cue.Term {
	return []cue.Term{cue.Has(wordnet.WordAttribute, w.lemma), cue.Has(wordnet.POSAttribute, r.Senses[w.from].POS.String())}
}

// guess is the first pass. It returns the chance of each sense of target i.
func (r *reading) guess(i int) []float64 {
	t := r.targets[i].token()
	chances := make([]float64, t.senses())
	if t.sense != noSense {
		chances[t.sense-t.from] = 1
		return chances
	}
	r.focus(i, nil)
	defer r.unfocus()
	hits, err := r.session.Top(0, r.cueFor(t.word)...)
	r.err = cmp.Or(r.err, err)
	total := 0.0
	for _, h := range hits {
		total += math.Exp(h.Bias - hits[0].Bias)
	}
	for _, h := range hits {
		chances[r.senseAt(h.Node)-t.from] = math.Exp(h.Bias-hits[0].Bias) / total
	}
	return chances
}

func (r *reading) answer(i int, others []int) Answer {
	t := r.targets[i].token()
	a := Answer{ID: r.targets[i].ID, Text: r.targets[i].Text, Lemma: t.lemma, Known: t.sense != noSense}
	sense := t.sense
	if t.senses() > 0 && !a.Known {
		if t.senses() > 1 {
			r.focus(i, others)
			defer r.unfocus()
		}
		terms := r.cueFor(t.word)
		if r.job.Explain {
			a.Senses = r.explain(terms)
		}
		if hit, err := r.session.Retrieve(terms...); err == nil {
			sense = r.senseAt(hit.Node)
		} else if !errors.Is(err, smem.ErrNoMatch) {
			r.err = cmp.Or(r.err, err)
		}
	}
	if sense != noSense {
		a.Key, a.POS, a.Gloss = r.Senses[sense].Key, r.Senses[sense].POS.String(), r.definition(sense)
	}
	return a
}

func (r *reading) explain(terms []cue.Term) []Sense {
	candidates, err := r.session.Explain(0, terms...)
	r.err = cmp.Or(r.err, err)
	senses := make([]Sense, len(candidates))
	for i, c := range candidates {
		senses[i] = Sense{c.Name, r.definition(r.senseAt(c.Node)), c.Bias, c.BaseLevel, c.Spread, []Reason{}}
		if i > 0 {
			senses[i].Reasons = reasons(c, candidates[0])
		} else if len(candidates) > 1 {
			senses[i].Reasons = reasons(c, candidates[1])
		}
	}
	return senses
}

// reasons returns the sources that most favour a candidate over a rival.
func reasons(c, rival smem.Candidate) []Reason {
	const most = 8
	bySource := map[string]Reason{}
	for _, s := range c.Sources {
		bySource[s.Name] = Reason{s.Name, s.Spread, s.Spread}
	}
	for _, s := range rival.Sources {
		own := bySource[s.Name].Spread
		bySource[s.Name] = Reason{s.Name, own, own - s.Spread}
	}
	all := slices.AppendSeq([]Reason{}, maps.Values(bySource))
	all = slices.DeleteFunc(all, func(r Reason) bool { return r.Lead <= 0 })
	slices.SortFunc(all, func(a, b Reason) int { return cmp.Or(cmp.Compare(b.Lead, a.Lead), cmp.Compare(a.Source, b.Source)) })
	return slices.Clone(all[:min(len(all), most)])
}
