package server

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// readBody returns a request's body as UTF-8. A body is often a file that an
// editor saved, so it may have a byte-order mark or another encoding.
func readBody(w http.ResponseWriter, req *http.Request, limit int64) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, req.Body, limit))
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return nil, failf(codeTooLarge, "the body is larger than the limit of %d bytes", limit)
	case err != nil:
		return nil, invalidf("reading the body: %v", err)
	case bytes.HasPrefix(body, []byte("\x1f\x8b")):
		return nil, invalidf("the body is compressed; send plain JSON")
	case utf8.Valid(body) && !bytes.HasPrefix(body, []byte("\ufeff")) && bytes.IndexByte(body, 0) < 0:
		return body, nil
	}
	if body, err = textio.Decode("body", body); err != nil {
		return nil, invalidf("%v", err)
	}
	return body, nil
}

// fillRequest sets the fields of in from the body or the query string, and from
// the path.
func fillRequest(in any, r *route, req *http.Request, body []byte) error {
	values, err := url.ParseQuery(req.URL.RawQuery)
	if err != nil {
		return invalidf("the query string: %v", err)
	}
	if r.hasBody() {
		if len(values) > 0 {
			return invalidf("%s takes its fields in a JSON body, not in the URL", r.path)
		}
		if err := decodeJSON(body, in); err != nil {
			return err
		}
	}
	if r.hasSession() {
		values.Set("session", req.PathValue("session"))
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := setField(reflect.ValueOf(in).Elem(), name, values.Get(name)); err != nil {
			return err
		}
	}
	return nil
}

func setField(request reflect.Value, name, text string) (err error) {
	fields := jsonFields(request.Type())
	index, ok := fields[name]
	if !ok {
		return invalidf("unknown parameter %q%s", name, diag.DidYouMean(name, maps.Keys(fields)))
	}
	field := request.FieldByIndex(index)
	switch target := field.Addr().Interface().(type) {
	case encoding.TextUnmarshaler:
		err = target.UnmarshalText([]byte(text))
	case *int:
		if *target, err = strconv.Atoi(text); err != nil {
			err = fmt.Errorf("want a whole number, not %q", text)
		}
	default:
		field.SetString(text)
	}
	if err != nil {
		return invalidf("%s: %v", name, err)
	}
	return nil
}

// jsonFields gives the place of each of a struct's fields, by its name in JSON.
func jsonFields(t reflect.Type) map[string][]int {
	fields := map[string][]int{}
	for _, f := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(f.Tag.Get("json"), ","); name != "" {
			fields[name] = f.Index
		}
	}
	return fields
}

// decodeJSON reads one JSON value, and refuses fields that it does not know,
// since a misspelt one would otherwise be ignored. No text means no fields.
func decodeJSON(text []byte, into any) error {
	dec := json.NewDecoder(bytes.NewReader(text))
	dec.DisallowUnknownFields()
	err := dec.Decode(into)
	if errors.Is(err, io.EOF) || err == nil && len(bytes.TrimSpace(text[dec.InputOffset():])) == 0 {
		return nil
	}
	var syntax *json.SyntaxError
	var mistyped *json.UnmarshalTypeError
	switch {
	case err == nil:
		return invalidf("%s: there is more after the JSON value", position(text, dec.InputOffset()))
	case errors.As(err, &syntax):
		return invalidf("%s: %v", position(text, syntax.Offset-1), syntax)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return invalidf("%s: the JSON ends too soon", position(text, int64(len(text))))
	case errors.As(err, &mistyped):
		field := mistyped.Field[strings.LastIndex(mistyped.Field, ".")+1:]
		return invalidf("%swant %s, but got a JSON %s", strings.TrimPrefix(field+": ", ": "), describe(mistyped.Type), mistyped.Value)
	}
	if quoted, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		names := map[string]bool{}
		gatherFieldNames(reflect.TypeOf(into), names)
		name := strings.Trim(quoted, `"`)
		delete(names, name) // It may be right at another depth.
		return invalidf("unknown field %s%s", quoted, diag.DidYouMean(name, maps.Keys(names)))
	}
	return invalidf("%v", err)
}

func position(text []byte, offset int64) diag.Pos {
	before := text[:max(0, min(offset, int64(len(text))))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return diag.Pos{File: "body", Line: 1 + bytes.Count(before, []byte("\n")), Column: 1 + utf8.RuneCount(line)}
}

func describe(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Struct, reflect.Map:
		return "an object"
	case reflect.Slice:
		return "an array"
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a number"
	case reflect.Int:
		return "a whole number"
	default:
		return "a string"
	}
}

func gatherFieldNames(t reflect.Type, names map[string]bool) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		gatherFieldNames(t.Elem(), names)
	case reflect.Struct:
		for name, index := range jsonFields(t) {
			names[name] = true
			gatherFieldNames(t.FieldByIndex(index).Type, names)
		}
	}
}
