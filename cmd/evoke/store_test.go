package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/testenv"
)

func TestCommandsTakeADatabaseForAStore(t *testing.T) {
	cluster := testenv.StartPostgres(t)
	url, second := cluster.NewURL(), cluster.NewURL()
	facts, copied := filepath.Join(t.TempDir(), "facts.csv"), filepath.Join(t.TempDir(), "copy.db")
	require.NoError(t, os.WriteFile(facts, []byte("source,target,relation\nriver,shore,has\nshore,bank,near\n"), 0o600))
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"stats", url}, exitFailed, "holds no Evoke store"},
		{[]string{"import", facts, "--into", url}, exitDone, "links  2 (2 new)"},
		{[]string{"import", facts, "--into", url}, exitDone, "links  2 (0 new)"},
		{[]string{"precalculate", url}, exitDone, "3 nodes"},
		{[]string{"query", url, "near=bank", "--context", "river"}, exitDone, "shore"},
		{[]string{"spread", url, "river"}, exitDone, "bank"},
		{[]string{"spread", url, "rivr"}, exitFailed, "river"},
		{[]string{"verify", url}, exitDone, "is sound"},
		{[]string{"backup", url, copied}, exitDone, "2 links"},
		{[]string{"backup", copied, second, "--json"}, exitDone, cluster.Address},
		{[]string{"backup", copied, second}, exitFailed, "holds a memory"},
		{[]string{"export", second, "--format", "dot"}, exitDone, "shore"},
	} {
		var output strings.Builder
		assert.Equal(t, c.status, execute(t.Context(), c.args, nil, &output, &output), c.args[0])
		assert.Contains(t, output.String(), c.want)
		assert.NotContains(t, output.String(), testenv.PostgresPassword)
	}
}
