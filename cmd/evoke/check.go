package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/program"
	"github.com/evoke/evoke/internal/program/lint"
)

func init() { register(newCheckCommand) }

type checkResult struct {
	Rules    int       `json:"rules"`
	Nodes    int       `json:"nodes"`
	Errors   []finding `json:"errors"`
	Warnings []finding `json:"warnings"`
}

type finding struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
}

func findings(list diag.List) []finding {
	all := []finding{}
	for _, e := range list {
		all = append(all, finding{e.Pos.File, e.Pos.Line, e.Pos.Column, e.Cause.Error()})
	}
	return all
}

func newCheckCommand() *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use:   "check AGENT...",
		Short: "Report the mistakes and likely slips in agents",
		Long: `Load each agent, in YAML or Soar's syntax, and report all its mistakes. If it has none, warn of
likely slips, such as a variable used once or an attribute that is tested but never made.`,
		Example: "  evoke check agent.yaml\n  evoke check --strict configs/*.yaml",
		Args:    cobra.MinimumNArgs(1),
		RunE:    func(cmd *cobra.Command, paths []string) error { return runCheck(cmd, paths, strict) },
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "fail on warnings too")
	return cmd
}

func runCheck(cmd *cobra.Command, paths []string, strict bool) error {
	var result checkResult
	var mistakes, warnings diag.List
	for _, path := range paths {
		p, err := program.Load(path)
		if mistakes.Add(err); err == nil {
			result.Rules += len(p.Rules)
			result.Nodes += p.Knowledge.Size().Nodes
			warnings = append(warnings, lint.Check(p)...)
		}
	}
	result.Errors, result.Warnings = findings(mistakes), findings(warnings)
	err := report(cmd, result, func(w io.Writer) (err error) {
		for _, e := range warnings {
			fmt.Fprintln(w, &diag.Error{Pos: e.Pos, Cause: fmt.Errorf("warning: %w", e.Cause)})
		}
		if len(mistakes) == 0 {
			_, err = fmt.Fprintf(w, "ok: rules %d, nodes %d, warnings %d\n", result.Rules, result.Nodes, len(warnings))
		}
		return err
	})
	switch {
	case len(mistakes) > 0:
		return mistakes
	case strict && len(warnings) > 0:
		return errors.New("there are warnings, and --strict was given")
	}
	return err
}
