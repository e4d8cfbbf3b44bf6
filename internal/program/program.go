// Package program loads an agent's source, in YAML or in Soar's syntax, as one
// model: rules, settings, input and knowledge. It also checks a program for
// likely slips, and writes it as YAML.
package program

import (
	"errors"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

// Program is an agent as its files describe it. Agents may share one.
type Program struct {
	Rules  []*rule.Rule
	Agent  decision.Settings
	Memory smem.Settings
	// Input holds what the input link shows, one frame after another.
	Input []Frame
	// Knowledge holds the facts that memory starts with. It is never nil.
	Knowledge *graph.Snapshot
	// Warnings tell of what was ignored or guessed while loading.
	Warnings diag.List

	soarDefaults bool
}

// Load reads the agent at path. Custom lists the functions that its rules may
// call besides the built-in ones. The error lists every mistake.
func Load(path string, custom ...rule.Signature) (*Program, error) {
	return (&loader{custom: custom}).loadFile(path)
}

// LoadFS is Load for a file of fsys, where the files that it names must be too.
func LoadFS(fsys fs.FS, name string, custom ...rule.Signature) (*Program, error) {
	return (&loader{custom: custom, fsys: fsys}).loadFile(name)
}

// Parse is Load for the content of a file called name. The files that it names
// are sought beside that one.
func Parse(name string, content []byte, custom ...rule.Signature) (*Program, error) {
	text, err := textio.Decode(name, content)
	if err != nil {
		return nil, err
	}
	return (&loader{custom: custom}).load(name, text)
}

// OpenMemory returns a new memory in RAM with p's settings and knowledge.
func (p *Program) OpenMemory(opts ...smem.Option) (*smem.Memory, error) {
	m := smem.New(opts...)
	if err := errors.Join(m.Configure(p.Memory), m.Import(p.Knowledge)); err != nil {
		return nil, err
	}
	return m, nil
}

// defaults returns the settings of a program that states none.
func defaults(soar bool) (decision.Settings, smem.Settings) {
	agent := decision.DefaultSettings()
	if agent.Soar, agent.Wait = soar, !soar; soar {
		return agent, smem.SoarSettings()
	}
	return agent, smem.DefaultSettings()
}

// maxFiles bounds the YAML files of one program.
const maxFiles = 10_000

type loader struct {
	Program
	custom     []rule.Signature
	fsys       fs.FS // nil for the machine's own files
	mistakes   diag.List
	facts      graph.Builder
	reading    []string // the files that include the current one
	forgetting soarForgetting
	included   map[string]bool // each file counts once
}

// open returns the decoded text of a file.
func (l *loader) open(path string) ([]byte, error) {
	if l.fsys == nil {
		return textio.ReadFile(path)
	}
	r, err := textio.OpenFS(l.fsys, filepath.ToSlash(path), path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return r.ReadAll()
}

func (l *loader) loadFile(path string) (*Program, error) {
	text, err := l.open(path)
	if err != nil {
		return nil, err
	}
	return l.load(path, text)
}

func (l *loader) load(path string, text []byte) (*Program, error) {
	l.included = map[string]bool{}
	l.useDefaults(isSoar(path, text))
	l.file(path, text)
	l.checkNames()
	if err := l.mistakes.Err(); err != nil {
		return nil, err
	}
	if len(l.Rules) == 0 {
		l.Warnings.Addf(diag.Pos{File: path}, "the agent has no rules")
	}
	p := l.Program
	var err error
	if p.Knowledge, err = l.facts.Build(); err != nil {
		return nil, diag.Errorf(diag.Pos{File: path}, "%w", err)
	}
	return &p, nil
}

func (l *loader) useDefaults(soar bool) {
	l.soarDefaults = soar
	l.Agent, l.Memory = defaults(soar)
}

func (l *loader) file(path string, text []byte) {
	l.included[filepath.Clean(path)] = true
	l.reading = append(l.reading, filepath.Clean(path))
	if isSoar(path, text) {
		l.soarFile(path, text)
	} else {
		l.yamlFile(path, text)
	}
	l.reading = l.reading[:len(l.reading)-1]
}

var soarCommand = regexp.MustCompile(`(?m)^\s*(?:[sg]p\s+[{"]|(?:source|pushd|load file)\s+[^\s:]|smem\s+-)`)

// isSoar tells the syntax by the file's extension, or else by its first lines.
func isSoar(path string, text []byte) bool {
	switch filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")) {
	case ".soar":
		return true
	case ".yaml", ".yml", ".json":
		return false
	}
	return soarCommand.Match(text[:min(len(text), 1<<16)])
}

// beside returns the path that name means in the file that is being read.
func (l *loader) beside(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(filepath.Dir(l.reading[len(l.reading)-1]), filepath.FromSlash(name))
}

func (l *loader) include(name string, pos diag.Pos) {
	switch path := l.beside(name); {
	case slices.Contains(l.reading, path):
		l.mistakes.Addf(pos, "%s includes itself", path)
	case l.included[path]:
	case len(l.included) >= maxFiles:
		l.mistakes.Addf(pos, "%w of %d included files", textio.ErrLimit, maxFiles)
	default:
		text, err := l.open(path)
		if err != nil {
			l.mistakes.Addf(pos, "cannot include %w", err)
			return
		}
		l.file(path, text)
	}
}

func (l *loader) checkNames() {
	first := map[string]*rule.Rule{}
	for _, r := range l.Rules {
		if other := first[r.Name]; other != nil {
			l.mistakes.Addf(r.Pos, "the rule %s is already defined at %s", r.Name, other.Pos)
		}
		first[r.Name] = r
	}
}
