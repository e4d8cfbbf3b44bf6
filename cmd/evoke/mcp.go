package main

import (
	"io"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/mcp"
)

func init() { register(mcpCommand) }

func mcpCommand() *cobra.Command {
	config := mcp.Config{Version: versionText()}
	cmd := &cobra.Command{
		Use:   "mcp STORE",
		Short: "Give a language model a memory, over the Model Context Protocol",
		Long: `Offer the tools remember, relate, recall, focus, explain and forget to an MCP
client, on standard input and output. Put this command in the client's
configuration.

STORE is a file, which is made if need be, or a postgres:// URL. Any number of
evoke mcp processes may use one STORE at once.`,
		Example: `  evoke mcp memory.db
  evoke mcp memory.db --import memory.jsonl`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if config.Store = args[0]; isTerminal(cmd.OutOrStdout()) {
				notef(cmd, "waiting for an MCP client on standard input; Ctrl-C stops")
			}
			return mcp.Serve(cmd.Context(), config, &sdk.IOTransport{Reader: io.NopCloser(cmd.InOrStdin()), Writer: keptOpen{cmd.OutOrStdout()}})
		},
	}
	cmd.Flags().StringVar(&config.Import, "import", "", "if the store is new, fill it from `FILE`, such as that of MCP's reference memory server")
	return cmd
}

// keptOpen is a writer that its user cannot close.
type keptOpen struct{ io.Writer }

func (keptOpen) Close() error { return nil }
