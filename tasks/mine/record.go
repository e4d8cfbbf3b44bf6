package mine

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"math"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// Recorder writes what an agent does as a log that [ReadEvents] reads. Its time is
// the number of decisions.
//
// A selected operator is an event with its name, whose roles are its other
// attributes. An element of working memory is a reading if its value is a constant,
// and otherwise a relation that is added and removed. Proposals are left out. An
// instance of a long-term node has that node's name.
type Recorder struct {
	agent *agent.Agent
	out   *bufio.Writer
	json  *json.Encoder
	err   error

	// An operator's attributes may come before its proposal, so changes wait for the
	// next decision.
	pending   []change
	operators map[wm.Value]bool
	names     map[wm.Value]string // of instances, which may be gone when they are written
}

type change struct {
	wm.Change
	time uint64
}

// Record starts to record an agent. Call [Recorder.Flush] when it has run.
func Record(a *agent.Agent, w io.Writer) *Recorder {
	r := &Recorder{agent: a, out: bufio.NewWriter(w), operators: map[wm.Value]bool{}, names: map[wm.Value]string{}}
	r.json = json.NewEncoder(r.out)
	r.json.SetEscapeHTML(false)
	a.Attach(agent.Hooks{Changed: r.changed, Decided: r.decided})
	return r
}

// Flush writes all that is waiting, and returns the first failure of any write.
func (r *Recorder) Flush() error {
	r.writeChanges()
	return cmp.Or(r.err, r.out.Flush())
}

var operatorWord, nameWord = wm.String("operator"), wm.String("name")

func (r *Recorder) changed(c wm.Change) {
	if c.Attr == operatorWord && c.Value.IsIdentifier() && c.Acceptable {
		r.operators[c.Value] = true
	}
	if c.Added {
		r.noteInstance(c.ID)
		r.noteInstance(c.Value)
	}
	r.pending = append(r.pending, change{c, r.agent.Result().Decisions})
}

func (r *Recorder) noteInstance(v wm.Value) {
	if !v.IsIdentifier() || r.names[v] != "" || r.agent.Node(v) == graph.None {
		return
	}
	r.err = cmp.Or(r.err, r.agent.Memory().View(func(g *graph.Snapshot) error {
		r.names[v] = format.Label(g, r.agent.Node(v))
		return nil
	}))
}

type operatorRecord struct {
	Time      uint64            `json:"time"`
	Event     string            `json:"event"`
	Args      map[string]values `json:"args,omitempty"`
	Constants map[string]values `json:"constants,omitempty"`
}

type changeRecord struct {
	Time   uint64   `json:"time"`
	Event  string   `json:"event"`
	Args   []string `json:"args"`
	Value  values   `json:"value,omitempty"`
	Change string   `json:"change"`
}

func (r *Recorder) decided(d decision.Decision) {
	r.writeChanges()
	if d.Operator.IsZero() {
		return
	}
	record := operatorRecord{d.Number, "operator", map[string]values{}, map[string]values{}}
	if !d.Name.IsZero() {
		record.Event = cmp.Or(d.Name.String(), record.Event)
	}
	for _, f := range r.agent.Engine().AppendFields(nil, d.Operator) {
		if role := f.Attr.String(); f.Value.IsIdentifier() {
			record.Args[role] = append(record.Args[role], wm.String(r.nameOf(f.Value)))
		} else if f.Attr != nameWord {
			record.Constants[role] = append(record.Constants[role], f.Value)
		}
	}
	r.err = cmp.Or(r.err, r.json.Encode(record))
}

func (r *Recorder) nameOf(id wm.Value) string { return cmp.Or(r.names[id], id.String()) }

func (r *Recorder) writeChanges() {
	for _, c := range r.pending {
		if r.operators[c.ID] || c.Attr == operatorWord && r.operators[c.Value] {
			continue
		}
		record := changeRecord{Time: c.time, Event: cmp.Or(c.Attr.String(), `""`), Args: []string{r.nameOf(c.ID)}, Change: Removed.String()}
		if c.Added {
			record.Change = Added.String()
		}
		if c.Value.IsIdentifier() {
			record.Args = append(record.Args, r.nameOf(c.Value))
		} else {
			record.Value = values{c.Value}
		}
		r.err = cmp.Or(r.err, r.json.Encode(record))
	}
	r.pending = r.pending[:0]
	engine := r.agent.Engine()
	maps.DeleteFunc(r.operators, func(id wm.Value, _ bool) bool { return !engine.Exists(id) })
	maps.DeleteFunc(r.names, func(id wm.Value, _ string) bool { return !engine.Exists(id) })
}

// values is the constants of one attribute. One alone is written without brackets.
type values []wm.Value

func (all values) MarshalJSON() ([]byte, error) {
	texts := make([]json.RawMessage, len(all))
	for i, v := range all {
		switch x, isNumber := v.Number(); {
		case !isNumber || math.IsNaN(x) || math.IsInf(x, 0):
			texts[i], _ = json.Marshal(v.String()) // A string cannot fail.
		case v.Kind() == wm.FloatKind:
			texts[i] = json.RawMessage(graph.Float(x).String())
		default:
			texts[i] = json.RawMessage(v.String())
		}
	}
	if len(texts) == 1 {
		return texts[0], nil
	}
	return json.Marshal(texts)
}
