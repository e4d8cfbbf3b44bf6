package tag

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/wordnet"
)

// Keys gives the right sense keys of words, by their IDs.
type Keys map[string][]string

// ReadKeys reads a key file. Each line has an ID and one or more sense keys.
func ReadKeys(path string) (Keys, error) {
	r, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return readKeys(r)
}

func readKeys(r *textio.Reader) (Keys, error) {
	keys := Keys{}
	for r.Scan() {
		fields := strings.Fields(string(r.Bytes()))
		if len(fields) == 0 {
			continue
		}
		if len(fields) == 1 {
			return nil, diag.Errorf(r.Pos(), "expected an instance's id, a space and a sense key, found only %.60q", fields[0])
		}
		for _, key := range fields[1:] {
			if _, _, ok := wordnet.SplitKey(key); !ok {
				return nil, diag.Errorf(r.Pos(), "%.60q is not a sense key, such as bank%%1:17:01::", key)
			}
		}
		keys[fields[0]] = append(keys[fields[0]], fields[1:]...)
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(keys) == 0 {
		return nil, diag.Errorf(diag.Pos{File: r.Name()}, "the key file is empty")
	}
	return keys, nil
}

// WriteKeys writes a key file. A word without a sense gets no line.
func WriteKeys(w io.Writer, answers []Answer) error {
	out := bufio.NewWriter(w)
	for i := range answers {
		if a := &answers[i]; a.Key != "" {
			fmt.Fprintln(out, a.ID, a.Key)
		}
	}
	return out.Flush()
}

// Score is how well some answers agree with the gold keys, as the framework's
// scorer reckons it. Precision, Recall and F1 are percentages.
type Score struct {
	POS       string  `json:"pos"` // all, n, v, a or r
	Instances int     `json:"instances"`
	Answered  int     `json:"answered"`
	Right     int     `json:"right"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F1        float64 `json:"f1"`
}

// Score returns the score of all the answers, and then that of each part of
// speech that the keys have. Words whose senses were given are left out.
func (gold Keys) Score(answers []Answer) []Score {
	given := make(map[string]*Answer, len(answers))
	for i := range answers {
		given[answers[i].ID] = &answers[i]
	}
	scores := []Score{{POS: "all"}}
	for pos := range wordnet.POS(wordnet.NumPOS) {
		scores = append(scores, Score{POS: pos.String()})
	}
	for id, keys := range gold {
		if a := given[id]; len(keys) > 0 && (a == nil || !a.Known) {
			_, pos, _ := wordnet.SplitKey(keys[0])
			scores[0].count(a, keys)
			scores[1+pos].count(a, keys)
		}
	}
	return slices.DeleteFunc(scores, func(s Score) bool { return s.Instances == 0 && s.POS != "all" })
}

func (s *Score) count(a *Answer, keys []string) {
	// Some corpora write a satellite's %5 as %3.
	plain := func(key string) string { return strings.Replace(wordnet.NormalKey(key), "%5", "%3", 1) }
	if s.Instances++; a != nil && a.Key != "" {
		s.Answered++
		if slices.ContainsFunc(keys, func(key string) bool { return plain(key) == plain(a.Key) }) {
			s.Right++
		}
	}
	right := 100 * float64(s.Right)
	s.Precision, s.Recall = right/float64(max(1, s.Answered)), right/float64(s.Instances)
	s.F1 = 2 * right / float64(s.Answered+s.Instances)
}
