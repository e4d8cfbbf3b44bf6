package download

import (
	"archive/zip"
	"bytes"
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const text = `<context><wf pos="NN">otter</wf></context>`

var corpus = Corpus{"semcor", checkSemCor}

func zipOf(t *testing.T, headers ...*zip.FileHeader) []byte {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, h := range headers {
		create := w.CreateHeader
		if h.UncompressedSize64 > 0 {
			create = w.CreateRaw
		}
		entry, err := create(h)
		require.NoError(t, err)
		if !strings.HasSuffix(h.Name, "/") {
			fmt.Fprint(entry, text)
		}
	}
	require.NoError(t, w.Close())
	return b.Bytes()
}

func good(t *testing.T) []byte {
	return zipOf(t, &zip.FileHeader{Name: "semcor/"}, &zip.FileHeader{Name: "semcor/brown1/tagfiles/br-a01.xml"})
}

func listed(archive []byte) string {
	return fmt.Sprintf(`id="semcor" url="semcor.zip" size="%d" checksum="%x" sha256_checksum="%x"`, len(archive), md5.Sum(archive), sha256.Sum256(archive))
}

// serve returns an installer that reads from a loopback server.
func serve(t *testing.T, attributes string, archive []byte) *Installer {
	mux := http.NewServeMux()
	mux.HandleFunc("/index.xml", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<?xml version="1.0"?><nltk_data><packages><package id="other"/><package %s/></packages></nltk_data>`, attributes)
	})
	mux.HandleFunc("/semcor.zip", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintf(w, "%s", archive) })
	mux.Handle("/loop", http.RedirectHandler("/loop", http.StatusFound))
	mux.HandleFunc("/stall", func(w http.ResponseWriter, r *http.Request) {
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return &Installer{Index: server.URL + "/index.xml", Root: t.TempDir()}
}

func filesIn(t *testing.T, root string) (names []string) {
	t.Helper()
	require.NoError(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	}))
	return names
}

func TestInstallsOnceAndReplacesOnlyByForce(t *testing.T) {
	in := serve(t, listed(good(t)), good(t))
	dir := filepath.Join(in.Root, "corpora", "semcor")
	for _, downloaded := range []bool{true, false} {
		result, err := in.Install(t.Context(), corpus)
		require.NoError(t, err)
		assert.Equal(t, Result{"semcor", dir, downloaded}, result)
	}
	require.NoError(t, os.WriteFile(filepath.Join(dir, "br-mine"), []byte("notes"), 0o600))
	_, err := in.Install(t.Context(), corpus)
	require.ErrorContains(t, err, "--force replaces")
	in.Force = true
	_, err = in.Install(t.Context(), corpus)
	require.NoError(t, err)
	assert.Equal(t, []string{"corpora/semcor/brown1/tagfiles/br-a01.xml"}, filesIn(t, in.Root))
}

func TestAFailureLeavesWhatWasThere(t *testing.T) {
	link := &zip.FileHeader{Name: "semcor/br-link"}
	link.SetMode(fs.ModeSymlink)
	archive := good(t)
	changed := func(old, with string) string { return strings.Replace(listed(archive), old, with, 1) }
	for _, c := range []struct {
		want, attributes string
		archive          []byte
	}{
		{"checksum is not", listed(archive), bytes.ReplaceAll(archive, []byte("otter"), []byte("utter"))},
		{"checksum is not", changed(`sha256_checksum="`, `sha256_checksum="0`), archive},
		{"size is not", listed(archive), archive[:20]},
		{"size is not", listed(archive), append(good(t), 0)},
		{"no checksum", `id="semcor" size="1"`, nil},
		{"it must be from 1 to", changed(`size="`, `size="9999999`), nil},
		{"lists no package semcor", `id="brown"`, nil},
		{"not an index", `id="`, nil},
		{"answered 404", changed("semcor.zip", "gone"), nil},
		{"too many redirects", changed("semcor.zip", "loop"), nil},
		{"must be http or https", changed("semcor.zip", "file:semcor.zip"), nil},
		{"not a valid zip", "", []byte("plain")},
		{"outside the folder", "", zipOf(t, &zip.FileHeader{Name: "semcor/../../br-x"})},
		{"outside the folder", "", zipOf(t, &zip.FileHeader{Name: `semcor/..\br-x`})},
		{"outside the folder", "", zipOf(t, &zip.FileHeader{Name: "wordnet/br-x"})},
		{"not a plain file", "", zipOf(t, link)},
		{"over the limit", "", zipOf(t, &zip.FileHeader{Name: "semcor/br-x", UncompressedSize64: maxUnpacked + 1})},
		{"unpacking", "", zipOf(t, &zip.FileHeader{Name: "semcor/br-x"}, &zip.FileHeader{Name: "semcor/br-x"})},
		{"does not hold it", "", zipOf(t, &zip.FileHeader{Name: "semcor/"})},
	} {
		if c.attributes == "" {
			c.attributes = listed(c.archive)
		}
		in := serve(t, c.attributes, c.archive)
		in.Force = true
		require.NoError(t, os.MkdirAll(filepath.Join(in.Root, "corpora", "semcor"), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(in.Root, "corpora", "semcor", "mine"), nil, 0o600))
		_, err := in.Install(t.Context(), corpus)
		assert.ErrorContains(t, err, c.want)
		assert.Equal(t, []string{"corpora/semcor/mine"}, filesIn(t, in.Root), c.want)
	}
}

func TestGivesUpOnASilentServer(t *testing.T) {
	in := serve(t, strings.Replace(listed(good(t)), "semcor.zip", "stall", 1), nil)
	in.Patience = 50 * time.Millisecond
	_, err := in.Install(t.Context(), corpus)
	assert.ErrorIs(t, err, errSilent)
}

func TestASecureIndexLeadsOnlyToSecureAddresses(t *testing.T) {
	secure, plain := &url.URL{Scheme: "https"}, &url.URL{Scheme: "http"}
	assert.Error(t, checkScheme(secure, plain))
	assert.NoError(t, checkScheme(plain, secure))
}
