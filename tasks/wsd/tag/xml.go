package tag

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"unicode"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// ReadXML reads a data file of the evaluation framework of Raganato,
// Camacho-Collados and Navigli (2017): texts of sentences of words, in which those
// to be tagged are <instance> elements and the others <wf>.
func ReadXML(path string) ([]Text, error) {
	r, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return readXML(r)
}

type xmlReader struct {
	*xml.Decoder
	file  string
	depth int
	lines map[string]int // of the instances, by id

	texts    []Text
	text     Text
	sentence []Word
	word     *Word // the one that is open
	letters  strings.Builder
}

func readXML(in *textio.Reader) ([]Text, error) {
	r := &xmlReader{Decoder: xml.NewDecoder(in), file: in.Name(), lines: map[string]int{}}
	r.Entity = xml.HTMLEntity
	r.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := r.Token()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, diag.Errorf(diag.Pos{File: r.file, Line: syntax.Line}, "this is not well-formed XML: %s", syntax.Msg)
		}
		switch {
		case errors.Is(err, io.EOF) && len(r.lines) == 0:
			return nil, diag.Errorf(diag.Pos{File: r.file}, "there is no <instance> element, so nothing to tag")
		case errors.Is(err, io.EOF):
			r.end("text")
			return r.texts, nil
		case in.Err() != nil && err != nil:
			return nil, in.Err()
		case err != nil:
			return nil, r.errorf("%w", err)
		}
		if err := r.take(token); err != nil {
			return nil, err
		}
	}
}

func (r *xmlReader) errorf(format string, args ...any) error {
	line, _ := r.InputPos()
	return diag.Errorf(diag.Pos{File: r.file, Line: line}, format, args...)
}

func (r *xmlReader) take(token xml.Token) error {
	const deepest = 100
	switch token := token.(type) {
	case xml.StartElement:
		if r.depth++; r.depth > deepest {
			return r.errorf("elements are nested %w of %d", textio.ErrLimit, deepest)
		}
		return r.start(token)
	case xml.EndElement:
		r.depth--
		r.end(token.Name.Local)
	case xml.CharData:
		if r.word != nil {
			r.letters.Write(token)
		}
	}
	return nil
}

func (r *xmlReader) start(element xml.StartElement) error {
	name := element.Name.Local
	if name != "wf" && name != "instance" {
		r.end(name)
		return nil
	}
	if r.word != nil {
		return r.errorf("<%s> is inside another word", name)
	}
	r.word = new(Word)
	for _, a := range element.Attr {
		switch value := strings.TrimSpace(a.Value); {
		case a.Name.Local == "lemma":
			r.word.Lemma = value
		case a.Name.Local == "pos":
			r.word.POS = value
		case a.Name.Local == "id" && name == "instance":
			r.word.ID = value
		}
	}
	switch id := r.word.ID; {
	case name == "wf":
		return nil
	case id == "" || strings.ContainsFunc(id, unicode.IsSpace):
		return r.errorf("<instance> needs an id without spaces, for the key file")
	case r.lines[id] > 0:
		return r.errorf("the id %q is used on line %d already", id, r.lines[id])
	}
	r.lines[r.word.ID], _ = r.InputPos()
	return nil
}

func (r *xmlReader) end(name string) {
	if (name == "wf" || name == "instance") && r.word != nil {
		if r.word.Text = strings.Join(strings.Fields(r.letters.String()), " "); r.word.Text == "" {
			r.word.Text = r.word.Lemma
		}
		r.sentence, r.word = append(r.sentence, *r.word), nil
		r.letters.Reset()
	}
	if (name == "sentence" || name == "text") && len(r.sentence) > 0 {
		r.text, r.sentence = append(r.text, r.sentence), nil
	}
	if name == "text" && len(r.text) > 0 {
		r.texts, r.text = append(r.texts, r.text), nil
	}
}
