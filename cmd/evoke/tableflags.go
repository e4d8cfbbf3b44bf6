package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/textio"
)

// tableFlags gives each setting of recommend, activate or connect a flag. They
// are applied after any file of settings.
type tableFlags struct {
	settingFlags
	file string
}

// addTableFlags adds a flag for each key, and shows its value as the default.
func addTableFlags(cmd *cobra.Command, keys []settings.Key) *tableFlags {
	q := &tableFlags{}
	for _, key := range keys {
		switch key.Kind {
		case settings.Relations:
			key.Doc += " (`RELATION=N`,...)"
		case settings.Texts:
			key.Doc, key.Value = key.Doc+" (`NAME`,...)", ""
		}
		flag := cmd.Flags().VarPF(settingFlag{&q.settingFlags, key}, key.Name, "", key.Doc)
		if key.Kind == settings.OnOff {
			flag.NoOptDefVal = "true"
		}
	}
	return q
}

func (q *tableFlags) addFile(cmd *cobra.Command) *tableFlags {
	cmd.Flags().StringVarP(&q.file, "settings", "s", "", "a YAML `FILE` of settings, whose keys are these flags' names")
	return q
}

// readFile gives read the file of settings, if there is one.
func (q *tableFlags) readFile(read func(file string, data []byte) error) error {
	if q.file == "" {
		return nil
	}
	text, err := textio.ReadFile(q.file)
	if err != nil {
		return err
	}
	return read(q.file, text)
}

// set applies the flags. Those of a list add up.
func (q *tableFlags) set(table settings.Table) error {
	lists := map[string][]string{}
	for _, assignment := range q.assignments {
		name, text, _ := strings.Cut(assignment, "=")
		if key, _ := settings.Find(table.Keys, name); key.Kind == settings.Texts || key.Kind == settings.Relations {
			items, err := listItems(key, text)
			if err != nil {
				return err
			}
			lists[name] = append(lists[name], items...)
			text = settings.JoinList(lists[name])
		}
		if err := table.Set(name, text); err != nil {
			return usagef("--%w", err)
		}
	}
	return nil
}

func listItems(key settings.Key, text string) (items []string, err error) {
	given, err := settings.SplitList(text)
	if err != nil {
		return nil, usagef("--%s: %q is not a list with commas; put a name that has commas or quotes in double quotes", key.Name, text)
	}
	if key.Kind == settings.Texts {
		return given, nil
	}
	for _, item := range given {
		i := strings.LastIndexByte(item, '=')
		if i < 0 {
			return nil, usagef("--%s: want RELATION=WEIGHT, not %q", key.Name, item)
		}
		items = append(items, item[:i], item[i+1:])
	}
	return items, nil
}

// writeResult is writeFile for text that is ready.
func writeResult(path string, data []byte) error {
	return writeFile(path, func(w io.Writer) error { _, err := w.Write(data); return err })
}

// arrow shows a link of a path, between its two nodes.
func arrow(relation string, backward bool) string {
	if backward {
		return " <-" + shown(source.LocalName(relation)) + "- "
	}
	return " -" + shown(source.LocalName(relation)) + "-> "
}
