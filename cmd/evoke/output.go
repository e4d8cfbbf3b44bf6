package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

const (
	jsonFlag  = "json"
	quietFlag = "quiet"
)

func flagIsOn(cmd *cobra.Command, name string) bool {
	on, err := cmd.Flags().GetBool(name)
	return err == nil && on
}

// report prints a command's result: as JSON with --json, or else by text.
func report[T any](cmd *cobra.Command, result T, text func(w io.Writer) error) error {
	if !flagIsOn(cmd, jsonFlag) {
		return text(cmd.OutOrStdout())
	}
	enc := json.NewEncoder(cmd.OutOrStdout())
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(result)
}

// notef writes a line for the user on standard error, unless --quiet.
func notef(cmd *cobra.Command, format string, args ...any) {
	if !flagIsOn(cmd, quietFlag) {
		fmt.Fprintf(cmd.ErrOrStderr(), format+"\n", args...)
	}
}

// isTerminal reports whether a person is likely to be watching w.
func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// progress is a progress bar on standard error. It shows only on a terminal.
type progress struct{ bar *progressbar.ProgressBar }

func newProgress(cmd *cobra.Command, what string) progress {
	w := cmd.ErrOrStderr()
	if flagIsOn(cmd, quietFlag) || !isTerminal(w) {
		return progress{}
	}
	return progress{progressbar.NewOptions64(1, progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(what),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())}
}

// update shows that done of total are finished.
func (p progress) update(done, total int64) {
	if p.bar == nil || total <= 0 {
		return
	}
	if p.bar.GetMax64() != total {
		p.bar.ChangeMax64(total)
	}
	_ = p.bar.Set64(done) // A bar that cannot be drawn must not fail the work.
}

func (p progress) close() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
