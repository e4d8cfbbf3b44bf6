package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/smem"
)

func init() { register(precalculateCommand) }

func precalculateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "precalculate STORE",
		Short: "Keep the traversal from every node in a store",
		Long: `Spread from every node, and keep the results in the store. Queries with the same
spreading settings then read one row for each node of their context, where they
would walk the graph. After the facts change they are no longer used; run this
again.`,
		Example: `  evoke precalculate wordnet.db
  evoke precalculate facts.db --limit 1000 --direction both`,
		Args: cobra.ExactArgs(1),
	}
	changes := addTraversalFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		result, err := workOnStore(cmd, args[0], "spreading", smem.MustExist(), func(mem *smem.Memory) error {
			settings, err := changes.apply(mem.Settings())
			if err != nil {
				return err
			}
			if err := mem.Configure(settings); err != nil {
				return err
			}
			return mem.SaveTraversals(cmd.Context())
		})
		if err != nil {
			return err
		}
		return report(cmd, result, func(w io.Writer) error {
			_, err := fmt.Fprintf(w, "kept the traversals from %d nodes\n", result.Nodes)
			return err
		})
	}
	return cmd
}
