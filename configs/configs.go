// Package configs holds the example agents and settings that come with Evoke,
// and the JSON Schema of YAML agents.
package configs

import "embed"

// FS holds the files of this folder, under names such as "hello.yaml".
//
//go:embed *.yaml *.json recommend
var FS embed.FS
