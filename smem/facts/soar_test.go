package facts

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const soarTables = `
CREATE TABLE smem_symbols_string (s_id, symbol_value);
CREATE TABLE smem_symbols_integer (s_id, symbol_value);
CREATE TABLE smem_symbols_float (s_id, symbol_value);
CREATE TABLE smem_lti (lti_id);
CREATE TABLE smem_augmentations (lti_id, attribute_s_id, value_constant_s_id, value_lti_id, edge_weight);
INSERT INTO smem_symbols_string VALUES (1, 'v'), (2, '1'), (5, 'evoke-name'), (6, 'river');
INSERT INTO smem_symbols_integer VALUES (3, 258285825825);
INSERT INTO smem_symbols_float VALUES (4, 1.0);
INSERT INTO smem_lti VALUES (1), (2), (9);
INSERT INTO smem_augmentations VALUES (1, 1, 2, 0, 0), (1, 1, 3, 0, 0), (1, 3, 4, 0, 0), (1, 1, 0, 2, 0.5), (1, 1, 0, 9, 0.5),
	(2, 5, 6, 0, 0), (2, 1, 0, 1, 0.25), (2, 1, 0, 9, 0.5);
`

func database(t *testing.T, statements string) string {
	path := filepath.Join(t.TempDir(), "a #1?.db")
	plain := filepath.Join(filepath.Dir(path), "plain")
	db, err := sql.Open("sqlite", plain)
	require.NoError(t, err)
	_, err = db.Exec("BEGIN;" + statements + "; COMMIT")
	require.NoError(t, err)
	require.NoError(t, db.Close())
	if os.Rename(plain, path) != nil {
		return plain // not every file system takes that name
	}
	return path
}

func TestSoarDatabases(t *testing.T) {
	const want = `@1 v="1" v=258285825825 258285825825=1.0 v>river v>@9; river v>@1*0.25 v>@9*0.5; @9`
	unweighted := strings.NewReplacer("*0.25", "", "*0.5", "").Replace(want)
	version2 := soarTables + "ALTER TABLE smem_augmentations DROP COLUMN edge_weight;"
	version1 := strings.NewReplacer(
		"smem_symbols_string", "smem7_symbols_str", "smem_symbols_integer", "smem7_symbols_int", "smem_augmentations", "smem7_web",
		"smem_", "smem7_", "(s_id, symbol_value)", "(id, sym_const)", "(lti_id)", "(id)",
		"lti_id, attribute_s_id, value_constant_s_id, value_lti_id", "parent_id, attr, val_const, val_lti").Replace(version2)
	for statements, want := range map[string]string{soarTables: want, version2: unweighted, version1: unweighted} {
		path := database(t, statements)
		before, err := os.ReadFile(path)
		require.NoError(t, err)
		for _, source := range []string{path, save(t, "f.gz", gzipped(t, before))} {
			g, err := Load(t.Context(), source, Options{})
			require.NoError(t, err)
			assert.Equal(t, want, strings.Join(describe(g), "; "))
		}
		after, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, before, after)
	}
}

func TestBadDatabases(t *testing.T) {
	whole, err := os.ReadFile(database(t, soarTables))
	require.NoError(t, err)
	for path, want := range map[string]string{
		database(t, "CREATE TABLE other (a)"):                      "does not hold a semantic memory",
		database(t, soarTables+"DELETE FROM smem_symbols_integer"): "the database is damaged: a fact uses the symbols 1 and 3",
		save(t, "cut.db", string(whole[:len(whole)/2])):            "cut.db: the database",
	} {
		_, err := Load(t.Context(), path, Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestSoarNumbersAreKept(t *testing.T) {
	g, err := Load(t.Context(), save(t, "f.soar", "smem --add {(<a> ^to @7) (@7 ^word r2)}"), Options{})
	require.NoError(t, err)
	assert.Equal(t, "smem --add {\n  (@1 ^to @7)\n  (@7 ^word |r2|)\n}\n", written(t, g, Soar))
}
