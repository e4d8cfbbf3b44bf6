package main

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/configs"
	"github.com/evoke/evoke/internal/diag"
)

func init() { register(exampleCommand) }

func exampleCommand() *cobra.Command {
	names, _ := fs.Glob(configs.FS, "*.yaml") // The pattern is valid.
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".yaml")
	}
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the example agents and settings, or print one",
		Example: `  evoke example
  evoke example wsd > my-wsd.yaml`,
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return report(cmd, map[string][]string{"examples": names}, func(w io.Writer) error {
					_, err := fmt.Fprintln(w, strings.Join(names, "\n"))
					return err
				})
			}
			text, err := configs.FS.ReadFile(strings.TrimSuffix(args[0], ".yaml") + ".yaml")
			if err != nil {
				hint := cmp.Or(diag.DidYouMean(args[0], slices.Values(names)), "; the examples are "+strings.Join(names, ", "))
				return usagef("there is no example %q%s", args[0], hint)
			}
			return report(cmd, map[string]string{"text": string(text)}, func(w io.Writer) error {
				_, err := w.Write(text)
				return err
			})
		},
	}
}
