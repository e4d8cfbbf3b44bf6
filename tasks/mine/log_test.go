package mine

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

func readAll(text string) (events []Event, err error) {
	for e, err := range ReadEvents("log", strings.NewReader(text)) {
		if err != nil {
			return events, err
		}
		events = append(events, e)
	}
	return events, nil
}

var sameLogs = map[string]string{
	"JSON Lines": `{"time": 1.5, "event": "eat", "args": ["007"], "who": "Zoë", "speed": 2}` + "\n\n" + `{"event": "size", "args": "007", "value": 0.5, "who": null}`,
	"roles":      `{"t": "1.5", "action": "eat", "arg1": "007", "args": {"who": "Zoë"}, "constants": {"speed": 2}} {"relation": "size", "arg": "007", "value": "0.5"}`,
	"an array":   "[\n" + `{"time": 1.5, "event": "eat",` + "\n" + `"args": ["007"], "who": "Zoë", "speed": 2},` + "\n" + `{"event": "size", "args": ["007"], "value": 0.5}]`,
	"CSV":        "time,event,arg1,who,speed,value\n1.5,eat,007,Zoë,2\n,size,007,,,0.5\n",
	"Excel":      "\xef\xbb\xbfsep=;\r\nRobot log;;\r\n\r\nTime; Event;Arg 1;who;speed;Value\r\n1,5;\"eat\"; 007 ;Zoë;2;\r\n;;;;;\r\n;size;007;;;0,5\r\n",
	"Latin TSV":  "time\tevent\targ\twho\tspeed\tvalue\n1970-01-01T00:00:01.5Z\teat\t007\tZo\xeb\t2\n\tsize\t007\t\t\t0.5",
}

func TestEachFormReadsTheSame(t *testing.T) {
	want := []Event{
		{Time: 1.5, Name: "eat", Args: []Arg{{Thing: "007"}, {Role: "who", Thing: "Zoë"}, {Role: "speed", Constant: graph.Int(2)}}},
		{Untimed: true, Name: "size", Args: []Arg{{Thing: "007"}}, Value: graph.Float(0.5)},
	}
	for name, text := range sameLogs {
		got, err := readAll(text)
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestMistakesHaveTheirLine(t *testing.T) {
	const good = `{"time": 1, "event": "a"}` + "\n"
	for text, message := range map[string]string{
		good + `{"time": 2, "event": "a"`:                           "log:2:",
		good + "\n" + `{"time": 2}`:                                 `log:3: a record must be an object with the name of its "event"`,
		good + `[1]`:                                                "log:2: a record must be",
		good + `{"time": "noon", "event": "a"}`:                     `log:2: the time must be a number, or a date`,
		good + `{"time": 1e99, "event": "a"}`:                       "log:2: the time of \"a\" is out of range",
		good + `{"time": 1, "event": "a", "time": 2}`:               `"time" is given twice`,
		good + `{"time": 1, "event": "a", "args": [{"deep": 1}]}`:   "log:2: an argument must be a word or a number",
		good + `{"event": "a", "args": ["x"], "change": "removed"}`: "needs a time",
		good + `{"event": "a", "value": 5}`:                         `log:2: "a" needs a "time"`,
		"[\n" + good + ",\n{}]":                                     "log:4: a record",
		"\nwhen,what\n1,a":                                          `log:2: a log must be JSON Lines, or a table`,
		"time,event,time\n":                                         `log:1: the column "time" is given twice`,
		"time,event\n1,a\n\n2,a,extra":                              "log:4: this row has 3 cells, but the header has 2",
		"time,event\n1,a\n2,\"a\n3,b":                               `log:3: a cell that has "`,
		"time,event\n01/02/2024,a":                                  "log:2: the time must be",
		"time;event;value\n1;a;1,234":                               "log:2: the number 1,234 is ambiguous",
		strings.Repeat("[", 10_000):                                 "nesting",
	} {
		_, err := readAll(text)
		assert.ErrorContains(t, err, message)
	}
}

// FuzzLog checks that whatever reads as a log can be mined, and its rules written.
func FuzzLog(f *testing.F) {
	for _, text := range sameLogs {
		f.Add(text)
	}
	f.Add("time,event,arg,value,change\n1,a,x,1\n2,a,x,2\n2,a,x,1,removed\n3,b,x,,added\n4,a,x,no\n,c,x")
	f.Fuzz(func(t *testing.T, text string) {
		events, err := readAll(text)
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "log"), err)
			return
		}
		opts := DefaultOptions()
		opts.MinSupport, opts.MaxSize, opts.MaxPatterns, opts.Ranges = 1, 3, 10, 2
		result := mined(t, nil, events, opts)
		for _, p := range result.Patterns {
			require.True(t, p.Interest >= 0 && p.Interest < 1e300 && p.Notation() != "", "%+v", p)
		}
		rules, _ := Rules(result.Implications, Goals{})
		require.Contains(t, string(rules), "rules:")
	})
}
