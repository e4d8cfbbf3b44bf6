package yamlrule

import (
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/schema"
)

// Definitions returns the JSON Schema of an entry of "rules" as "rule", that of
// an entry of "operators" as "operator", and those that they refer to. They are
// made from the compiler's own tables.
func Definitions() map[string]schema.Schema {
	return map[string]schema.Schema{
		"rule":     entrySchema(ruleKeys),
		"operator": entrySchema(operatorKeys),
		"when":     schema.OneOrMany(schema.Ref("state")),
		"state":    testsSchema(true),
		"tests":    testsSchema(false),
		"value":    schema.OneOrMany(schema.AnyOf(schema.Scalar(), schema.Ref("tests"))),
		"do":       doSchema(),
	}
}

var variableSchema = schema.Schema{Types: []string{"string"}, Pattern: `^\$`}

func entrySchema(keys []Key) schema.Schema {
	values := map[string]schema.Schema{
		"doc": schema.Scalar(), "in": schema.Scalar(), "when": schema.Ref("when"), "do": schema.OneOrMany(schema.Ref("do")),
		"with": schema.OneOrMany(schema.MappingOf(schema.Schema{})),
		"prefer": schema.OneOrMany(schema.AnyOf(
			schema.Enum(preferenceNames[:rule.Better]...), variableSchema, schema.Type("number", "object", "null"))),
	}
	s := schema.Mapping()
	for _, k := range keys {
		value, ok := values[k.Name]
		if !ok {
			value = schema.Switch()
		}
		s.Set(k.Name, k.Doc, value)
	}
	return s
}

func testsSchema(state bool) schema.Schema {
	s := schema.MappingOf(schema.Ref("value"))
	term := schema.Type("string", "number", "boolean", "null") // The word null is a string.
	for _, r := range relations {
		switch value := schema.OneOrMany(term); {
		case r.Name == "as":
			s.Set(r.Name, r.Doc, variableSchema)
		case r.op == rule.LongTerm:
			s.Set(r.Name, r.Doc, schema.OneOrMany(schema.Switch()))
		case r.op == rule.OneOf:
			s.Set(r.Name, r.Doc, schema.OneOrMany(value))
		default:
			s.Set(r.Name, r.Doc, value)
		}
	}
	self := schema.Ref("tests")
	if state {
		self = schema.Ref("state")
		for _, short := range shortcuts {
			s.Set(short.Name, short.Doc, schema.Ref("value"))
		}
		s.Set("operator", "The selected operator, or its name.", schema.Ref("value"))
	}
	element := schema.Mapping().
		Set("attribute", "The attribute, or tests of it.", schema.Ref("value")).
		Set("value", "The value, or tests of it.", schema.Ref("value"))
	values := map[string]schema.Schema{
		"not": schema.OneOrMany(schema.AnyOf(schema.Scalar(), self)), "all": schema.OneOrMany(self),
		"element": schema.OneOrMany(element), "is-state": schema.Switch(), "acceptable": schema.Switch(),
	}
	for _, k := range objectKeys {
		s.Set(k.Name, k.Doc, values[k.Name])
	}
	return s
}

func doSchema() schema.Schema {
	changes := schema.OneOrMany(schema.MappingOf(schema.Schema{}))
	prefer := schema.Mapping()
	prefer.PatternProperties = map[string]schema.Schema{`^\$`: schema.Type("object")}
	for i, name := range preferenceNames {
		doc := "An operator, as a variable or by name, or a list of them."
		if rule.Preference(i).Binary() {
			doc = "A pair: an operator, and the one that it is compared with."
		}
		prefer.Set(name, doc, schema.Schema{})
	}
	reach := schema.OneOrMany(schema.AnyOf(variableSchema, schema.Mapping().
		Set("node", "An instance of the node, or its name.", schema.Schema{}).
		Set("via", "The relations to follow; ^name goes against the links.", schema.OneOrMany(schema.Scalar()))))
	values := map[string]schema.Schema{
		"reaches": reach, "not-reaches": reach,
		"add": changes, "set": changes, "output": changes, "new": schema.OneOrMany(variableSchema), "prefer": prefer,
		"halt": schema.AnyOf(schema.Type("boolean", "null"), schema.Enum("succeeded", "failed")),
		"call": schema.MappingOf(schema.Schema{}), "query": schema.AnyOf(variableSchema, schema.Type("object")),
	}
	s := schema.Mapping()
	for _, k := range doKeys() {
		s.Set(k.Name, k.Doc, values[k.Name])
	}
	return s
}
