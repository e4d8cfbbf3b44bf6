// Command evoke runs agents, word-sense simulations and queries over a
// semantic memory. Each subcommand has a file here that reads flags and prints
// results; the work is done by the packages that it calls.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit statuses.
const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

// commands holds the constructor of each subcommand.
var commands []func() *cobra.Command

// register adds a subcommand. Each command's file calls it from init.
func register(command func() *cobra.Command) { commands = append(commands, command) }

// usageError is a mistake on the command line that only a command's own code
// can find.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() { os.Exit(mainStatus()) }

func mainStatus() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second Ctrl-C ends the process at once.
	return execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "evoke",
		Short:         "A fast semantic memory for cognitive agents",
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().Bool(jsonFlag, false, "print one JSON document on standard output")
	root.PersistentFlags().BoolP(quietFlag, "q", false, "show no progress or notes on standard error")
	for _, command := range commands {
		root.AddCommand(command())
	}
	wordUsage(root)
	checkHelpTopics(root)
	return root
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	noteStart(root, &started)

	cmd, err := root.ExecuteContextC(ctx)
	switch err = withoutPasswords(err, args); {
	case err == nil:
		return exitDone
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "evoke: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitUsage
	case ctx.Err() != nil && errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "evoke: interrupted")
	default:
		fmt.Fprintf(stderr, "evoke: %v\n", err)
	}
	return exitFailed
}

// noteStart sets *started when a command's own code begins. Any error before
// that is about flags or arguments.
func noteStart(cmd *cobra.Command, started *bool) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		noteStart(sub, started)
	}
}
