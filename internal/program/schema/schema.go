// Package schema has the few shapes of JSON Schema (draft 7) in which the YAML
// syntax describes itself to editors.
package schema

import "encoding/json"

// Schema describes a value. The zero Schema allows any.
type Schema struct {
	Dialect     string   `json:"$schema,omitempty"`
	Title       string   `json:"title,omitempty"`
	Description string   `json:"description,omitempty"`
	Ref         string   `json:"$ref,omitempty"`
	Types       []string `json:"type,omitempty"`
	Enum        []string `json:"enum,omitempty"`
	Pattern     string   `json:"pattern,omitempty"`

	AllOf []Schema `json:"allOf,omitempty"`
	AnyOf []Schema `json:"anyOf,omitempty"`
	Items *Schema  `json:"items,omitempty"`

	Properties        map[string]Schema `json:"properties,omitempty"`
	PatternProperties map[string]Schema `json:"patternProperties,omitempty"`
	Others            *Others           `json:"additionalProperties,omitempty"`
	Definitions       map[string]Schema `json:"definitions,omitempty"`
}

// Others describes the keys of a mapping that its Properties do not name. With
// a nil Schema there may be none.
type Others struct{ *Schema }

// MarshalJSON writes the schema, or false.
func (o Others) MarshalJSON() ([]byte, error) {
	if o.Schema == nil {
		return []byte("false"), nil
	}
	return json.Marshal(o.Schema)
}

// Type allows the values of some JSON types.
func Type(names ...string) Schema { return Schema{Types: names} }

// Scalar allows any text, number or switch.
func Scalar() Schema { return Type("string", "number", "boolean") }

// Switch allows what yamldoc.Checker.Bool does.
func Switch() Schema { return AnyOf(Type("boolean"), Enum("on", "off", "yes", "no")) }

// Enum allows some words.
func Enum(words ...string) Schema { return Schema{Enum: words} }

// Ref allows what a definition does.
func Ref(name string) Schema { return Schema{Ref: "#/definitions/" + name} }

// AnyOf allows what any of the choices does.
func AnyOf(choices ...Schema) Schema { return Schema{AnyOf: choices} }

// List allows a list of items.
func List(item Schema) Schema { return Schema{Types: []string{"array"}, Items: &item} }

// OneOrMany allows an item, or a list of them.
func OneOrMany(item Schema) Schema { return AnyOf(item, List(item)) }

// Mapping allows nothing at all, or a mapping with the keys that Set gives it.
func Mapping() Schema {
	return Schema{Types: []string{"object", "null"}, Properties: map[string]Schema{}, Others: &Others{}}
}

// MappingOf is like Mapping, and also allows any other key with such a value.
func MappingOf(value Schema) Schema {
	s := Mapping()
	s.Others.Schema = &value
	return s
}

// Set gives a mapping a key, with a line about it.
func (s Schema) Set(key, doc string, value Schema) Schema {
	if value.Ref != "" { // In draft 7, a reference hides what stands beside it.
		value = Schema{AllOf: []Schema{value}}
	}
	value.Description = doc
	s.Properties[key] = value
	return s
}
