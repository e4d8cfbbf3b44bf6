package mine

import (
	"bytes"
	"io"
	"iter"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format/yamlfacts"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

// The keys of a record that are not roles. Of several that mean the same, the
// first that a record has counts, and the others are roles.
var (
	nameKeys = []string{"event", "action", "relation", "name", "type"}
	timeKeys = []string{"time", "timestamp", "t", "date"}
)

const (
	argsKey      = "args"
	constantsKey = "constants"
	valueKey     = "value"
	changeKey    = "change"
)

// ReadEvents yields the events of a log in JSON Lines or CSV, as it reads them.
// Errors call the log name, and give the line. After one, it ends.
//
//	{"time": 3, "event": "eat", "args": ["robot", "b1"]}
//	{"time": 4, "event": "energy", "args": ["robot"], "value": 0.8}
//
// The page docs/mining.md has all the keys.
func ReadEvents(name string, r io.Reader) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		for record, err := range records(textio.NewReader(name, r)) {
			var e Event
			if err == nil {
				e, err = eventOf(record)
			}
			if !yield(e, err) || err != nil {
				return
			}
		}
	}
}

// IsLog reports whether the file at path starts like a log, and not like facts. It
// reads only a regular file, since what is read of a pipe is gone.
func IsLog(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	text, err := textio.Open(path)
	if err != nil {
		return false
	}
	defer text.Close()
	rows := jsonRecords(text)
	if !isJSON(text) {
		s, err := readHeader(text)
		switch {
		case err != nil:
			return false
		case s.hasColumn("event") && s.hasColumn(timeKeys...):
			return true // Then a bad first row gets a log's error, not an edge list's.
		case s.above > 1 && !s.hasColumn(timeKeys...):
			return false // It may be an edge that leads to a node named "event".
		}
		rows = s.records
	}
	for record, err := range rows {
		if err != nil {
			return false
		}
		has := func(keys ...string) bool { n := field(record, keys); return n != nil && len(n.Value.Pairs) == 0 }
		return has("event") || has(nameKeys...) && has(argsKey) || has("action", "relation") && has(timeKeys...)
	}
	return false
}

// records yields each record of either format as a mapping.
func records(text *textio.Reader) iter.Seq2[*yamldoc.Node, error] {
	if isJSON(text) {
		return jsonRecords(text)
	}
	return csvRecords(text)
}

func isJSON(text *textio.Reader) bool {
	const enough = 4096
	head := bytes.TrimSpace(text.Peek(enough))
	return len(head) > 0 && (head[0] == '{' || head[0] == '[')
}

// jsonRecords reads a record from each line. If the first line is not whole, the
// text is JSON that has been laid out for people, and is read at once.
func jsonRecords(text *textio.Reader) iter.Seq2[*yamldoc.Node, error] {
	return func(yield func(*yamldoc.Node, error) bool) {
		for first := true; text.Scan(); {
			pos, line := text.Pos(), bytes.TrimSpace(text.Bytes())
			if len(line) == 0 {
				continue
			}
			if first && (line[0] == '[' || line[len(line)-1] != '}') {
				line = append(slices.Clone(line), '\n')
				rest, _ := text.ReadAll() // Err tells of a failure.
				line = append(line, rest...)
			}
			if first = false; text.Err() != nil || !yieldJSON(pos, line, yield) {
				break
			}
		}
		if err := text.Err(); err != nil {
			yield(nil, err)
		}
	}
}

// yieldJSON yields the records of some text that starts at pos.
func yieldJSON(pos diag.Pos, text []byte, yield func(*yamldoc.Node, error) bool) bool {
	for document, err := range yamlfacts.JSONDocuments(pos.File, text) {
		if mistake, ok := err.(*diag.Error); ok { //nolint:errorlint // It is never wrapped, and is changed in place.
			mistake.Pos.Line += pos.Line - 1
		}
		if err != nil {
			yield(nil, err)
			return false
		}
		for _, record := range document.List() {
			record.Pos.Line, record.Pos.Column = record.Pos.Line+pos.Line-1, 0
			if !yield(record, nil) {
				return false
			}
		}
	}
	return true
}

// field returns the first of the keys that a record has, in any case, or nil.
func field(record *yamldoc.Node, keys []string) *yamldoc.Pair {
	for _, key := range keys {
		for i, p := range record.Pairs {
			if strings.EqualFold(p.Key.Text, key) {
				return &record.Pairs[i]
			}
		}
	}
	return nil
}

// recordReader makes an event of a record, and keeps the first mistake.
type recordReader struct {
	Event
	pos diag.Pos
	err error
}

func (r *recordReader) failf(format string, args ...any) {
	if r.err == nil {
		r.err = diag.Errorf(r.pos, format, args...)
	}
}

func eventOf(record *yamldoc.Node) (Event, error) {
	r := recordReader{Event: Event{Untimed: true}, pos: record.Pos}
	name, when := field(record, nameKeys), field(record, timeKeys)
	if name == nil || name.Value.Text == "" {
		r.failf(`a record must be an object with the name of its "event"`)
	}
	for i := range record.Pairs {
		switch p, key := &record.Pairs[i], strings.ToLower(record.Pairs[i].Key.Text); {
		case p.Value.IsEmpty():
		case p == name:
			r.Name = p.Value.Text
		case p == when:
			r.Time, r.Untimed = r.time(p.Value), false
		case key == valueKey:
			if number, _ := yamldoc.Resolve(p.Value.Text); number.Kind == yamldoc.Int || number.Kind == yamldoc.Float {
				p.Value = &number // Some loggers put every value in quotes.
			}
			r.Value = r.constant(p.Value, key)
		case key == changeKey && slices.Contains(changes.Names, p.Value.Text):
			_ = changes.Parse([]byte(p.Value.Text), &r.Change) // It is one of the names.
		case key == argsKey || key == constantsKey:
			r.addArgs(p.Value, key == argsKey)
		case strings.TrimRight(key, "0123456789 _") == "arg":
			r.addArg("", p.Value, true)
		default:
			for _, item := range p.Value.List() {
				r.addArg(p.Key.Text, item, item.Kind == yamldoc.String)
			}
		}
	}
	if err := r.check(); err != nil {
		r.failf("%w", err)
	}
	return r.Event, r.err
}

func (r *recordReader) addArgs(n *yamldoc.Node, things bool) {
	for _, p := range n.Pairs {
		for _, item := range p.Value.List() {
			r.addArg(p.Key.Text, item, things)
		}
	}
	if n.Kind != yamldoc.Mapping {
		for _, item := range n.List() {
			r.addArg("", item, things)
		}
	}
}

func (r *recordReader) addArg(role string, n *yamldoc.Node, isThing bool) {
	if v := r.constant(n, "an argument"); isThing && n.Text != "" {
		r.Args = append(r.Args, Arg{Role: role, Thing: n.Text})
	} else {
		r.Args = append(r.Args, Arg{Role: role, Constant: v})
	}
}

func (r *recordReader) constant(n *yamldoc.Node, what string) graph.Value {
	switch n.Kind {
	case yamldoc.Int:
		return graph.Int(n.Int)
	case yamldoc.Float:
		return graph.Float(n.Float)
	case yamldoc.Bool:
		return graph.String(strings.ToLower(n.Text))
	case yamldoc.Sequence, yamldoc.Mapping:
		r.failf("%s must be a word or a number, not %s", what, n.Describe())
	}
	return graph.String(n.Text)
}

// timeLayouts are ISO 8601's, with the T changed to a space. Day and month in any
// other order are ambiguous.
var timeLayouts = []string{
	"2006-01-02 15:04:05Z07:00", "2006-01-02 15:04:05Z0700", "2006-01-02 15:04:05 Z07:00", time.DateTime, "2006-01-02 15:04",
	time.DateOnly, "2006/01/02 15:04:05", "2006/01/02", time.TimeOnly,
}

// time reads a number, or a date as seconds since 1970.
func (r *recordReader) time(n *yamldoc.Node) float64 {
	if number, _ := yamldoc.Resolve(strings.TrimSpace(n.Text)); number.Kind == yamldoc.Int {
		return float64(number.Int)
	} else if number.Kind == yamldoc.Float {
		return number.Float
	}
	for _, layout := range timeLayouts {
		if t, err := time.Parse(layout, strings.Replace(n.Text, "T", " ", 1)); err == nil {
			return float64(t.Unix()) + float64(t.Nanosecond())/1e9
		}
	}
	r.failf("the time must be a number, or a date such as 2024-01-31 or 2024-01-31T09:30:00Z, not %s", n.Describe())
	return 0
}
