package main

import (
	"bufio"
	"errors"
	"io"
	"os"

	"github.com/evoke/evoke/internal/textio"
)

// writeFile fills the file that an output flag names. Without a name it does nothing.
func writeFile(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	f, err := os.Create(path)
	if err != nil {
		return textio.FileError(path, err)
	}
	w := bufio.NewWriter(f)
	if err := write(w); err != nil {
		_ = f.Close() // The first failure is the one to tell.
		return err
	}
	if err := errors.Join(w.Flush(), f.Close()); err != nil {
		return textio.FileError(path, err)
	}
	return nil
}
