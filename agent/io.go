package agent

import (
	"slices"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/program"
	"github.com/evoke/evoke/wm"
)

type ioState struct {
	frames  []program.Frame  // still to show
	shown   []decision.Field // of the frame on the input link
	started bool
	more    bool // a hook may yet give input

	outputVersion, outputTime uint64 // as last reported
	fields                    []decision.Field
}

func (a *Agent) loadFrames() error {
	if a.io.frames = a.program.Input; len(a.options.input) == 0 {
		return nil
	}
	a.io.frames = nil
	for _, text := range a.options.input {
		frame, err := program.ParseFrame(text)
		if err != nil {
			return err
		}
		a.io.frames = append(a.io.frames, frame)
	}
	return nil
}

// QueueInput adds a frame, written as for [WithInput], after those that the
// input link has still to show. Reset forgets it.
func (a *Agent) QueueInput(frame string) error {
	f, err := program.ParseFrame(frame)
	if err == nil {
		a.io.frames = append(slices.Clip(a.io.frames), f) // The program's own frames are shared.
	}
	return err
}

// SetInput makes values the values of attr on the input link; with none, it
// removes attr. A value that is there already stays the same element, so rules
// do not fire for it again. For structured input, use the Engine's NewObject
// and Add.
func (a *Agent) SetInput(attr wm.Value, values ...wm.Value) {
	if attr.IsZero() {
		return
	}
	link := a.engine.InputLink()
	a.engine.Remove(link, attr, wm.Value{})
	for _, v := range values {
		a.engine.Add(link, attr, v)
	}
}

func (a *Agent) input() {
	if len(a.io.frames) > 0 && (!a.io.started || a.engine.Status().Idle) {
		a.nextFrame()
	}
	a.io.started, a.io.more = true, false
	for i := range a.hooks {
		if input := a.hooks[i].Input; input != nil && input() {
			a.io.more = true
		}
	}
}

// nextFrame replaces the frame on the input link with the next one.
func (a *Agent) nextFrame() {
	link := a.engine.InputLink()
	for _, f := range a.io.shown {
		a.engine.Remove(link, f.Attr, f.Value)
	}
	a.io.shown = a.show(link, a.io.frames[0])
	a.io.frames = a.io.frames[1:]
}

func (a *Agent) show(id wm.Value, frame program.Frame) []decision.Field {
	fields := make([]decision.Field, len(frame))
	for i, el := range frame {
		f := &fields[i]
		if f.Attr, f.Value = decision.Constant(el.Attr), decision.Constant(el.Value); el.Object {
			f.Value = a.engine.NewObject((f.Attr.String() + "i")[0], id, 0)
		}
		a.engine.Add(id, f.Attr, f.Value)
		a.show(f.Value, el.Children)
	}
	return fields
}

func (a *Agent) output() {
	a.deliver()
	for level := a.engine.Depth(); level > 0; level = min(level-1, a.engine.Depth()) {
		a.serve(a.link(level))
	}
	a.fail(a.session.Cycle())
}

// deliver tells the hooks of what is new on the output link.
func (a *Agent) deliver() {
	link := a.engine.OutputLink()
	version := a.engine.Version(link)
	if version == a.io.outputVersion || !slices.ContainsFunc(a.hooks, func(h Hooks) bool { return h.Output != nil }) {
		return
	}
	a.io.outputVersion = version
	a.io.fields = a.engine.AppendFields(a.io.fields[:0], link)
	for _, f := range a.io.fields {
		if f.Time <= a.io.outputTime {
			continue
		}
		a.io.outputTime = f.Time
		for i := range a.hooks {
			if output := a.hooks[i].Output; output != nil {
				output(f.Attr, f.Value)
			}
		}
	}
}
