package main

import (
	"archive/zip"
	"bytes"
	"crypto/md5"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDataInstallsWhereTheOtherCommandsLook(t *testing.T) {
	mux, index := http.NewServeMux(), ""
	for id, pattern := range map[string]string{"wordnet": "wordnet/*", "semcor": "br-*"} {
		var archive bytes.Buffer
		w := zip.NewWriter(&archive)
		paths, err := filepath.Glob(filepath.Join(checkout, "testdata", "tagger", pattern))
		require.NoError(t, err)
		for _, path := range paths {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			entry, err := w.Create(id + "/" + filepath.Base(path))
			require.NoError(t, err)
			fmt.Fprintf(entry, "%s", text)
		}
		require.NoError(t, w.Close())
		index += fmt.Sprintf(`<package id=%q url=%q size="%d" checksum="%x"/>`, id, id, archive.Len(), md5.Sum(archive.Bytes()))
		mux.HandleFunc("/"+id, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, archive.String()) })
	}
	mux.HandleFunc("/index.xml", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, "<nltk_data><packages>%s</packages></nltk_data>", index)
	})
	server := httptest.NewServer(mux)
	defer server.Close()
	root := t.TempDir()
	t.Setenv("NLTK_DATA", root)
	run := func(status int, args ...string) string {
		var out strings.Builder
		assert.Equal(t, status, execute(t.Context(), args, nil, &out, &out), out.String())
		return out.String()
	}
	from, wordNet := "--index="+server.URL+"/index.xml", filepath.Join(root, "corpora", "wordnet")
	assert.Equal(t, "wordnet is now in "+wordNet+"\n", run(exitDone, "data", from, "wordnet"))
	assert.Regexp(t, "^wordnet is already in .*\nsemcor is now in ", run(exitDone, "data", from))
	assert.Contains(t, run(exitUsage, "data", from, "brown"), "brown")
	assert.Contains(t, run(exitDone, "wsd", "--wordnet", wordNet, "--corpus", "semcor", "--json"), `"words": 20`)
}
