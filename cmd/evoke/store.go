package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	_ "github.com/evoke/evoke/smem/postgres" // Any store may be a database.
)

type storeResult struct {
	Store string `json:"store"`
	Nodes int    `json:"nodes"`
	Links int    `json:"links"`
}

// workOnStore lends work a store, read on demand, and shows its progress.
func workOnStore(cmd *cobra.Command, location, what string, access smem.Option, work func(*smem.Memory) error) (storeResult, error) {
	bar := newProgress(cmd, what)
	defer bar.close()
	mem, err := smem.Open(location, access, smem.OnDemand(),
		smem.WithProgress(func(done, total int64) error { bar.update(done, total); return nil }))
	if err != nil {
		return storeResult{}, err
	}
	result := storeResult{Store: store.Name(location)}
	err = mem.View(func(g *graph.Snapshot) error {
		result.Nodes, result.Links = g.Size().Nodes, g.Size().Links
		return work(mem)
	})
	return result, errors.Join(err, mem.Close())
}

// reworded is an error with another message.
type reworded struct {
	error
	message string
}

func (e reworded) Error() string { return e.message }
func (e reworded) Unwrap() error { return e.error }

// withoutPasswords covers a database's URL that was mistyped or given in the wrong
// place, and so is quoted by code that does not know it for one.
func withoutPasswords(err error, args []string) error {
	for _, arg := range args {
		scheme, rest, found := strings.Cut(arg, "://")
		if err != nil && found && rest != "" && strings.Contains(strings.ToLower(scheme), "postgre") {
			_, safe, _ := strings.Cut(store.Name("postgres://"+rest), "://")
			err = reworded{err, strings.ReplaceAll(err.Error(), rest, safe)}
		}
	}
	return err
}
