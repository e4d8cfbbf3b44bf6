package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/tasks/wsd/tag"
)

func init() { wsdCommands = append(wsdCommands, tagCommand, textCommand, trainCommand) }

// taggerFlags says where a tagger comes from, and where it is saved.
type taggerFlags struct{ wordnet, train, store, save string }

// noCorpus, as --train, stands for training on WordNet alone.
const noCorpus = "none"

func addTrainingFlags(cmd *cobra.Command) *taggerFlags {
	f := new(taggerFlags)
	cmd.Flags().StringVar(&f.wordnet, "wordnet", "", "WordNet's `DIR` or zip file (default: the usual places)")
	cmd.Flags().StringVar(&f.train, "train", "", "train on SemCor at this `PATH`, or on \"none\" (default: the usual places)")
	return f
}

func (f *taggerFlags) open(cmd *cobra.Command) (*tag.Tagger, error) {
	// The heap is mostly numbers, so collecting it more often costs little.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(30)
	}
	if f.store != "" {
		return tag.Open(f.store, f.wordnet)
	}
	if _, err := os.Stat(f.save); err == nil {
		return nil, fmt.Errorf("%s: it exists already; remove it, or name a new store", f.save)
	}
	from := tag.Training{WordNet: f.wordnet, SemCor: f.train}
	if _, missing := os.Stat(f.train); f.train == noCorpus {
		from.SemCor = ""
	} else if missing != nil && (f.train == "" || f.train == installedCorpus) {
		var err error
		if from.SemCor, err = semcor.Find(); err != nil && f.train != "" {
			return nil, notInstalled(err, "--train PATH")
		} else if err != nil {
			notef(cmd, "note: training on WordNet alone; SemCor (--train PATH, or `evoke data`) gives better answers")
		}
	}
	bar := newProgress(cmd, "training")
	defer bar.close()
	from.Progress = bar.update
	tagger, err := tag.Train(cmd.Context(), from)
	if err == nil && f.save != "" {
		err = tagger.Save(cmd.Context(), f.save)
	}
	return tagger, err
}

// taggingFlags are those that tag and text share.
type taggingFlags struct {
	*taggerFlags
	changes *settingFlags
	opts    tag.Options
}

func addTaggingFlags(cmd *cobra.Command) *taggingFlags {
	f, flags := &taggingFlags{taggerFlags: addTrainingFlags(cmd), changes: addSettingFlags(cmd, tag.Settings())}, cmd.Flags()
	flags.StringVar(&f.store, "store", "", "use the training that is saved in this `STORE`")
	flags.StringVar(&f.save, "save", "", "save the training to a new `STORE`")
	flags.StringArrayVar(&f.opts.Context, "context", nil, "the `KEY` of a sense that the text is known to be about")
	flags.BoolVar(&f.opts.OnePass, "one-pass", false, "do not let a word's other uses count")
	cmd.MarkFlagsMutuallyExclusive("store", "train")
	cmd.MarkFlagsMutuallyExclusive("store", "save")
	return f
}

// tag answers for the texts that read returns.
func (f *taggingFlags) tag(cmd *cobra.Command, read func(*tag.Tagger) []tag.Text) ([]tag.Answer, error) {
	settings, err := f.changes.apply(tag.Settings())
	if err != nil {
		return nil, err
	}
	tagger, err := f.open(cmd)
	if err != nil {
		return nil, err
	}
	bar := newProgress(cmd, "words")
	defer bar.close()
	f.opts.Settings, f.opts.Progress = &settings, bar.update
	answers, err := tagger.Tag(cmd.Context(), read(tagger), f.opts)
	return append([]tag.Answer{}, answers...), err
}

func trainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "train STORE",
		Short:   "Train the tagger once, and save it for tag and text",
		Example: `  evoke wsd train senses.db --train semcor3.0`,
		Args:    cobra.ExactArgs(1),
	}
	flags := addTrainingFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if flags.save = args[0]; flags.save == "" {
			return usagef("the store needs a name")
		}
		if _, err := flags.open(cmd); err != nil {
			return err
		}
		return report(cmd, map[string]string{"store": store.Name(flags.save)}, func(w io.Writer) error {
			_, err := fmt.Fprintln(w, "saved in", store.Name(flags.save))
			return err
		})
	}
	return cmd
}

type tagResult struct {
	Scores  []tag.Score  `json:"scores,omitempty"`
	Answers []tag.Answer `json:"answers"`
}

func tagCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tag DATA.xml",
		Short: "Tag every instance in the evaluation framework's XML, and write a key file",
		Long: `Give each <instance> of a file in the format of the standard evaluation framework
its WordNet sense. The key file goes to standard output, and the scores against
--gold to standard error. The gold keys are used for nothing else.`,
		Example: `  evoke wsd tag semeval2007.data.xml --train semcor3.0 --gold semeval2007.gold.key.txt > evoke.key
  evoke wsd tag semeval2007.data.xml --store senses.db --explain`,
		Args: cobra.ExactArgs(1),
	}
	var goldFile, knownFile string
	flags := addTaggingFlags(cmd)
	cmd.Flags().StringVar(&goldFile, "gold", "", "score the answers against this `KEYFILE`")
	cmd.Flags().StringVar(&knownFile, "known", "", "take the senses in this `KEYFILE` as given, and as context; they are not scored")
	cmd.Flags().BoolVar(&flags.opts.Explain, "explain", false, "show glosses and reasons in place of the key file")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		texts, err := tag.ReadXML(args[0])
		if err != nil {
			return err
		}
		gold, err := readKeysFor(texts, goldFile)
		if err != nil {
			return err
		}
		if flags.opts.Known, err = readKeysFor(texts, knownFile); err != nil {
			return err
		}
		var result tagResult
		if result.Answers, err = flags.tag(cmd, func(*tag.Tagger) []tag.Text { return texts }); err != nil {
			return err
		}
		noteUnanswered(cmd, result.Answers)
		if gold != nil {
			result.Scores = gold.Score(result.Answers)
		}
		return report(cmd, result, func(w io.Writer) error {
			defer printScores(cmd.ErrOrStderr(), result.Scores)
			if flags.opts.Explain {
				return printAnswers(w, result.Answers, false)
			}
			return tag.WriteKeys(w, result.Answers)
		})
	}
	return cmd
}

// readKeysFor reads a key file, if one is named, that must speak of the texts.
func readKeysFor(texts []tag.Text, path string) (tag.Keys, error) {
	if path == "" {
		return nil, nil
	}
	keys, err := tag.ReadKeys(path)
	if err != nil {
		return nil, err
	}
	for _, sentence := range slices.Concat(texts...) {
		if slices.ContainsFunc(sentence, func(w tag.Word) bool { return keys[w.ID] != nil }) {
			return keys, nil
		}
	}
	return nil, fmt.Errorf("%s: none of its ids is that of an instance; is it the key file of other data?", path)
}

func noteUnanswered(cmd *cobra.Command, answers []tag.Answer) {
	if lacking := slices.DeleteFunc(slices.Clone(answers), func(a tag.Answer) bool { return a.Key != "" }); len(lacking) > 0 {
		notef(cmd, "note: no sense was found for %d of the instances, such as %s (%s)", len(lacking), shown(lacking[0].ID), shown(lacking[0].Text))
	}
}

func printScores(w io.Writer, scores []tag.Score) {
	names := map[string]string{"n": "nouns", "v": "verbs", "a": "adjectives", "r": "adverbs"}
	for _, s := range scores {
		fmt.Fprintf(w, "%-10s  F1 %5.1f  P %5.1f  R %5.1f  %d right of %d\n", cmp.Or(names[s.POS], s.POS), s.F1, s.Precision, s.Recall, s.Right, s.Instances)
	}
}

func textCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "text [TEXT...]",
		Short: "Show the sense of each word of plain English, with its gloss and the reasons",
		Long: `Find the WordNet sense of each word. Without TEXT, or with -, it reads standard
input. Training takes a while; "evoke wsd train" does it once, for --store.`,
		Example: `  evoke wsd text "I sat on the bank of the river"
  evoke wsd text --store senses.db --context 'money%1:21:00::' --all "We walked to the bank"`,
	}
	var all bool
	flags := addTaggingFlags(cmd)
	cmd.Flags().BoolVar(&all, "all", false, "show every sense of each word, ranked")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		plain := strings.Join(args, " ")
		if len(args) == 0 || plain == "-" {
			if f, ok := cmd.InOrStdin().(*os.File); ok && len(args) == 0 && isTerminal(f) {
				return usagef("give the text as an argument, or on standard input")
			}
			text, err := textio.NewReader("standard input", cmd.InOrStdin()).ReadAll()
			if plain = string(text); err != nil {
				return err
			}
		}
		if strings.TrimSpace(plain) == "" {
			return errors.New("the text is empty")
		}
		flags.opts.Explain = true
		answers, err := flags.tag(cmd, func(t *tag.Tagger) []tag.Text { return []tag.Text{t.Parse(plain)} })
		if err != nil {
			return err
		}
		if len(answers) == 0 {
			notef(cmd, "note: the text has no noun, verb, adjective or adverb that WordNet knows")
		}
		return report(cmd, tagResult{Answers: answers}, func(w io.Writer) error { return printAnswers(w, answers, all) })
	}
	return cmd
}

func printAnswers(w io.Writer, answers []tag.Answer, all bool) error {
	out := bufio.NewWriter(w)
	for _, a := range answers {
		if a.Key == "" {
			fmt.Fprintf(out, "%s  (no sense)\n", shown(a.Text))
			continue
		}
		fmt.Fprintf(out, "%s  %s  %s\n", shown(a.Text), shown(a.Key), shown(a.Gloss))
		if len(a.Senses) < 2 {
			continue
		}
		best, next := a.Senses[0], a.Senses[1]
		fmt.Fprintf(out, "    %.2f ahead of %s  prior %+.2f", best.Bias-next.Bias, shown(next.Key), best.BaseLevel-next.BaseLevel)
		for _, r := range best.Reasons[:min(len(best.Reasons), 4)] {
			fmt.Fprintf(out, "; %s %+.2f", shown(r.Source), r.Lead)
		}
		fmt.Fprintln(out)
		for i := 0; all && i < len(a.Senses); i++ {
			s := a.Senses[i]
			fmt.Fprintf(out, "    %6.2f = %5.2f %+5.2f  %s  %s\n", s.Bias, s.BaseLevel, s.Spread, shown(s.Key), shown(s.Gloss))
		}
	}
	return out.Flush()
}
