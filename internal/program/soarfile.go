package program

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format/soarsrc"
	"github.com/evoke/evoke/internal/program/soar"
	"github.com/evoke/evoke/internal/settings"
)

func (l *loader) soarFile(path string, text []byte) {
	src, err := soar.Read(path, text, l.open, l.custom)
	l.mistakes.Add(err)
	l.Rules, l.Warnings = append(l.Rules, src.Rules...), append(l.Warnings, src.Warnings...)
	last := map[string]soarsrc.Setting{}
	for _, s := range src.Settings {
		if err := l.soarSetting(s); err != nil {
			l.mistakes.Addf(s.Pos, "%s: %w", s.Name, err)
		}
		last[s.Name] = s
	}
	if db := last["smem path"]; db.Value != "" && last["smem database"].Value == "file" && last["smem append"].Value != "off" {
		l.soarDatabase(db)
	}
	if src.Facts.Weighted() || l.Memory.Soar.LinkUpdating {
		l.Memory.Traversal.Weighted = true
	}
	_, err = src.Facts.MoveTo(&l.facts)
	l.mistakes.Add(err)
}

// soarDatabase reads the facts of the SQLite file that Soar would open.
func (l *loader) soarDatabase(db soarsrc.Setting) {
	l.Warnings.Addf(db.Pos, "%s is only read: what the agent stores is not saved in it", db.Value)
	if _, err := os.Stat(db.Value); l.fsys != nil || !errors.Is(err, fs.ErrNotExist) {
		l.knowledgeFile(db.Value, db.Pos)
	}
}

// soarKeys gives Evoke's keys for each of Soar's settings whose value carries
// over. Those with none tune Soar's database or timers, or are read elsewhere.
var soarKeys = map[string][]string{
	"smem activation-mode":                {"memory.activation"},
	"smem activate-on-query":              {"memory.access-on-query"},
	"smem base-decay":                     {"memory.decay"},
	"smem base-inhibition":                {"memory.inhibition"},
	"smem base-update-policy":             {"memory.soar.update-policy"},
	"smem base-incremental-threshes":      {"memory.soar.update-ages"},
	"smem base-unused-age-offset":         {"memory.soar.unused-age"},
	"smem spreading":                      {"memory.spreading"},
	"smem spreading-limit":                {"memory.spreading.limit"},
	"smem spreading-depth-limit":          {"memory.spreading.depth"},
	"smem spreading-baseline":             {"memory.spreading.baseline", "memory.spreading.threshold"},
	"smem spreading-continue-probability": {"memory.spreading.decay"},
	"smem spreading-loop-avoidance":       {"memory.spreading.avoid-loops"},
	"smem spreading-direction":            {"memory.spreading.direction"},
	"smem spreading-edge-updating":        {"memory.soar.link-updating"},
	"smem spreading-edge-update-factor":   {"memory.soar.link-update-factor"},
	"smem spreading-wma-source":           {"memory.spreading.strength"},

	"soar max-elaborations": {"agent.max-elaborations"}, "soar max-goal-depth": {"agent.max-depth"},
	"soar wait-snc": {"agent.wait"}, "decide srand": {"agent.seed"},
	"decide indifferent-selection": {"agent.selection"}, "decide numeric-indifferent-mode": {"agent.average"},
	"decide epsilon": {"agent.epsilon"}, "decide temperature": {"agent.temperature"},

	"wma activation": {"agent.activation"}, "wma decay-rate": {"agent.activation.decay"},
	"wma decay-thresh": {"agent.activation.threshold"}, "wma petrov-approx": {"agent.activation.petrov"},
	"wma forgetting": {"agent.activation.forget"}, "wma forget-wme": {"agent.activation.forget"},

	"smem learning": nil, "smem database": nil, "smem path": nil, "smem append": nil, "smem lazy-commit": nil,
	"smem page-size": nil, "smem cache-size": nil, "smem optimization": nil, "smem thresh": nil, "smem timers": nil,
	"smem merge": nil, "smem mirroring": nil, "smem activate-on-add": nil,
	"wma timers": nil, "wma max-pow-cache": nil, "wma fake-forgetting": nil,
}

// soarForgetting is Soar's two settings that make Evoke's one.
type soarForgetting struct{ on, longTerm bool }

func (l *loader) soarSetting(s soarsrc.Setting) error {
	keys, ok := soarKeys[s.Name]
	if name, isMemory := strings.CutPrefix(s.Name, "smem "); !ok && isMemory {
		// Evoke's own keys serve for the settings that Soar lacks.
		if _, ok = settings.Find(settings.All(l.Memory), name); ok {
			keys = []string{"memory." + name}
		}
	}
	if !ok {
		return fmt.Errorf("unknown setting%s", diag.DidYouMean(s.Name, maps.Keys(soarKeys)))
	}
	if s.Value == "on" && slices.Contains([]string{"smem mirroring", "smem activate-on-add", "wma fake-forgetting"}, s.Name) {
		l.Warnings.Addf(s.Pos, "%s is ignored", s.Name)
	}
	value := l.translate(s)
	for _, key := range keys {
		var err error
		if section, name, _ := strings.Cut(key, "."); section == "memory" {
			err = settings.Set(&l.Memory, name, value)
		} else {
			err = settings.SetAgent(&l.Agent, name, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// translate returns a setting's value as Evoke spells it.
func (l *loader) translate(s soarsrc.Setting) string {
	switch s.Name + " " + s.Value {
	case "smem spreading-wma-source on":
		return "working-memory"
	case "smem spreading-wma-source off":
		return "given"
	case "decide indifferent-selection random-uniform":
		l.Agent.Epsilon = 1
		return "epsilon-greedy"
	case "wma forget-wme all", "wma forget-wme lti":
		l.forgetting.longTerm = s.Value == "lti"
		return l.forgetting.String()
	case "wma forgetting on", "wma forgetting off", "wma forgetting naive", "wma forgetting bsearch":
		l.forgetting.on = s.Value != "off"
		return l.forgetting.String()
	}
	switch s.Name {
	case "decide numeric-indifferent-mode":
		return strconv.FormatBool(s.Value == "average")
	case "wma decay-thresh":
		return "-" + strings.TrimPrefix(s.Value, "-")
	case "smem base-incremental-threshes": // Each adds an age to those set.
		ages, _ := settings.Find(settings.All(l.Memory), "soar.update-ages")
		return strings.TrimPrefix(ages.Value+","+s.Value, ",")
	}
	return s.Value
}

func (f soarForgetting) String() string {
	switch {
	case !f.on:
		return "none"
	case f.longTerm:
		return "long-term"
	}
	return "all"
}
