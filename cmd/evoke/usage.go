package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// wordUsage has cmd and those under it word mistakes on the command line for
// people: the library counts "arg(s)", and quotes Go's parsers.
func wordUsage(cmd *cobra.Command) {
	cmd.SetFlagErrorFunc(wordFlagError)
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error { return wordArgsError(cmd, args, check(cmd, args)) }
	}
	for _, sub := range cmd.Commands() {
		wordUsage(sub)
	}
}

// checkHelpTopics makes help for an unknown command wrong usage.
func checkHelpTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Example = "  evoke help wsd tag"
		help.Args = func(_ *cobra.Command, args []string) error {
			_, _, err := root.Find(args)
			return err
		}
	}
}

func wordArgsError(cmd *cobra.Command, args []string, err error) error {
	if err == nil || !strings.Contains(err.Error(), "arg(s)") {
		return err
	}
	_, takes, _ := strings.Cut(cmd.Use, " ")
	if len(args) == 0 {
		return fmt.Errorf("%s needs %s", cmd.Name(), takes)
	}
	return fmt.Errorf("%s takes %s, but was given %s", cmd.Name(), takes, strings.Trim(fmt.Sprintf("%q", args), "[]"))
}

func wordFlagError(_ *cobra.Command, err error) error {
	var invalid *pflag.InvalidValueError
	if !errors.As(err, &invalid) || !errors.Is(err, strconv.ErrSyntax) {
		return err
	}
	flag := invalid.GetFlag()
	want, ok := map[string]string{
		"int": "a whole number", "int64": "a whole number", "uint": "a whole number, 0 or more", "uint64": "a whole number, 0 or more",
		"float64": "a number", "bool": "true or false",
	}[flag.Value.Type()]
	if !ok {
		return err
	}
	return fmt.Errorf("--%s must be %s, not %q", flag.Name, want, invalid.GetValue())
}
