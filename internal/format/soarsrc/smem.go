package soarsrc

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/diag"
)

// Setting is one assignment, under Soar's own name for it.
type Setting struct {
	Pos diag.Pos
	// Name is a command and its parameter, as in "smem base-decay",
	// "wma decay-rate", "soar wait-snc" or "decide epsilon".
	Name  string
	Value string
}

// Set records the setting that c makes.
func (r *Script) Set(c Command, name, value string) {
	r.Settings = append(r.Settings, Setting{c.Where(), strings.Clone(name), strings.Clone(value)})
}

// UnknownWord records that word i of c is none of those known.
func (r *Script) UnknownWord(c Command, i int, known ...string) {
	word := c.Word(i)
	r.Mistakes.Addf(c[i].Where(), "%s has no %q%s", c[:i], word, diag.DidYouMean(strings.TrimLeft(word, "-"), slices.Values(known)))
}

var smemOptions = Options{
	"add": 'a', "backup": 'b', "clear": 'c', "disable": 'd', "off": 0, "enable": 'e', "on": 0, "get": 'g',
	"history": 'h', "init": 'i', "precalculate": 'P', "print": 'p', "query": 'q', "remove": 'r', "set": 's',
	"stats": 'S', "timers": 't', "viz": 'v', "export": 'x', "?": 0,
}

var smemShowing = []string{"backup", "get", "history", "print", "query", "stats", "timers", "viz", "export", "?"}

func (r *Script) smem(c Command) {
	switch option := smemOptions.Name(c.Word(1)); {
	case option == "add":
		if r.Needs(c, 3, "smem --add {facts}, with the { on this line") {
			r.Mistakes.Add(r.Facts.parse(c[2], &r.Warnings))
		}
	case option == "clear":
		r.Facts = Facts{}
	case option == "remove":
		r.Mistakes.Addf(c.Where(), "smem --remove is not supported; leave the fact out of smem --add")
	case option == "set":
		if r.Needs(c, 4, "smem --set NAME VALUE") {
			r.setMemory(c, c.Word(2), c.Word(3))
		}
	case option == "enable" || option == "on":
		r.Set(c, "smem learning", "on")
	case option == "disable" || option == "off":
		r.Set(c, "smem learning", "off")
	case option != "" || len(c) == 1:
	case len(c) == 3 && !strings.HasPrefix(c.Word(1), "-"):
		r.setMemory(c, c.Word(1), c.Word(2))
	default:
		r.UnknownWord(c, 1, slices.Collect(maps.Keys(smemOptions))...)
	}
}

func (r *Script) setMemory(c Command, name, value string) {
	switch name {
	case "path":
		r.Set(c, "smem path", r.resolve(value))
	case "initial-variable-id":
		first, err := strconv.ParseInt(value, 10, 64)
		if err != nil || first < 1 || first > maxNumber {
			r.Mistakes.Addf(c.Where(), "initial-variable-id must be a whole number from 1, not %q", value)
			return
		}
		r.Facts.counter = first - 1
	default:
		r.Set(c, "smem "+name, value)
	}
}
