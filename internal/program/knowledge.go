package program

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
	"regexp"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/yamlfacts"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

// bulkSize is the least knowledge, in bytes, that is read apart from its agent.
const bulkSize = 1 << 20

// parseAgent parses a YAML agent. If the file ends with a great deal of
// knowledge, as a converted agent may, it returns that section apart, on the same
// lines: the reader of facts takes it in pieces, with a tenth of the memory.
func parseAgent(path string, text []byte) (doc *yamldoc.Node, bulk []byte, err error) {
	at := bytes.LastIndex(text, []byte("\nknowledge:\n")) + 1
	head, tail := text[:at], text[at:]
	if at > 0 && len(tail) >= bulkSize && isPlainSection(tail) && !anchor.Match(head) {
		if doc, err = yamldoc.Parse(path, head); doc != nil && doc.Get("knowledge") == nil {
			return doc, append(bytes.Repeat([]byte{'\n'}, bytes.Count(head, []byte{'\n'})), tail...), err
		}
	}
	doc, err = yamldoc.Parse(path, text)
	return doc, nil, err
}

var anchor = regexp.MustCompile(`[\s\[{,]&\S`)

// isPlainSection reports whether text is one key, with a mapping under it that
// is indented by two spaces.
func isPlainSection(text []byte) bool {
	_, body, _ := bytes.Cut(text, []byte{'\n'})
	for line := range bytes.Lines(body) {
		if content := bytes.TrimSpace(line); len(content) > 0 && content[0] != '#' && (line[0] != ' ' || bytes.HasPrefix(line, []byte("  -"))) {
			return false
		}
	}
	return len(body) > 2 && bytes.HasPrefix(body, []byte("  ")) && !bytes.ContainsAny(body[2:3], " [#\n")
}

// knowledge reads facts, the name of a file of them, or a list of both.
func (l *loader) knowledge(n *yamldoc.Node) {
	for _, item := range n.List() {
		if item.IsScalar() {
			l.knowledgeFile(l.beside(item.Text), item.Pos)
		} else {
			l.mistakes.Add(yamlfacts.Read(&l.facts, item, l.note))
		}
	}
}

func (l *loader) knowledgeFile(path string, pos diag.Pos) {
	if err := l.readFacts(context.Background(), path); err != nil {
		l.mistakes.Addf(pos, "cannot read the knowledge in %w", err)
	}
}

func (l *loader) readFacts(ctx context.Context, path string) error {
	opts := facts.Options{Note: l.note}
	if l.fsys == nil && source.IsStore(path) {
		return l.readStore(ctx, path)
	}
	if l.fsys == nil {
		return facts.ReadFile(ctx, &l.facts, path, opts)
	}
	f, err := l.fsys.Open(filepath.ToSlash(path))
	if err != nil {
		return textio.FileError(path, err)
	}
	return errors.Join(facts.Read(ctx, &l.facts, path, f, opts), f.Close())
}

func (l *loader) readStore(ctx context.Context, path string) error {
	m, err := source.Open(ctx, path, source.Options{Load: true})
	if err != nil {
		return err
	}
	err = m.View(func(g *graph.Snapshot) error { return format.Copy(&l.facts, g, g.Name, nil) })
	return errors.Join(err, m.Close())
}

func (l *loader) note(text string) { l.Warnings.Add(errors.New(text)) }
