package diag

import (
	"errors"
	"io/fs"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestListReportsInFileOrder(t *testing.T) {
	var l List
	require.NoError(t, l.Err())
	l.Addf(Pos{"a.yaml", 9, 2}, "late")
	l.Add(Errorf(Pos{"a.yaml", 3, 0}, "early: %w", fs.ErrNotExist))
	l.Addf(Pos{"a.yaml", 9, 2}, "late")
	l.Add(nil)
	l.Add(errors.New("nowhere"))
	assert.EqualError(t, l.Err(), "nowhere\na.yaml:3: early: file does not exist\na.yaml:9:2: late")
	assert.ErrorIs(t, l.Err(), fs.ErrNotExist)
}

func TestSuggestions(t *testing.T) {
	words := slices.Values([]string{"query", "retrieve", "when", "x"})
	for word, want := range map[string]string{
		"qeury":   ` (did you mean "query"?)`,
		"Retreve": ` (did you mean "retrieve"?)`,
		"banana":  "",
		"y":       "",
	} {
		assert.Equal(t, want, DidYouMean(word, words), word)
	}
}

func TestEnum(t *testing.T) {
	colours := Enum[uint8]{"colour", []string{"red", "green"}}
	var v uint8
	require.NoError(t, colours.Parse([]byte("green"), &v))
	assert.Equal(t, "green", colours.Name(v))
	assert.EqualError(t, colours.Parse([]byte("gren"), &v),
		`unknown colour "gren" (did you mean "green"?); the choices are red, green`)
	assert.Error(t, colours.Check(2))
}
