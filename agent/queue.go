package agent

import (
	"slices"

	"github.com/evoke/evoke/internal/program"
)

// QueueInput adds a frame, written as for [WithInput], after those that the
// input link has still to show. Reset forgets it.
func (a *Agent) QueueInput(frame string) error {
	f, err := program.ParseFrame(frame)
	if err == nil {
		a.io.frames = append(slices.Clip(a.io.frames), f) // The program's own frames are shared.
	}
	return err
}
