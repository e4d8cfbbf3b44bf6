package testenv

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// PostgresPassword is that of every [Cluster].
const PostgresPassword = "hush-4711"

// Cluster is a throwaway PostgreSQL server on loopback.
type Cluster struct {
	Address string // host and port

	tb          testing.TB
	bin, folder string
	schemas     int
}

// StartPostgres makes a cluster, which is removed when the test ends. Root, whom
// PostgreSQL refuses, runs it as the user postgres.
func StartPostgres(tb testing.TB) *Cluster {
	tb.Helper()
	c := &Cluster{tb: tb, bin: Get(tb, PostgresBin)}
	var err error
	c.folder, err = os.MkdirTemp("", "evoke-postgres-") // tb.TempDir is closed to other users.
	require.NoError(tb, err)
	tb.Cleanup(func() {
		_ = c.command("pg_ctl", "-D", "data", "-m", "immediate", "stop").Run() // It may be stopped already.
		require.NoError(tb, os.RemoveAll(c.folder))
	})
	require.NoError(tb, os.WriteFile(filepath.Join(c.folder, "password"), []byte(PostgresPassword), 0o644))
	if os.Geteuid() == 0 {
		require.NoError(tb, exec.Command("chown", "postgres", c.folder).Run())
	}
	c.run("initdb", "-D", "data", "-U", "evoke", "--pwfile", "password", "-A", "password", "--no-sync", "--no-locale", "-E", "UTF8")
	free, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(tb, err)
	c.Address = free.Addr().String()
	require.NoError(tb, free.Close())
	c.Start()
	return c
}

func (c *Cluster) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(c.bin, program), args...)
	if os.Geteuid() == 0 {
		cmd = exec.Command("runuser", append([]string{"-u", "postgres", "--"}, cmd.Args...)...)
	}
	cmd.Dir = c.folder
	return cmd
}

func (c *Cluster) run(program string, args ...string) {
	c.tb.Helper()
	output, err := c.command(program, args...).CombinedOutput()
	require.NoError(c.tb, err, "%s: %s", program, output)
}

// Start starts the server, and waits until it answers.
func (c *Cluster) Start() {
	host, port, _ := net.SplitHostPort(c.Address)
	c.run("pg_ctl", "-D", "data", "-l", "log", "-w", "-o", fmt.Sprintf("-h %s -p %s -k ''", host, port), "start")
}

// Crash stops the server without a checkpoint, so that it must recover.
func (c *Cluster) Crash() { c.run("pg_ctl", "-D", "data", "-m", "immediate", "-w", "stop") }

// NewURL returns the URL of a new, empty schema.
func (c *Cluster) NewURL() string {
	c.schemas++
	url := fmt.Sprintf("postgres://evoke:%s@%s/postgres?sslmode=disable", PostgresPassword, c.Address)
	c.run("psql", "-X", "-c", fmt.Sprintf("CREATE SCHEMA s%d", c.schemas), url)
	return fmt.Sprintf("%s&search_path=s%d", url, c.schemas)
}
