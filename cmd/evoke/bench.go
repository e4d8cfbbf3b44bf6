package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/tasks/wsd"
)

func init() { register(benchCommand) }

func benchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Repeat the lazy-spreading paper's Table 1 and Figures 2 and 3",
		Long: `Runs the task of "evoke wsd" with each of the eight algorithms, checks that they
agree, and measures traversals by size limit and by threshold.`,
		Example: "  evoke bench --corpus semcor --out results",
		Args:    cobra.NoArgs,
	}
	cmd.AddCommand(benchSoarCommand())
	corpus := addCorpusFlags(cmd)
	naive := cmd.Flags().Uint("naive-documents", 10, "run the naive algorithm on only the first `N` texts")
	out := cmd.Flags().String("out", "", "also write CSV and SVG files into this `DIR`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *out != "" {
			if err := os.MkdirAll(*out, 0o777); err != nil {
				return err
			}
		}
		if corpus.builtIn() {
			notef(cmd, "note: this is the small built-in text; add --corpus semcor for the paper's")
		}
		return corpus.with(cmd, func(lexicon *smem.Memory, text *wsd.Text) error {
			bar := newProgress(cmd, "algorithms")
			m, err := wsd.Measure(cmd.Context(), lexicon, text, int(*naive), bar.update)
			if bar.close(); err != nil {
				return err
			}
			if *out != "" {
				for name, write := range m.Files() {
					if err := writeFile(filepath.Join(*out, name), write); err != nil {
						return err
					}
				}
			}
			return report(cmd, m, func(w io.Writer) error { return printMeasurements(w, m) })
		})
	}
	return cmd
}

func printMeasurements(out io.Writer, m *wsd.Measurements) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	tuned := m.Table1[len(m.Table1)-1]
	fmt.Fprintln(w, "Table 1: microseconds a query\nalgorithm\ttexts\tspreading\t× tuned\twhole agent\tprecalculation\tthe paper's spreading\tdigest")
	for _, c := range m.Table1 {
		paper := "-"
		if c.PaperMicros > 0 {
			paper = fmt.Sprint(c.PaperMicros)
		}
		fmt.Fprintf(w, "%s\t%d\t%.2f\t%.2f\t%.2f\t%.2f\t%s\t%s\n",
			c.Algorithm, c.Documents, c.SpreadMicros, c.SpreadMicros/max(tuned.SpreadMicros, 1e-6), c.RunMicros,
			1e6*c.PrecalculationSeconds/float64(c.Queries), paper, c.Digest)
	}
	fmt.Fprintln(w, "\nFigure 2: microseconds for one new source, every recipient a candidate\nlimit\tmedian word\tslowest word")
	for _, c := range m.Figure2 {
		fmt.Fprintf(w, "%d\t%.2f\t%.2f\n", c.Limit, c.MedianMicros, c.MaxMicros)
	}
	fmt.Fprintln(w, "\nFigure 3: the mean size of a traversal\nthreshold\tsteps\trecipients")
	for _, c := range m.Figure3 {
		fmt.Fprintf(w, "%g\t%.1f\t%.1f\n", c.Threshold, c.Steps, c.Recipients)
	}
	return w.Flush()
}
