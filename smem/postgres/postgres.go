// Package postgres lets [smem.Open] take a postgres:// URL, so that several
// processes can share one memory. Import it for that effect alone:
//
//	import _ "github.com/evoke/evoke/smem/postgres"
//
// Writes are serializable. A read sees one commit whole: at least the process's
// own latest, and other processes' within a tenth of a second, or at once after
// [smem.Memory.Sync]. Accesses and associations from all processes add up.
package postgres

import (
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/internal/store/kv"
	backend "github.com/evoke/evoke/internal/store/postgres"
	_ "github.com/evoke/evoke/smem" // For the links in the comment above.
)

func init() {
	store.OpenDatabase = func(url string, access kv.Access) (kv.Backend, error) {
		return backend.Open(url, store.Name(url), access)
	}
}
