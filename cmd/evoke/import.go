package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/source"
)

func init() { register(importCommand) }

type importResult struct {
	Nodes    int `json:"nodes"`
	Links    int `json:"links"`
	NewNodes int `json:"new_nodes"`
	NewLinks int `json:"new_links"`
}

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import SOURCE... --into STORE",
		Short: "Add the facts of files to a store",
		Long: `Add the facts of every SOURCE to a store, which is made if there is none. Either
all are added or none is. Nodes of one name are one node, so an import that is
repeated adds nothing.` + sourceHelp,
		Example: `  evoke import /usr/share/wordnet --into wordnet.db
  evoke import people.yaml links.csv.gz --into facts.db`,
		Args: cobra.MinimumNArgs(1),
	}
	from := addSourceFlags(cmd)
	into := cmd.Flags().String("into", "", "the `STORE`: a file, or a postgres:// URL")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *into == "" {
			return usagef("say where the facts go: --into STORE")
		}
		bar := newProgress(cmd, "importing")
		sizes, err := source.Import(cmd.Context(), args, *into, from.options(cmd, bar))
		bar.close()
		if err != nil {
			return err
		}
		after := sizes.After
		r := importResult{after.Nodes, after.Links, after.Nodes - sizes.Before.Nodes, after.Links - sizes.Before.Links}
		return report(cmd, r, func(w io.Writer) error {
			_, err := fmt.Fprintf(w, "nodes  %d (%d new)\nlinks  %d (%d new)\n", r.Nodes, r.NewNodes, r.Links, r.NewLinks)
			return err
		})
	}
	return cmd
}
