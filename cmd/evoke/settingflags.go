package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/smem"
)

// settingFlags changes a memory's settings: any of them through --set, and the
// common ones through flags of their own.
type settingFlags struct{ assignments []string }

// settingFlag is a flag that stands for --set KEY=...
type settingFlag struct {
	all *settingFlags
	key settings.Key
}

func (f settingFlag) Set(text string) error { return f.all.add(f.key.Name + "=" + text) }

func (f settingFlag) String() string { return f.key.Value }

func (f settingFlag) Type() string {
	switch f.key.Kind {
	case settings.OnOff:
		return "bool"
	case settings.Number, settings.Whole:
		return "N"
	}
	return "name"
}

// addSettingFlags adds --set, and for each key a flag named by its last part.
// The command's defaults may differ from the memory's.
func addSettingFlags(cmd *cobra.Command, defaults smem.Settings, keys ...string) *settingFlags {
	s := &settingFlags{}
	cmd.Flags().Func("set", "change a memory setting: `KEY=VALUE`", s.add)
	for _, key := range settings.Changed(smem.DefaultSettings(), defaults) {
		s.assignments = append(s.assignments, key.Name+"="+key.Value)
	}
	for _, key := range settings.All(defaults) {
		if slices.Contains(keys, key.Name) {
			flag := cmd.Flags().VarPF(settingFlag{s, key}, key.Name[strings.LastIndexByte(key.Name, '.')+1:], "", key.Doc)
			if key.Kind == settings.OnOff {
				flag.NoOptDefVal = "true"
			}
		}
	}
	return s
}

func (s *settingFlags) add(assignment string) error {
	s.assignments = append(s.assignments, assignment)
	return nil
}

// apply returns base with the flags' changes.
func (s *settingFlags) apply(base smem.Settings) (smem.Settings, error) {
	for _, assignment := range s.assignments {
		if err := settings.Assign(&base, assignment); err != nil {
			return base, usageError{err}
		}
	}
	return base, nil
}
