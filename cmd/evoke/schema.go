package main

import (
	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/program"
)

func init() { register(newSchemaCommand) }

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of YAML agents, for editors",
		Long: `Print the JSON Schema of YAML agents. Editors that use the YAML language server complete and
check an agent whose first line is:

  # yaml-language-server: $schema=agent.schema.json`,
		Example: "  evoke schema > agent.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			text, err := program.Schema()
			if err == nil {
				_, err = cmd.OutOrStdout().Write(text)
			}
			return err
		},
	}
}
