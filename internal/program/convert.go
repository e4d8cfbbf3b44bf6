package program

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"github.com/evoke/evoke/internal/format/yamlfacts"
	"github.com/evoke/evoke/internal/program/yamlrule"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/yamldoc"
)

// WriteYAML writes p as one YAML file that behaves the same.
func (p *Program) WriteYAML(ctx context.Context, to io.Writer) error {
	w := bufio.NewWriter(to) // It keeps the first failure for Flush.
	if head := p.head(); len(head.Pairs) > 0 {
		_, _ = w.Write(append(yamldoc.Encode(head, 2), '\n'))
	}
	_, _ = w.WriteString("rules:\n")
	for _, r := range p.Rules {
		text := yamldoc.Encode(yamldoc.NewMapping().Set(r.Name, yamlrule.Encode(r)), 3)
		for line := range bytes.Lines(text) {
			_, _ = w.WriteString("  " + string(line))
		}
		_ = w.WriteByte('\n')
	}
	if p.Knowledge.Size().Nodes > 0 {
		if err := yamlfacts.Encoder(p.Knowledge).Write(ctx, w, p.Knowledge); err != nil {
			return err
		}
	}
	return w.Flush()
}

// head returns the sections that come before the rules.
func (p *Program) head() *yamldoc.Node {
	head := yamldoc.NewMapping()
	if p.soarDefaults {
		head.Set("defaults", yamldoc.NewString("soar"))
	}
	agent, memory := defaults(p.soarDefaults)
	if n := settings.EncodeYAML(settings.All(memory), settings.All(p.Memory), ""); len(n.Pairs) > 0 {
		head.Set("memory", n)
	}
	if n := settings.EncodeYAML(settings.AllAgent(agent), settings.AllAgent(p.Agent), ""); len(n.Pairs) > 0 {
		head.Set("agent", n)
	}
	frames := yamldoc.NewSequence()
	for _, frame := range p.Input {
		frames.Items = append(frames.Items, encodeFrame(frame))
	}
	if len(p.Input) > 0 {
		head.Set("input", frames)
	}
	return head
}
