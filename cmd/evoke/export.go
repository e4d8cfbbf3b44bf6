package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
)

func init() { register(exportCommand) }

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export SOURCE",
		Short: "Write a memory's facts as YAML, Soar text, N-Triples or DOT",
		Long:  "Write a memory's facts on standard output." + sourceHelp,
		Example: `  evoke export facts.db > facts.yaml
  evoke export /usr/share/wordnet --format soar > wordnet.soar
  evoke export links.csv --format dot | dot -Tsvg > links.svg`,
		Args: cobra.ExactArgs(1),
	}
	from := addSourceFlags(cmd)
	from.whole = true
	format := facts.YAML
	cmd.Flags().Var(textFlag{&format}, "format", "yaml, soar, ntriples or dot")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !format.Writable() {
			return usagef("the format %v cannot be written; choose yaml, soar, ntriples or dot", format)
		}
		return from.with(cmd, args[0], func(mem *smem.Memory) error {
			if !flagIsOn(cmd, jsonFlag) {
				return facts.Export(cmd.Context(), cmd.OutOrStdout(), mem, format)
			}
			var text strings.Builder
			if err := facts.Export(cmd.Context(), &text, mem, format); err != nil {
				return err
			}
			return report(cmd, map[string]string{"format": format.String(), "text": text.String()}, nil)
		})
	}
	return cmd
}
