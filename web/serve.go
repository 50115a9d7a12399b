package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"time"

	"github.com/barycenter/barycenter/internal/cli"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/machine"
	"github.com/barycenter/barycenter/internal/store"
)

type serveCommand struct {
	Addr      string    `default:"127.0.0.1:8080" help:"The address to listen on."`
	Data      string    `default:"data" placeholder:"DIR" help:"The folder of the SQLite database (${default})."`
	Database  string    `placeholder:"URL" help:"A postgres:// URL, to use instead of SQLite."`
	Retention retention `zero:"" placeholder:"DURATION" help:"Delete jobs this long after they end, as in 720h. The default is never."`

	Token         string        `group:"Access" help:"The secret that the API and the pages ask for."`
	Public        bool          `group:"Access" help:"Allow an address other than loopback without a token."`
	AllowedHost   []string      `group:"Access" placeholder:"NAME" help:"A host name to answer to on loopback, such as a proxy's."`
	ClientTimeout time.Duration `group:"Access" default:"30s" help:"How long a client may stall."`

	Work workSettings `embed:"" group:"Work"`

	MaxRequestSize cli.ByteSize `group:"Limits" default:"256MiB" help:"Size of a request."`
	MaxKeptSize    cli.ByteSize `group:"Limits" default:"128MiB" zero:"" help:"Size up to which a job keeps its files, so that they can be read in another way. 0 keeps none."`
	MaxQueued      int          `group:"Limits" default:"5000" help:"Jobs that may wait."`
	MaxPictureSize int          `group:"Limits" default:"4096" help:"Pixels along a side of a picture that is drawn."`
	Limits         cli.Limits   `embed:"" group:"Limits"`
}

func (s *serveCommand) Run(ctx context.Context, c cli.Console) error {
	log := s.Work.logger(c)
	s.Token = strings.TrimSpace(s.Token)
	listener, err := listen(ctx, s.Addr)
	if err != nil {
		return err
	}
	defer listener.Close()
	isExposed := !isLoopback(listener) && s.Token == ""
	if isExposed && !s.Public {
		return fmt.Errorf("other machines can reach %s; set --token to guard it, or --public to let anyone run, "+
			"read and delete jobs", s.Addr)
	}
	db, err := s.openDatabase(ctx, log)
	if err != nil {
		return err
	}
	service := jobs.NewService(db, s.config(), log)
	p := process{db: db, service: service, log: log, listener: listener, clientTimeout: s.ClientTimeout}
	return p.run(ctx, s.router(db, service, isLoopback(listener)))
}

func (s *serveCommand) openDatabase(ctx context.Context, log *slog.Logger) (*store.Store, error) {
	if s.Database == "" {
		return store.OpenSQLite(ctx, s.Data, log)
	}
	return openPostgres(ctx, s.Database, log)
}

func (s *serveCommand) config() jobs.Config {
	config := s.Work.config()
	config.Limits = s.Limits.ForJobs()
	config.MaxQueued = s.MaxQueued
	config.Retention = time.Duration(s.Retention)
	config.MaxKeptBytes = int64(s.MaxKeptSize)
	config.Room = machine.RequestMemory()
	return config
}

type workerCommand struct {
	Database    string       `required:"" placeholder:"URL" help:"The postgres:// URL of the servers' database."`
	MetricsAddr string       `placeholder:"ADDR" help:"An address on which to serve /healthz and /metrics."`
	Work        workSettings `embed:""`
}

func (w *workerCommand) Run(ctx context.Context, c cli.Console) (err error) {
	if w.Work.Workers == 0 {
		return errors.New("a worker needs --workers of at least 1")
	}
	const clientTimeout = 30 * time.Second
	p := process{log: w.Work.logger(c), clientTimeout: clientTimeout}
	if w.MetricsAddr != "" {
		p.listener, err = listen(ctx, w.MetricsAddr)
		if err != nil {
			return err
		}
		defer p.listener.Close()
	}
	p.db, err = openPostgres(ctx, w.Database, p.log)
	if err != nil {
		return err
	}
	p.service = jobs.NewService(p.db, w.Work.config(), p.log)
	return p.run(ctx, workerRouter(p.service))
}

func listen(ctx context.Context, address string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address, written as in 127.0.0.1:8081", err)
	}
	return listener, nil
}

func isLoopback(listener net.Listener) bool {
	address, ok := listener.Addr().(*net.TCPAddr)
	return ok && address.IP.IsLoopback()
}
