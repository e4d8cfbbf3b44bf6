package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/program"
)

func init() { register(newConvertCommand) }

func newConvertCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "convert AGENT",
		Short: "Write a Soar agent as YAML",
		Long: `Write an agent, with all the files that it sources or includes, as one YAML file that behaves
the same. The YAML goes to standard output.`,
		Example: "  evoke convert agent.soar > agent.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := program.Load(args[0])
			if err != nil {
				return err
			}
			for _, warning := range p.Warnings {
				notef(cmd, "warning: %v", warning)
			}
			var text strings.Builder
			if err := p.WriteYAML(cmd.Context(), &text); err != nil {
				return err
			}
			return report(cmd, map[string]string{"yaml": text.String()}, func(w io.Writer) error {
				_, err := io.WriteString(w, text.String())
				return err
			})
		},
	}
}
