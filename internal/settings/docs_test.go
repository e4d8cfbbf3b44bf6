package settings

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
)

var update = flag.Bool("update", false, "write the table in docs/settings.md")

func TestTheDocsListEveryKey(t *testing.T) {
	const path, header = "../../docs/settings.md", "| Key | Default | Meaning |\n| --- | --- | --- |\n"
	page, err := os.ReadFile(path)
	require.NoError(t, err)
	want, _, _ := strings.Cut(string(page), header)
	want += header
	for _, key := range All(smem.DefaultSettings()) {
		if key.Kind == Choice {
			key.Doc += ": " + strings.Join(key.Choices, ", ")
		}
		want += fmt.Sprintf("| `%s` | %s | %s |\n", key.Name, key.Value, key.Doc)
	}
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(want), 0o644))
		return
	}
	require.Equal(t, want, string(page), "run: go test ./internal/settings -update")
}
