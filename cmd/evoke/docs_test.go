package main

import (
	"cmp"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/testenv"
)

const checkout = "../.."

// fence is one fenced block of a page, such as ```yaml file=agent.yaml.
type fence struct {
	language string
	options  map[string]string
	body     string
}

var fencePattern = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")

func fencesOf(page string) []fence {
	var fences []fence
	for _, m := range fencePattern.FindAllStringSubmatch(page, -1) {
		language, options, _ := strings.Cut(m[1], " ")
		f := fence{language, map[string]string{}, m[2]}
		for option := range strings.FieldsSeq(options) {
			key, value, _ := strings.Cut(option, "=")
			f.options[key] = value
		}
		fences = append(fences, f)
	}
	return fences
}

func eachPage(t *testing.T, check func(t *testing.T, path, page string)) {
	paths, err := filepath.Glob(filepath.Join(checkout, "docs", "*.md"))
	require.NoError(t, err)
	for _, path := range append(paths, filepath.Join(checkout, "README.md")) {
		page, err := os.ReadFile(path)
		require.NoError(t, err)
		t.Run(filepath.Base(path), func(t *testing.T) { check(t, path, string(page)) })
	}
}

// TestDocs runs the examples of each page in an empty folder; see
// docs/contributing.md for the kinds of fence.
func TestDocs(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the examples are for a POSIX shell")
	}
	goCode := testSources(t)
	eachPage(t, func(t *testing.T, _, page string) {
		t.Parallel()
		dir := t.TempDir()
		if strings.Contains(page, "configs") {
			require.NoError(t, os.CopyFS(filepath.Join(dir, "configs"), os.DirFS(filepath.Join(checkout, "configs"))))
		}
		for _, f := range fencesOf(page) {
			switch name := f.options["file"]; {
			case name != "":
				require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
				require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(f.body), 0o644))
			case f.language == "console":
				t.Run("console", func(t *testing.T) { runConsole(t, dir, f) })
			case f.language == "go":
				assert.True(t, strings.Contains(goCode, unindented(f.body)), "no test has this code:\n%s", f.body)
			case f.language != "text" && f.language != "sh" && f.language != "mermaid":
				t.Errorf("no test runs this %q block:\n%s", f.language, f.body)
			}
		}
	})
}

func TestDocsLinkToWhatExists(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading, punctuation := regexp.MustCompile(`(?m)^#+ (.*)$`), regexp.MustCompile(`[^\pL\d -]`)
	eachPage(t, func(t *testing.T, path, page string) {
		for _, m := range link.FindAllStringSubmatch(fencePattern.ReplaceAllString(page, ""), -1) {
			target, err := os.ReadFile(filepath.Join(filepath.Dir(path), cmp.Or(m[1], filepath.Base(path))))
			assert.NoError(t, err)
			anchors := []string{""}
			for _, h := range heading.FindAllStringSubmatch(string(target), -1) {
				anchors = append(anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
			}
			assert.Contains(t, anchors, m[2], m[0])
		}
	})
}

func runConsole(t *testing.T, dir string, f fence) {
	if _, slow := f.options["slow"]; slow && testing.Short() {
		t.Skip("the example is slow")
	}
	variables := map[string]testenv.Variable{"wordnet": testenv.WordNet, "data": testenv.Data}
	for need := range strings.SplitSeq(f.options["needs"], ",") {
		if need != "" {
			testenv.Get(t, variables[need])
		}
	}
	for _, step := range strings.Split("\n"+strings.ReplaceAll(f.body, "\\\n", ""), "\n$ ")[1:] {
		command, want, _ := strings.Cut(step, "\n")
		for _, tool := range []string{"bash", "curl", "python3"} {
			if _, err := exec.LookPath(tool); err != nil && (tool == "bash" || strings.Contains(f.body, tool)) {
				testenv.Lack(t, tool+" is not installed")
			}
		}
		shell := exec.CommandContext(t.Context(), "bash", "-c", command)
		shell.Dir = dir
		output, err := shell.CombinedOutput()
		if !strings.Contains(want, "evoke: ") && !strings.Contains(want, "error") {
			require.NoError(t, err, "$ %s\n%s", command, output)
		}
		pattern := strings.ReplaceAll(regexp.QuoteMeta(trimmed(want)), `\.\.\.`, `.*`)
		pattern = strings.ReplaceAll(strings.ReplaceAll(pattern, "\n.*\n", "\n(.*\n)?"), "\n.*", "\n?.*")
		require.Regexp(t, `(?s)\A`+pattern+`\z`, trimmed(string(output)), "$ %s", command)
	}
}

func trimmed(text string) string {
	return strings.TrimSpace(regexp.MustCompile(`(?m)[ \t]+$`).ReplaceAllString(text, ""))
}

func unindented(code string) string { return strings.Join(strings.Fields(code), " ") }

func testSources(t *testing.T) string {
	var all strings.Builder
	require.NoError(t, filepath.WalkDir(checkout, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, "_test.go") {
			return err
		}
		code, err := os.ReadFile(path)
		all.WriteString(unindented(string(code)))
		return err
	}))
	return all.String()
}
