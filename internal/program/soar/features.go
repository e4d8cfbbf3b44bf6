package soar

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/format/soarsrc"
)

// ErrOutOfScope is wrapped by the mistake of a file that needs a part of Soar
// that Evoke does not have.
var ErrOutOfScope = errors.New("which Evoke does not have")

type feature string

const (
	chunking      feature = "chunking"
	reinforcement feature = "reinforcement learning"
	episodic      feature = "episodic memory"
	spatial       feature = "the Spatial Visual System (SVS)"
	tcl           feature = "Tcl"
)

func outOfScope(what string, f feature) error {
	return fmt.Errorf("%q needs %s, %w", what, f, ErrOutOfScope)
}

// use is the command that last turned a feature on.
type use struct {
	soarsrc.Command
	// flagged says that chunking is on only in states that a rule marks.
	flagged bool
}

// turn notes a switch. Only how the source leaves it counts, so a file may
// source an agent and then turn its learning off.
func (r *reader) turn(f feature, on bool, c soarsrc.Command) {
	if delete(r.features, f); on {
		r.features[f] = use{Command: c}
	}
}

func (r *reader) checkFeatures(rules []*rule.Rule) {
	for f, u := range r.features {
		if !u.flagged || slices.ContainsFunc(rules, forcesLearning) {
			r.Mistakes.Addf(u.Where(), "%w", outOfScope(u.String(), f))
		}
	}
}

func forcesLearning(r *rule.Rule) bool {
	return slices.ContainsFunc(r.Actions, func(a rule.Action) bool { return a.Call != nil && a.Call.Name == "force-learn" })
}

var chunkOptions = soarsrc.Options{
	"enable": 'e', "enabled": 0, "on": 0, "always": 0, "all": 0, "except": 'E', "all-except": 0, "unflagged": 0,
	"disable": 'd', "disabled": 0, "off": 0, "never": 0, "none": 0, "only": 'o', "flagged": 0,
}

// chunk runs chunk and its older form, learn. Their other parameters matter
// only while chunking is on.
func (r *reader) chunk(c soarsrc.Command) {
	for i := 1; i < len(c); i++ {
		word := c.Word(i)
		if i > 1 && !strings.HasPrefix(word, "-") && c.Word(1) != "learn" {
			return // a parameter's value
		}
		switch chunkOptions.Name(word) {
		case "":
		case "disable", "disabled", "off", "never", "none":
			r.turn(chunking, false, c)
		case "only", "flagged":
			r.features[chunking] = use{c, true}
		default:
			r.turn(chunking, true, c)
		}
	}
}

var moduleOptions = soarsrc.Options{"enable": 'e', "on": 0, "disable": 'd', "off": 0, "set": 's', "stats": 'S'}

// module runs epmem, rl or svs, of which only the main switch matters.
func (r *reader) module(f feature, c soarsrc.Command) {
	switch option := moduleOptions.Name(c.Word(1)); {
	case option == "set" && c.Word(2) == "learning":
		r.turn(f, r.isOn(c, 3), c)
	case option == "enable" || option == "on":
		r.turn(f, true, c)
	case option == "disable" || option == "off":
		r.turn(f, false, c)
	case f == spatial && len(c) > 1 && !strings.HasPrefix(c.Word(1), "-"):
		r.turn(f, true, c) // It edits the scene.
	}
}

// isOn reads word i as a switch.
func (r *reader) isOn(c soarsrc.Command, i int) bool {
	switch (soarsrc.Options{"on": 0, "enable": 'e', "yes": 0, "off": 0, "disable": 'd', "no": 0}).Name(c.Word(i)) {
	case "on", "enable", "yes":
		return true
	case "":
		r.Mistakes.Addf(c.Where(), "%q must end with on or off", c)
	}
	return false
}
