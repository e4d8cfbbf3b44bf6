package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/spread"
	"github.com/evoke/evoke/tasks/wsd"
)

func init() { register(wsdCommand) }

// wsdCommands holds the constructor of each subcommand of wsd.
var wsdCommands []func() *cobra.Command

func wsdCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "wsd",
		Short: "Disambiguate a sense-tagged text with an agent that retrieves until it is right",
		Long: `An agent asks its memory for each word's senses until it finds the right one,
which then biases later words of the paragraph. Without --corpus or --wordnet,
it reads a small built-in text.`,
		Example: `  evoke wsd
  evoke wsd --corpus semcor --bias base-level
  evoke wsd --corpus semcor3.0 --documents 10 --agent my-wsd.yaml --csv words.csv`,
		Args: cobra.NoArgs,
	}
	var (
		opts      wsd.Options
		bias      wsd.Bias
		algorithm spread.Algorithm
		csv       string
	)
	corpus, changes, flags := addCorpusFlags(cmd), addSettingFlags(cmd, smem.DefaultSettings()), cmd.Flags()
	flags.StringVar(&opts.Agent, "agent", "", "run the agent in this `FILE`, such as an edited copy of configs/wsd.yaml")
	flags.Var(textFlag{&bias}, "bias", "none, recency, frequency, base-level, or spreading (base level plus spread)")
	flags.Var(textFlag{&algorithm}, "algorithm",
		"naive, change-only, caching, precalculation, query-deferred, ambiguity-only, candidate-only or tuned")
	flags.StringVar(&csv, "csv", "", "write a row for each word to this `FILE`")
	opts.Configure = func(s *smem.Settings) (err error) {
		if flags.Changed("algorithm") {
			s.Algorithm = algorithm
		}
		if flags.Changed("bias") {
			if err := bias.Configure(s); err != nil {
				return err
			}
		}
		*s, err = changes.apply(*s)
		return err
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return corpus.with(cmd, func(lexicon *smem.Memory, text *wsd.Text) error {
			r, err := runWSD(cmd, lexicon, text, opts, csv)
			if err != nil {
				return err
			}
			return report(cmd, r, func(w io.Writer) error {
				if printWSD(w, r); corpus.builtIn() && opts.Agent == "" && bias == wsd.Spreading {
					return printDemo(cmd, w, lexicon, text)
				}
				return nil
			})
		})
	}
	for _, sub := range wsdCommands {
		cmd.AddCommand(sub())
	}
	return cmd
}

func runWSD(cmd *cobra.Command, lexicon *smem.Memory, text *wsd.Text, opts wsd.Options, csv string) (r wsd.Result, err error) {
	bar := newProgress(cmd, "words")
	defer bar.close()
	opts.Progress = bar.update
	if csv == "" {
		return wsd.Run(cmd.Context(), lexicon, text, opts)
	}
	err = writeFile(csv, func(w io.Writer) error {
		var flush func() error
		opts.Word, flush = wsd.WordCSV(w)
		if r, err = wsd.Run(cmd.Context(), lexicon, text, opts); err != nil {
			return err
		}
		return flush()
	})
	return r, err
}

func printWSD(w io.Writer, r wsd.Result) {
	micros := 1e6 / float64(max(1, r.Queries))
	fmt.Fprintf(w, "words      %d (%d skipped)\n", r.Words, r.Skipped)
	fmt.Fprintf(w, "first try  %d (%.2f%%)\n", r.FirstTry, 100*float64(r.FirstTry)/float64(r.Words))
	fmt.Fprintf(w, "queries    %d in %d decisions\n", r.Queries, r.Decisions)
	fmt.Fprintf(w, "time       %.3f s: %.2f µs a query, of which spreading %.2f µs\n", r.RunSeconds, r.RunSeconds*micros, r.SpreadSeconds*micros)
	fmt.Fprintf(w, "digest     %s\n", r.Digest)
}

func printDemo(cmd *cobra.Command, w io.Writer, lexicon *smem.Memory, text *wsd.Text) error {
	changes, err := wsd.Changes(cmd.Context(), lexicon, text)
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "\nWords whose sense the context changed:")
	for _, c := range changes[:min(len(changes), 6)] {
		verdict := ""
		if !c.Right {
			verdict = " (wrongly)"
		}
		fmt.Fprintf(w, "  %s, after %s: %q, not %q%s\n", c.Lemma, c.Reason, c.With, c.Without, verdict)
	}
	_, err = fmt.Fprint(w, `
That was a small built-in text, model-labelled. For all of SemCor over WordNet:
  evoke data                  # downloads both
  evoke wsd --corpus semcor   # or --corpus PATH --wordnet DIR
`)
	return err
}
