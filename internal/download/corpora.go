package download

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/evoke/evoke/internal/semcor"
	"github.com/evoke/evoke/internal/wordnet"
)

// Corpora returns those that the word-sense tasks need. In NLTK's index, wordnet
// is version 3.0.
func Corpora() []Corpus { return []Corpus{{"wordnet", checkWordNet}, {"semcor", checkSemCor}} }

// DefaultRoot returns the first place where they are looked for.
func DefaultRoot() (string, error) {
	for _, root := range filepath.SplitList(os.Getenv("NLTK_DATA")) {
		if root != "" {
			return root, nil
		}
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("%w; set NLTK_DATA or name a folder", err)
	}
	return filepath.Join(home, "nltk_data"), nil
}

func checkWordNet(place string) error {
	files, err := wordnet.Open(place)
	if err != nil {
		return err
	}
	defer files.Close()
	_, err = files.Read(wordnet.Options{})
	return err
}

func checkSemCor(place string) error {
	corpus, err := semcor.Open(place)
	if err != nil {
		return err
	}
	defer corpus.Close()
	for i := 0; i < corpus.Len() && err == nil; i++ {
		_, err = corpus.Read(i)
	}
	return err
}
