// Package sweep runs a grid of settings and seeds over one loaded memory, on all
// cores, and keeps a row of results for each run.
package sweep

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem"
)

// Task is what each run does.
type Task uint8

// The tasks.
const (
	RunAgent Task = iota
	WSD
)

var tasks = diag.Enum[Task]{What: "task", Names: []string{"run", "wsd"}}

// MaxRuns is the most runs that a plan may have.
const MaxRuns = 1_000_000

// Plan is a sweep's file. Its paths are relative to the current folder.
type Plan struct {
	Task                  Task
	Agent, Memory, Corpus string
	Documents             int
	Cycles                uint64

	outputs []string // attributes of the output link to record
	axes    []axis
	seeds   []uint64
	plotted string
	// identity is all that a run's result depends on, beside its point in the grid.
	identity string
}

// axis is one setting and the values that it takes.
type axis struct {
	key    string
	values []string
}

// ReadPlan reads a sweep's file, and reports all its mistakes.
func ReadPlan(path string) (*Plan, error) {
	text, err := textio.ReadFile(path)
	if err != nil {
		return nil, err
	}
	root, err := yamldoc.Parse(path, text)
	if root == nil {
		return nil, err
	}
	r := planReader{Plan: &Plan{seeds: []uint64{1}}, folder: filepath.Dir(path)}
	r.Add(err)
	r.Keys(root, "a sweep", "task", "agent", "memory", "corpus", "documents", "cycles", "outputs", "grid", "seeds", "plot")
	r.readTask(root)
	r.readGrid(root)
	if r.plotted = r.measures()[0]; len(r.outputs) > 0 {
		r.plotted = r.outputs[0]
	}
	if n := root.Get("plot"); n != nil {
		if r.plotted = r.Text(n, "plot"); !slices.Contains(r.measures(), r.plotted) {
			r.Addf(n.Pos, "cannot plot %q; the measures are %s", r.plotted, strings.Join(r.measures(), ", "))
		}
	}
	return r.Plan, r.Err()
}

type planReader struct {
	*Plan
	yamldoc.Checker
	folder string
}

func (r *planReader) readTask(root *yamldoc.Node) {
	if n := root.Get("task"); n != nil {
		if err := tasks.Parse([]byte(r.Text(n, "task")), &r.Task); err != nil {
			r.Addf(n.Pos, "%w", err)
		}
	}
	for _, key := range map[Task][]string{RunAgent: {"corpus", "documents"}, WSD: {"cycles", "outputs"}}[r.Task] {
		if n := root.Get(key); n != nil {
			r.Addf(n.Pos, "the task %q has no %q", tasks.Name(r.Task), key)
		}
	}
	r.Agent, r.Memory, r.Corpus = r.path(root, "agent"), r.path(root, "memory"), r.path(root, "corpus")
	r.Documents, r.Cycles = int(r.count(root.Get("documents"), "documents")), r.count(root.Get("cycles"), "cycles")
	for _, n := range root.Get("outputs").List() {
		if name := r.Text(n, "an output"); slices.Contains(r.columns(), name) {
			r.Addf(n.Pos, "there is a column %q already", name)
		} else {
			r.outputs = append(r.outputs, name)
		}
	}
	r.identity += fmt.Sprintln(r.Task, r.Documents, r.Cycles)
	if r.Agent != "" {
		agent, err := textio.ReadFile(r.Agent)
		r.Add(err)
		r.identity += fmt.Sprintf("%x", sha256.Sum256(agent))
	} else if r.Task == RunAgent {
		r.Addf(root.Pos, `a sweep needs an "agent", or "task: wsd"`)
	}
}

// path reads a path that is relative to the plan. A URL, and the word for the
// installed corpus, stay as they are.
func (r *planReader) path(root *yamldoc.Node, key string) string {
	n := root.Get(key)
	if n == nil {
		return ""
	}
	path := r.Text(n, key)
	r.identity += fmt.Sprintf("%s=%q", key, path)
	if filepath.IsAbs(path) || strings.Contains(path, "://") || key == "corpus" && path == "semcor" {
		return path
	}
	return filepath.Join(r.folder, path)
}

func (r *planReader) count(n *yamldoc.Node, what string) uint64 {
	if n == nil {
		return 0
	}
	count := r.Int(n, what)
	if count < 0 {
		r.Want(n, what, "0 or more")
	}
	return uint64(max(0, count))
}

func (r *planReader) readGrid(root *yamldoc.Node) {
	if n := root.Get("seeds"); n != nil {
		r.readSeeds(n)
	}
	runs := len(r.seeds)
	for _, p := range dotted(r.Pairs(root.Get("grid"), "grid")) {
		a := axis{key: p.Key.Text}
		if slices.ContainsFunc(r.axes, func(b axis) bool { return b.key == a.key }) {
			r.Addf(p.Key.Pos, "the grid has %s twice", a.key)
		}
		for _, n := range p.Value.List() {
			value := r.Text(n, "a setting's value")
			cycle, memory := decision.DefaultSettings(), smem.DefaultSettings()
			if err := settings.SetEither(&cycle, &memory, a.key, value); err != nil {
				r.Addf(n.Pos, "%w", err)
			} else if slices.Contains(a.values, value) {
				r.Addf(n.Pos, "%s has the value %s twice", a.key, value)
			}
			a.values = append(a.values, value)
		}
		if len(a.values) == 0 {
			r.Want(p.Value, a.key, "a list of values")
		}
		if runs *= len(a.values); runs > MaxRuns {
			r.Addf(p.Key.Pos, "the sweep has more than %d runs", MaxRuns)
			return
		}
		r.axes = append(r.axes, a)
	}
}

// dotted flattens settings that are nested, as an agent's file may have them.
func dotted(pairs []yamldoc.Pair) (flat []yamldoc.Pair) {
	for _, p := range pairs {
		if len(p.Value.Pairs) == 0 {
			flat = append(flat, p)
		}
		for _, inner := range dotted(p.Value.Pairs) {
			key := *inner.Key
			key.Text = p.Key.Text + "." + key.Text
			flat = append(flat, yamldoc.Pair{Key: &key, Value: inner.Value})
		}
	}
	return flat
}

// readSeeds takes a list, or a number n for the seeds 1 to n.
func (r *planReader) readSeeds(n *yamldoc.Node) {
	r.seeds = nil
	if n.Kind == yamldoc.Sequence {
		for _, item := range n.List() {
			r.seeds = append(r.seeds, r.count(item, "a seed"))
		}
		slices.Sort(r.seeds)
		r.seeds = slices.Compact(r.seeds)
	} else {
		for seed := range min(r.count(n, "seeds"), MaxRuns+1) {
			r.seeds = append(r.seeds, seed+1)
		}
	}
	if len(r.seeds) == 0 || len(r.seeds) > MaxRuns {
		r.Addf(n.Pos, "a sweep needs from 1 to %d seeds", MaxRuns)
	}
}

func (p *Plan) measures() []string {
	if p.Task == WSD {
		return []string{"first_try_percent", "first_try", "words", "queries", "decisions", "run_seconds"}
	}
	return append([]string{"decisions", "queries", "halted", "succeeded", "failed", "run_seconds"}, p.outputs...)
}

func (p *Plan) columns() []string {
	columns := []string{"run"}
	for _, a := range p.axes {
		columns = append(columns, a.key)
	}
	return append(append(columns, "seed"), p.measures()...)
}

// point is one run: a value of each axis, and a seed.
type point struct {
	id     runID
	values []string
	seed   uint64
}

// runID stays the same when a grid gains values or seeds, so it can be resumed.
type runID string

// points lists the runs. The seed changes fastest, and the first axis slowest.
func (p *Plan) points() []point {
	grid := [][]string{nil}
	for _, a := range p.axes {
		var longer [][]string
		for _, values := range grid {
			for _, v := range a.values {
				longer = append(longer, append(slices.Clip(values), v))
			}
		}
		grid = longer
	}
	var points []point
	for _, values := range grid {
		for _, seed := range p.seeds {
			hash := sha256.Sum256(fmt.Appendf(nil, "%q %q %d", p.identity, values, seed))
			points = append(points, point{runID(fmt.Sprintf("r%x", hash[:8])), values, seed})
		}
	}
	return points
}
