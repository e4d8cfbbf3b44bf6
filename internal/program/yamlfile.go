package program

import (
	"github.com/evoke/evoke/internal/format/yamlfacts"
	"github.com/evoke/evoke/internal/program/yamlrule"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/yamldoc"
)

// sections are the keys at the top of a YAML agent.
var sections = []yamlrule.Key{
	{Name: "doc", Doc: "A note for people."},
	{Name: "defaults", Doc: "Whose defaults the settings start from: evoke or soar."},
	{Name: "include", Doc: "Other agent files, in YAML or Soar's syntax, read first."},
	{Name: "memory", Doc: "Settings of semantic memory."},
	{Name: "agent", Doc: "Settings of the decision cycle."},
	{Name: "knowledge", Doc: "The facts that memory starts with, or files that hold them."},
	{Name: "input", Doc: "What the input link shows. With a list, each item comes when the agent is idle."},
	{Name: "operators", Doc: "Steps that the agent may take: each a proposal and its application."},
	{Name: "rules", Doc: "Elaborations, preferences and any other rules."},
}

func (l *loader) yamlFile(path string, text []byte) {
	doc, bulk, err := parseAgent(path, text)
	if l.mistakes.Add(err); doc == nil {
		return
	}
	var c yamldoc.Checker
	c.Keys(doc, "an agent", yamlrule.Names(sections)...)
	c.Text(doc.Get("doc"), "doc")
	if n := doc.Get("defaults"); n != nil && n.Text != "soar" && n.Text != "evoke" {
		c.Want(n, "defaults", "evoke or soar")
	} else if n != nil && len(l.reading) == 1 {
		l.useDefaults(n.Text == "soar")
	}
	for _, item := range doc.Get("include").List() {
		if name := c.Text(item, "include"); name != "" {
			l.include(name, item.Pos)
		}
	}
	settings.ReadYAML(&c, doc.Get("memory"), "memory", settings.All(l.Memory),
		func(name, text string) error { return settings.Set(&l.Memory, name, text) })
	settings.ReadYAML(&c, doc.Get("agent"), "agent", settings.AllAgent(l.Agent),
		func(name, text string) error { return settings.SetAgent(&l.Agent, name, text) })
	if l.knowledge(doc.Get("knowledge")); bulk != nil {
		c.Add(yamlfacts.ReadFile(&l.facts, path, bulk, l.note, func(int64) error { return nil }))
	}
	for _, frame := range doc.Get("input").List() {
		l.Input = append(l.Input, readFrame(&c, frame))
	}
	operators, err := yamlrule.Operators(doc.Get("operators"), l.custom, &l.Warnings)
	c.Add(err)
	rules, err := yamlrule.Rules(doc.Get("rules"), l.custom, &l.Warnings)
	c.Add(err)
	l.Rules = append(append(l.Rules, operators...), rules...)
	l.mistakes = append(l.mistakes, c.List...)
}
