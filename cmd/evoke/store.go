package main

import (
	"errors"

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
