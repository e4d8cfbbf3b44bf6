package program

import (
	"encoding/json"
	"strings"

	"github.com/evoke/evoke/internal/program/schema"
	"github.com/evoke/evoke/internal/program/yamlrule"
	"github.com/evoke/evoke/internal/settings"
)

// Schema returns the JSON Schema of a YAML agent, for editors.
func Schema() ([]byte, error) {
	agent, memory := defaults(false)
	anyMapping := schema.MappingOf(schema.Schema{})
	values := map[string]schema.Schema{
		"doc":       schema.Scalar(),
		"defaults":  schema.Enum("evoke", "soar"),
		"include":   schema.OneOrMany(schema.Type("string", "null")),
		"memory":    settingsSchema(settings.All(memory), ""),
		"agent":     settingsSchema(settings.AllAgent(agent), ""),
		"knowledge": schema.OneOrMany(schema.AnyOf(schema.Type("string", "array"), anyMapping)),
		"input":     schema.OneOrMany(anyMapping),
		"operators": schema.MappingOf(schema.Ref("operator")),
		"rules":     schema.MappingOf(schema.Ref("rule")),
	}
	s := schema.Mapping()
	s.Dialect, s.Title, s.Definitions = "http://json-schema.org/draft-07/schema#", "Evoke agent", yamlrule.Definitions()
	for _, section := range sections {
		s.Set(section.Name, section.Doc, values[section.Name])
	}
	text, err := json.MarshalIndent(s, "", " ")
	return append(text, '\n'), err
}

// settingsSchema describes the mapping of the keys under prefix, both nested
// and with dots.
func settingsSchema(keys []settings.Key, prefix string) schema.Schema {
	s := schema.Mapping()
	for _, key := range keys {
		if name, ok := strings.CutPrefix(key.Name, prefix); ok {
			s.Set(name, key.Doc+".", settingSchema(key))
		}
	}
	for _, word := range settings.Under(keys, prefix) {
		if settings.Under(keys, prefix+word+".") == nil {
			continue
		}
		group := settingsSchema(keys, prefix+word+".")
		if key, isSwitch := settings.Find(keys, prefix+word); isSwitch {
			group.Set(settings.EnabledKey, "Whether this is on. It is, unless this says false.", schema.Switch())
			s.Set(word, key.Doc+".", schema.AnyOf(schema.Switch(), group))
		} else {
			s.Set(word, "", group)
		}
	}
	return s
}

func settingSchema(key settings.Key) schema.Schema {
	switch key.Kind {
	case settings.OnOff:
		return schema.Switch()
	case settings.Number:
		return schema.Type("number")
	case settings.Whole:
		return schema.Type("integer")
	case settings.Choice:
		return schema.Enum(key.Choices...)
	case settings.Wholes:
		return schema.OneOrMany(schema.Type("integer"))
	case settings.Relations:
		return schema.MappingOf(schema.Type("number"))
	case settings.Similarities:
		return schema.List(schema.List(schema.Scalar()))
	}
	return schema.Scalar()
}
