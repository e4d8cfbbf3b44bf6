package yamlfacts

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"strconv"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/yamldoc"
)

// JSONDocuments yields each JSON value of text as a tree, with null as a value
// left out. After a mistake it yields a nil tree, and ends. The YAML library
// will not do: it refuses JSON's surrogate pairs, tabs and long keys.
func JSONDocuments(file string, text []byte) iter.Seq2[*yamldoc.Node, error] {
	return func(yield func(*yamldoc.Node, error) bool) {
		p := jsonParser{text: text, dec: json.NewDecoder(bytes.NewReader(text)), pos: diag.Pos{File: file, Line: 1, Column: 1}}
		p.dec.UseNumber()
		for p.advance(); p.at < len(text); p.advance() {
			root, err := p.value(1)
			if !yield(root, err) || err != nil {
				return
			}
		}
	}
}

type jsonParser struct {
	text []byte
	dec  *json.Decoder
	at   int
	pos  diag.Pos // of text[at]
}

// advance moves pos to the next token.
func (p *jsonParser) advance() {
	for ; p.at < len(p.text); p.at++ {
		c := p.text[p.at]
		if int64(p.at) >= p.dec.InputOffset() && c > ' ' && c != ',' && c != ':' {
			return
		}
		if c == '\n' {
			p.pos.Line, p.pos.Column = p.pos.Line+1, 1
		} else if utf8.RuneStart(c) {
			p.pos.Column++
		}
	}
}

func (p *jsonParser) token() (json.Token, error) {
	p.advance()
	token, err := p.dec.Token()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, diag.Errorf(p.pos, "the JSON is cut short")
	} else if err != nil {
		return nil, diag.Errorf(p.pos, "this is not JSON: %w", err)
	}
	return token, nil
}

func (p *jsonParser) value(depth int) (*yamldoc.Node, error) {
	token, err := p.token()
	if err != nil {
		return nil, err
	}
	n := &yamldoc.Node{Pos: p.pos}
	switch token := token.(type) {
	case string:
		n.Kind, n.Text, n.Quoted = yamldoc.String, token, true
	case bool:
		n.Kind, n.Text = yamldoc.Bool, strconv.FormatBool(token)
	case json.Number:
		if *n, err = yamldoc.Resolve(token.String()); err != nil {
			return nil, &diag.Error{Pos: p.pos, Cause: err}
		}
		n.Pos = p.pos
	case json.Delim:
		if depth > yamldoc.MaxDepth {
			return nil, diag.Errorf(p.pos, "the nesting is %w of %d levels", textio.ErrLimit, yamldoc.MaxDepth)
		}
		if n.Kind = yamldoc.Sequence; token == '{' {
			n.Kind = yamldoc.Mapping
		}
		if err := p.fill(n, depth); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// fill reads the inside of an array or an object, and its end.
func (p *jsonParser) fill(n *yamldoc.Node, depth int) error {
	seen := map[string]bool{}
	for p.dec.More() {
		item, err := p.value(depth + 1)
		if err != nil {
			return err
		}
		if n.Kind == yamldoc.Sequence {
			n.Items = append(n.Items, item)
			continue
		}
		if seen[item.Text] {
			return diag.Errorf(item.Pos, "the key %q is given twice", item.Text)
		}
		seen[item.Text] = true
		value, err := p.value(depth + 1)
		if err != nil {
			return err
		}
		n.Pairs = append(n.Pairs, yamldoc.Pair{Key: item, Value: value})
	}
	_, err := p.token()
	return err
}
