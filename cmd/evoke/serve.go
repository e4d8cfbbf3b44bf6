package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/server"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem"
)

func init() { register(serveCommand) }

type serveFlags struct {
	from                        *sourceFlags
	changes                     *settingFlags
	config                      server.Config
	tokenFile                   string
	create, onDemand, wallClock bool
}

func serveCommand() *cobra.Command {
	s := &serveFlags{config: serverConfig()}
	cmd := &cobra.Command{
		Use:   "serve SOURCE",
		Short: "Serve a memory over HTTP, with an inspector for the browser",
		Long: `Serve a JSON API under /v1, described by /v1/openapi.json, and the inspector at /.
It prints its URL when it is ready, and stops cleanly on Ctrl-C or SIGTERM.

Writes to a store are durable when they are answered. Any other SOURCE is left as
it is, and writes last only until the server stops.

An address that other machines can reach needs a token, from the variable
EVOKE_TOKEN or --token-file.` + sourceHelp,
		Example: `  evoke serve /usr/share/wordnet
  evoke serve facts.db --create --address 127.0.0.1:0 --json
  evoke serve facts.db --address :7411 --token-file token.txt --read-only`,
		Args: cobra.ExactArgs(1),
		RunE: s.run,
	}
	s.from, s.changes = addSourceFlags(cmd), addSettingFlags(cmd, smem.DefaultSettings())
	flags, c := cmd.Flags(), &s.config
	flags.StringVar(&c.Address, "address", c.Address, "listen on `HOST:PORT`; port 0 is any free one")
	flags.StringVar(&s.tokenFile, "token-file", "", "require the bearer token in `FILE`")
	flags.StringArrayVar(&c.Hosts, "allow-host", nil, "also answer requests that are addressed to `NAME`")
	flags.BoolVar(&c.ReadOnly, "read-only", false, "refuse writes, accesses and feedback")
	flags.BoolVar(&s.create, "create", false, "make a store at SOURCE if there is nothing there")
	flags.BoolVar(&s.onDemand, "on-demand", false, "read a store's nodes as they are needed, in place of loading it")
	flags.BoolVar(&s.wallClock, "wall-clock", false, "measure decay in seconds, in place of retrievals")
	flags.Int64Var(&c.Limits.BodyBytes, "max-body", c.Limits.BodyBytes, "the largest request, in `BYTES`")
	flags.IntVar(&c.Limits.Sessions, "max-sessions", c.Limits.Sessions, "the most sessions at once")
	flags.DurationVar(&c.Limits.Idle, "idle", c.Limits.Idle, "end a session that is unused for this long")
	flags.DurationVar(&c.Limits.Timeout, "timeout", c.Limits.Timeout, "the most time for one request")
	return cmd
}

func (s *serveFlags) run(cmd *cobra.Command, args []string) error {
	if err := s.readToken(); err != nil {
		return err
	}
	if err := s.config.Validate(); err != nil {
		return usageError{err}
	}
	if s.create && s.config.ReadOnly {
		return usagef("--create and --read-only cannot go together")
	}
	s.from.write, s.from.load, s.from.create = !s.config.ReadOnly, !s.onDemand, s.create
	if s.wallClock {
		s.from.memory = append(s.from.memory, smem.WithClock(smem.WallClock))
	}
	s.config.Title, s.config.Log = store.Name(args[0]), zerolog.New(zerolog.SyncWriter(cmd.ErrOrStderr())).With().Timestamp().Logger()
	return s.from.with(cmd, args[0], func(mem *smem.Memory) error {
		settings, err := s.changes.apply(mem.Settings())
		if err := errors.Join(err, mem.Configure(settings)); err != nil {
			return err
		}
		if !s.config.ReadOnly && !source.IsStore(args[0]) {
			notef(cmd, "note: %s is not a store, so writes last only until the server stops; see evoke import", s.config.Title)
		}
		return serve(cmd, server.New(mem, s.config))
	})
}

// readToken never takes the token from a flag, which other users could read.
func (s *serveFlags) readToken() error {
	if s.tokenFile == "" {
		return nil
	}
	text, err := textio.ReadFile(s.tokenFile)
	if s.config.Token = strings.TrimSpace(string(text)); err == nil && s.config.Token == "" {
		return fmt.Errorf("%s: the file holds no token", s.tokenFile)
	}
	return err
}

func serverConfig() server.Config {
	config := server.DefaultConfig()
	config.Token, config.Version = os.Getenv("EVOKE_TOKEN"), versionText()
	return config
}

// serve prints a server's URL, and runs it until the command is interrupted.
func serve(cmd *cobra.Command, s *server.Server) error {
	listener, url, err := s.Listen()
	if err != nil {
		return err
	}
	err = report(cmd, map[string]string{"url": url}, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, url)
		return err
	})
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	return s.Serve(cmd.Context(), listener)
}
