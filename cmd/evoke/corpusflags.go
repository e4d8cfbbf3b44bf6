package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/tasks/wsd"
)

// corpusFlags says which lexicon and text the retrieve-until-right task reads.
type corpusFlags struct {
	wordnet, corpus string
	documents       int
}

// installedCorpus, as --corpus, stands for SemCor in one of its usual places.
const installedCorpus = "semcor"

func addCorpusFlags(cmd *cobra.Command) *corpusFlags {
	f, flags := &corpusFlags{}, cmd.Flags()
	flags.StringVar(&f.wordnet, "wordnet", "", "WordNet's `DIR`, or any source with its network (default: the usual places)")
	flags.StringVar(&f.corpus, "corpus", "", "the `PATH` of SemCor's folder, zip file or one text; \"semcor\" looks in the usual places")
	flags.IntVar(&f.documents, "documents", 0, "read only the first `N` texts")
	return f
}

func (f *corpusFlags) builtIn() bool { return f.wordnet == "" && f.corpus == "" }

// with lends use the lexicon and the text.
func (f *corpusFlags) with(cmd *cobra.Command, use func(*smem.Memory, *wsd.Text) error) (err error) {
	if f.documents < 0 {
		return usagef("--documents must be 0 (all) or more, not %d", f.documents)
	}
	if f.builtIn() {
		lexicon, text, err := wsd.Demo(cmd.Context())
		if err != nil {
			return err
		}
		return use(lexicon, text)
	}
	place, corpus := f.wordnet, f.corpus
	if place == "" {
		if place, err = wordnet.Find(); err != nil {
			return notInstalled(err, "--wordnet DIR")
		}
	}
	if _, missing := os.Stat(corpus); corpus == "" || corpus == installedCorpus && missing != nil {
		if corpus, err = semcor.Find(); err != nil {
			return notInstalled(err, "--corpus PATH")
		}
	}
	return (&sourceFlags{load: true}).with(cmd, place, func(lexicon *smem.Memory) error {
		text, err := wsd.ReadText(cmd.Context(), lexicon, corpus, f.documents)
		if err != nil {
			return err
		}
		return use(lexicon, text)
	})
}

// notInstalled says what to do about data that is in none of its usual places.
func notInstalled(err error, flag string) error {
	return fmt.Errorf("%w; download it with `evoke data`, or give %s", err, flag)
}
