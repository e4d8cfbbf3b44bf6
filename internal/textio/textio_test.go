package textio

import (
	"bytes"
	"compress/gzip"
	"context"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func encode(t *testing.T, enc encoding.Encoding, text string) string {
	t.Helper()
	out, err := enc.NewEncoder().String(text)
	require.NoError(t, err)
	return out
}

func zipped(t *testing.T, text string) string {
	t.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return b.String()
}

func TestEverySavedFormReadsAlike(t *testing.T) {
	// Lines of odd length, so that characters and CRLFs straddle blocks.
	clean := strings.Repeat("café, 5 €\n\nnaïve\n", 30_000)
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, saved := range map[string]string{
		"plain":        clean,
		"bom":          "\ufeff" + clean,
		"crlf":         crlf,
		"cr":           strings.ReplaceAll(clean, "\n", "\r"),
		"windows-1252": encode(t, charmap.Windows1252, crlf),
		"utf-16le bom": encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
		"utf-16be bom": encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"utf-16le":     encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"utf-16be":     encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"utf-32":       encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"gzip":         zipped(t, "\ufeff"+crlf),
	} {
		text, err := Decode(name, []byte(saved))
		require.NoError(t, err)
		assert.True(t, clean == string(text), name)

		var lines strings.Builder
		r := NewReader(name, iotest.HalfReader(strings.NewReader(saved)))
		for r.Scan() {
			lines.WriteString(string(r.Bytes()) + "\n")
		}
		require.NoError(t, r.Err())
		assert.True(t, clean == lines.String(), name)
		assert.Equal(t, 90_000, r.Pos().Line)
	}
}

func TestSmallTexts(t *testing.T) {
	const declaration = `<?xml version="1.0" encoding="windows-1251"?>`
	for saved, want := range map[string]string{
		"":                           "",
		"a\rb\nc":                    "a\rb\nc",
		"\r\na":                      "\na",
		"\x84gro\xdf\x93":            "„groß“",
		"caf\xe9":                    "café",
		"<a> \"\x00\" .\n":           "<a> \"\x00\" .\n",
		declaration + "\xec\xe8\xf0": declaration + "мир",
	} {
		text, err := Decode("f", []byte(saved))
		require.NoError(t, err)
		assert.Equal(t, want, string(text))
	}
}

func TestRefusals(t *testing.T) {
	whole := zipped(t, strings.Repeat("some text\n", 1000))
	for saved, want := range map[string]string{
		"b\xff\né\n": "f:2: the text is UTF-8 here, and further up is not; save it as UTF-8",
		"é\nb\xff\n": "f:2: the text is UTF-8 up to here, and then is not; save it as UTF-8",
		encode(t, charmap.Windows1251, "a\n\nпривет"): "f:3: this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8",
		whole[:len(whole)-9]:                       "f: the gzip data is damaged or cut short (unexpected EOF)",
		`<?xml version="1.0" encoding="klingon"?>`: `f: the file declares the unknown encoding "klingon"; save it as UTF-8`,
	} {
		_, err := Decode("f", []byte(saved))
		assert.EqualError(t, err, want)
	}
	_, err := ReadFile(filepath.Join(t.TempDir(), "absent"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
	_, err = ReadFile(t.TempDir())
	assert.ErrorContains(t, err, "a folder, not a file")
}

func TestLimits(t *testing.T) {
	r := NewReader("f", strings.NewReader("short\n"+strings.Repeat("x", MaxLine+1)))
	assert.True(t, r.Scan())
	assert.False(t, r.Scan())
	assert.EqualError(t, r.Err(), "f:2: the line is over the limit of 16 MiB")

	_, err := Decode("f", []byte(strings.Repeat(zipped(t, strings.Repeat("\n", 1<<20)), 40)))
	assert.ErrorIs(t, err, ErrLimit)
}

func TestWatchCanStopTheText(t *testing.T) {
	r := NewReader("f", strings.NewReader(strings.Repeat("line\n", 100_000)))
	r.Watch(func(done int64) error {
		if done > 100_000 {
			return context.Canceled
		}
		return nil
	})
	_, err := r.ReadAll()
	assert.ErrorIs(t, err, context.Canceled)
}

func TestCSVCellsStayText(t *testing.T) {
	var out strings.Builder
	table := NewCSV(&out, "word", "n", "bias", "right")
	table.Row(Text("=1+1"), Int(-3), Float(-0.1), Bool(true))
	table.Row(Text(`a,"b"`), Text("@x"), Text(""), Text("-ism"))
	require.NoError(t, table.Flush())
	assert.Equal(t, "word,n,bias,right\n'=1+1,-3,-0.1,true\n\"a,\"\"b\"\"\",'@x,,'-ism\n", out.String())
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "\x1f\x8b", "caf\xe9", "é\xff"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Decode("f", data); err == nil {
			assert.True(t, utf8.Valid(text))
		}
	})
}
