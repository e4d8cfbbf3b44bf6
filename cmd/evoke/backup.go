package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/smem"
)

func init() { register(backupCommand) }

func backupCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "backup STORE COPY",
		Short: "Copy a store, with its accesses and associations",
		Long: `Copy all that a store holds to a new one, without its unused room. Each may be a
file or a postgres:// URL, so this also restores a backup, and moves a memory to
or from a database. It never overwrites.`,
		Example: `  evoke backup facts.db facts-monday.db
  evoke backup postgres://localhost/memory facts.db`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := workOnStore(cmd, args[0], "copying", smem.ReadOnly(), func(mem *smem.Memory) error {
				return mem.Backup(cmd.Context(), args[1])
			})
			if err != nil {
				return err
			}
			result.Store = store.Name(args[1])
			return report(cmd, result, func(w io.Writer) error {
				_, err := fmt.Fprintf(w, "copied %d nodes and %d links to %s\n", result.Nodes, result.Links, result.Store)
				return err
			})
		},
	}
}
