package server

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/evoke/evoke/internal/settings"
)

// settingValues holds values by their dotted keys.
type settingValues map[string]settingText

// settingText is a setting's value, as --set would take it. In JSON it may also
// be a number, a boolean, an array, or an object of weights.
type settingText string

func (t *settingText) UnmarshalJSON(text []byte) error {
	var items []string
	switch text[0] {
	case '"':
		return json.Unmarshal(text, (*string)(t))
	case '[':
		var list []json.RawMessage
		if err := json.Unmarshal(text, &list); err != nil {
			return err
		}
		for _, raw := range list {
			item := string(raw)
			_ = json.Unmarshal(raw, &item) // What is not a string stays as it was written.
			items = append(items, item)
		}
	case '{':
		var weights map[string]json.Number
		if err := json.Unmarshal(text, &weights); err != nil {
			return fmt.Errorf("settings have dotted keys, and only weights are nested: %.40s", text)
		}
		for _, name := range slices.Sorted(maps.Keys(weights)) {
			items = append(items, name, weights[name].String())
		}
	case 'n':
		return invalidf("a setting cannot be null")
	default:
		items = []string{string(text)}
	}
	*t = settingText(settings.JoinList(items))
	return nil
}

// isServerSetting is true of the settings that decide how much memory and time
// are spent, and not what the answer is. Callers cannot change them.
func isServerSetting(name string) bool {
	return name == "spreading.cache-bytes" || name == "spreading.algorithm"
}

// configure changes some of a session's settings, or none of them.
func (s *Server) configure(one *session, changes settingValues) error {
	set := one.memory.Settings()
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		if isServerSetting(name) {
			return invalidf("%s can be set only when the server starts", name)
		}
		if err := settings.Set(&set, name, string(changes[name])); err != nil {
			return invalidf("%v", err)
		}
	}
	if err := atMost("spreading.limit", set.Traversal.Limit, max(maxSteps, s.defaults.Traversal.Limit)); err != nil {
		return err
	}
	if err := checkWork(len(one.strengths), set.Traversal.Limit); err != nil {
		return err
	}
	if set.Traversal.CacheBytes = s.defaults.Traversal.CacheBytes; !reflect.DeepEqual(set.Traversal, s.defaults.Traversal) {
		set.Traversal.CacheBytes = min(set.Traversal.CacheBytes, privateCacheBytes)
	}
	if s.config.ReadOnly {
		set.Learning.Cooccurrence = 0
	}
	one.stepLimit = set.Traversal.Limit
	return one.memory.Configure(set)
}

// settingKind is the form of a setting's value.
type settingKind string

var settingKinds = []settingKind{
	settings.OnOff: "switch", settings.Number: "number", settings.Whole: "whole", settings.Text: "text", settings.Choice: "choice",
	settings.Wholes: "wholes", settings.Relations: "relations", settings.Similarities: "similarities", settings.Texts: "texts",
}

type setting struct {
	Key     string      `json:"key"`
	Kind    settingKind `json:"kind"`
	Value   string      `json:"value"`
	Choices []string    `json:"choices,omitempty"`
	About   string      `json:"about"`
}

type settingList struct {
	Settings []setting `json:"settings"`
}

func (s *Server) listSettings(context.Context, *nothing) (out settingList, _ error) {
	for _, key := range settings.All(s.defaults) {
		if !isServerSetting(key.Name) {
			out.Settings = append(out.Settings, setting{key.Name, settingKinds[key.Kind], key.Value, key.Choices, key.Doc})
		}
	}
	return out, nil
}
