package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/smem"
)

func init() { register(verifyCommand) }

func verifyCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "verify STORE",
		Short: "Check a store for damage",
		Long: `Read all of a store, and check its pages, its checksums, and that its links and
indexes agree. It changes nothing. The exit status is 1 if it is damaged.`,
		Example: `  evoke verify facts.db`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := workOnStore(cmd, args[0], "verifying", smem.ReadOnly(), func(mem *smem.Memory) error {
				return mem.Verify(cmd.Context())
			})
			if err != nil {
				return err
			}
			return report(cmd, result, func(w io.Writer) error {
				_, err := fmt.Fprintf(w, "%s is sound: %d nodes, %d links\n", result.Store, result.Nodes, result.Links)
				return err
			})
		},
	}
}
