package main

import (
	"encoding"
	"fmt"
)

// textValue is a setting that is read and shown as text, such as an enum.
type textValue interface {
	encoding.TextUnmarshaler
	fmt.Stringer
}

// textFlag makes a flag of a textValue: cmd.Flags().Var(textFlag{&v}, ...).
type textFlag struct{ textValue }

func (f textFlag) Set(text string) error { return f.UnmarshalText([]byte(text)) }

func (textFlag) Type() string { return "name" }
