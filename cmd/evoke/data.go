package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/download"
)

func init() { register(dataCommand) }

type dataResult struct {
	Corpora []download.Result `json:"corpora"`
}

func dataCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "data [wordnet] [semcor]",
		Short: "Download WordNet 3.0 and SemCor",
		Long: `Download WordNet 3.0 and SemCor from NLTK's data index, check them against its
checksums, and unpack them where the other commands look. What is there already
is checked and kept. Both are Princeton University's; each comes with its licence.`,
		Example: `  evoke data
  evoke data semcor --dir /data/nltk`,
		ValidArgs: []string{"wordnet", "semcor"},
		Args:      cobra.OnlyValidArgs,
	}
	var in download.Installer
	cmd.Flags().StringVar(&in.Index, "index", download.NLTKIndex, "the `URL` of the index, or of a mirror's")
	cmd.Flags().StringVar(&in.Root, "dir", "", "unpack under `DIR`/corpora (default: $NLTK_DATA, or ~/nltk_data)")
	cmd.Flags().BoolVar(&in.Force, "force", false, "download again, and replace what is there")
	cmd.RunE = func(cmd *cobra.Command, wanted []string) error {
		usual, err := download.DefaultRoot()
		if in.Root == "" {
			if in.Root = usual; err != nil {
				return err
			}
		}
		var result dataResult
		for _, corpus := range download.Corpora() {
			if len(wanted) > 0 && !slices.Contains(wanted, corpus.ID) {
				continue
			}
			bar := newProgress(cmd, corpus.ID)
			in.Progress = bar.update
			installed, err := in.Install(cmd.Context(), corpus)
			if bar.close(); err != nil {
				return err
			}
			result.Corpora = append(result.Corpora, installed)
		}
		if in.Root != usual {
			notef(cmd, "note: set NLTK_DATA=%s for the other commands to look there", in.Root)
		}
		return report(cmd, result, result.print)
	}
	return cmd
}

func (r dataResult) print(w io.Writer) error {
	for _, c := range r.Corpora {
		state := "is already in"
		if c.Downloaded {
			state = "is now in"
		}
		if _, err := fmt.Fprintln(w, c.ID, state, c.Path); err != nil {
			return err
		}
	}
	return nil
}
