package main

import (
	"github.com/spf13/cobra"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/internal/server"
)

// addInspectFlag adds --inspect, whose value is an address, or "" without it.
func addInspectFlag(cmd *cobra.Command) *string {
	address := cmd.Flags().String("inspect", "", "step the agent in a browser, after any --cycles; --inspect=`HOST:PORT` chooses the address")
	cmd.Flags().Lookup("inspect").NoOptDefVal = "127.0.0.1:0"
	return address
}

// inspect is evoke run --inspect.
func inspect(cmd *cobra.Command, flags *agentFlags, path, address string, cycles uint64) error {
	config := serverConfig()
	config.Address, config.Title = address, path
	if err := config.Validate(); err != nil {
		return usageError{err}
	}
	var inspection server.Inspection
	return flags.with(cmd, path, inspection.Options(), func(a *agent.Agent) error {
		s, err := inspection.Server(a, config)
		if err != nil {
			return err
		}
		if _, err := a.RunFor(cmd.Context(), cycles); err != nil {
			return err
		}
		notef(cmd, "open this in a browser; Ctrl-C stops")
		return serve(cmd, s)
	})
}
