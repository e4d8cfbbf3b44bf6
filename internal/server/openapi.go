package server

import (
	"context"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/evoke/evoke/spread/constrained"
)

type schema = jsonschema.Schema

// The parts of an OpenAPI 3.1 document that this API needs.
type (
	apiDocument struct {
		OpenAPI    string                             `json:"openapi"`
		Info       map[string]string                  `json:"info"`
		Security   []map[string][]string              `json:"security"`
		Paths      map[string]map[string]apiOperation `json:"paths"`
		Components struct {
			Schemas         map[string]*schema           `json:"schemas"`
			SecuritySchemes map[string]map[string]string `json:"securitySchemes"`
		} `json:"components"`
	}
	apiOperation struct {
		ID          string                `json:"operationId"`
		Summary     string                `json:"summary"`
		Description string                `json:"description,omitempty"`
		Security    []map[string][]string `json:"security,omitzero"`
		Parameters  []apiParameter        `json:"parameters,omitempty"`
		Body        *apiBody              `json:"requestBody,omitempty"`
		Responses   map[string]apiBody    `json:"responses"`
	}
	apiParameter struct {
		Name     string  `json:"name"`
		In       string  `json:"in"`
		Required bool    `json:"required,omitempty"`
		Schema   *schema `json:"schema"`
	}
	apiBody struct {
		Description string                        `json:"description"`
		Required    bool                          `json:"required,omitempty"`
		Content     map[string]map[string]*schema `json:"content"`
	}
)

func bodyOf(description, mediaType string, of *schema) apiBody {
	return apiBody{Description: description, Content: map[string]map[string]*schema{mediaType: {"schema": of}}}
}

func component(name string) *schema { return &schema{Ref: "#/components/schemas/" + name} }

func objectOf(properties map[string]*schema, required ...string) *schema {
	return &schema{Type: "object", Properties: properties, Required: required, AdditionalProperties: &schema{Not: &schema{}}}
}

func enumOf[T ~string](choices []T) *schema {
	return &schema{Type: "string", Enum: mapped(choices, func(c T) any { return string(c) })}
}

// handWritten describes the types that have their own JSON form.
func handWritten() map[string]*schema {
	return map[string]*schema{
		"Node": {Types: []string{"string", "integer"}, Description: "A node's name, or its id"},
		"Constant": {Description: `1, 1.0 and "1" are three values`, AnyOf: []*schema{
			{Type: "string"}, {Type: "number"}, objectOf(map[string]*schema{"float": {Type: "string", Description: "nan, inf, -inf, or a number that is to be a float"}}, "float"),
		}},
		"Value": {Description: "A constant, or a link", AnyOf: []*schema{
			component("Constant"), objectOf(map[string]*schema{"node": component("Node"), "weight": {Type: "number", Minimum: new(0.0)}}, "node"),
		}},
		"Facts": {Type: "object", Description: "Attributes, each with a value or an array of them", AdditionalProperties: &schema{AnyOf: []*schema{
			component("Value"), {Type: "array", Items: component("Value")},
		}}},
		"Source": {Description: "A node of a context; its strength is 1 unless given", AnyOf: []*schema{
			component("Node"), objectOf(map[string]*schema{"node": component("Node"), "strength": {Type: "number", Minimum: new(0.0), Maximum: new(1000.0)}}, "node"),
		}},
		"Settings": {Type: "object", Description: "Values by dotted key; see list_settings"},
	}
}

// schemaOf describes a request or a response.
func schemaOf(t reflect.Type) (*schema, error) {
	wrapped := func(name string) *schema { return &schema{AllOf: []*schema{component(name)}} }
	s, err := jsonschema.ForType(t, &jsonschema.ForOptions{TypeSchemas: map[reflect.Type]*schema{
		reflect.TypeFor[nodeRef](): wrapped("Node"), reflect.TypeFor[constant](): wrapped("Constant"),
		reflect.TypeFor[value](): wrapped("Value"), reflect.TypeFor[facts](): wrapped("Facts"),
		reflect.TypeFor[sourceRef](): wrapped("Source"), reflect.TypeFor[settingValues](): wrapped("Settings"),
		reflect.TypeFor[json.RawMessage](): {Type: "object"},
		reflect.TypeFor[verb]():            enumOf(verbs), reflect.TypeFor[test](): enumOf(tests),
		reflect.TypeFor[matching](): enumOf(matchings), reflect.TypeFor[settingKind](): enumOf(settingKinds),
		reflect.TypeFor[constrained.Stop](): {Type: "string"},
		reflect.TypeFor[unit]():             enumOf(units),
		reflect.TypeFor[code]():             enumOf(slices.Sorted(maps.Keys(statusOf))),
	}})
	tidy(s)
	return s, err
}

// tidy drops the nulls that are inferred for Go's slices and optional pointers,
// and that this API does not send.
func tidy(s *schema) {
	if s == nil {
		return
	}
	if slices.Contains(s.Types, "array") {
		s.Type, s.Types = "array", nil
	}
	tidy(s.Items)
	for name, property := range s.Properties {
		if types := property.Types; len(types) > 0 && types[0] == "null" && !slices.Contains(s.Required, name) {
			property.Type, property.Types = strings.Join(types[1:], ""), nil
		}
		tidy(property)
	}
}

func (s *Server) openAPI(context.Context, *nothing) (json.RawMessage, error) {
	doc := apiDocument{
		OpenAPI: "3.1.0", Security: []map[string][]string{{}, {"token": {}}}, Paths: map[string]map[string]apiOperation{},
		Info: map[string]string{"title": "Evoke", "version": s.config.Version, "description": "A semantic memory that ranks by use and context."},
	}
	doc.Components.Schemas = handWritten()
	doc.Components.SecuritySchemes = map[string]map[string]string{"token": {"type": "http", "scheme": "bearer"}}
	var err error
	if doc.Components.Schemas["Error"], err = schemaOf(reflect.TypeFor[errorResponse]()); err != nil {
		return nil, err
	}
	for _, r := range s.routes {
		if doc.Paths[r.path] == nil {
			doc.Paths[r.path] = map[string]apiOperation{}
		}
		if doc.Paths[r.path][strings.ToLower(r.method)], err = r.document(); err != nil {
			return nil, err
		}
	}
	return json.Marshal(doc)
}

func (r *route) document() (apiOperation, error) {
	op := apiOperation{ID: r.name, Summary: r.summary, Responses: map[string]apiBody{
		"default": bodyOf("The request failed", "application/json", component("Error")),
		"200":     bodyOf("Done", "text/plain", &schema{Type: "string"}),
	}}
	if r.public {
		op.Security = []map[string][]string{}
	}
	if r.writes {
		op.Description = "Refused in read-only mode."
	}
	if r.response != reflect.TypeFor[metricsText]() {
		response, err := schemaOf(r.response)
		if err != nil {
			return op, err
		}
		op.Responses["200"] = bodyOf("Done", "application/json", response)
	}
	request, err := schemaOf(r.request)
	if err != nil {
		return op, err
	}
	if r.hasSession() {
		op.Parameters = append(op.Parameters, apiParameter{"session", "path", true, request.Properties["session"]})
		isSession := func(name string) bool { return name == "session" }
		delete(request.Properties, "session")
		request.Required, request.PropertyOrder = slices.DeleteFunc(request.Required, isSession), slices.DeleteFunc(request.PropertyOrder, isSession)
	}
	if r.hasBody() {
		op.Body = new(bodyOf("The request", "application/json", request))
		op.Body.Required = len(request.Required) > 0
		return op, nil
	}
	for _, name := range request.PropertyOrder {
		op.Parameters = append(op.Parameters, apiParameter{name, "query", false, request.Properties[name]})
	}
	return op, nil
}
