package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/tasks/mine"
)

// record starts the log of evoke run --record, unless path is empty, and returns
// the function that ends it. It replaces an earlier log, but no other file.
func record(a *agent.Agent, path string) (end func() error, err error) {
	if path == "" {
		return func() error { return nil }, nil
	}
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 && !mine.IsLog(path) {
		return nil, textio.FileError(path, errors.New("this file is not a log, so --record will not replace it"))
	}
	f, err := os.Create(path)
	if err != nil {
		return nil, textio.FileError(path, err)
	}
	recorder := mine.Record(a, f)
	return func() error {
		if err := cmp.Or(recorder.Flush(), f.Close()); err != nil {
			return textio.FileError(path, err)
		}
		return nil
	}, nil
}
