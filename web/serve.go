package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/barycenter/barycenter/handlers/problem"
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
	if !isLoopback(listener) && s.Token == "" && !s.Public {
		return fmt.Errorf("other machines can reach %s; set --token to guard it, or --public to let anyone run, read and delete jobs", s.Addr)
	}
	var db *store.Store
	if s.Database == "" {
		db, err = store.OpenSQLite(ctx, s.Data, log)
	} else {
		db, err = openPostgres(ctx, s.Database, log)
	}
	if err != nil {
		return err
	}
	config := s.Work.config()
	config.Limits, config.MaxQueued, config.Retention = s.Limits.ForJobs(), s.MaxQueued, time.Duration(s.Retention)
	config.MaxKeptBytes = int64(s.MaxKeptSize)
	config.Room = machine.RequestMemory()
	service := jobs.NewService(db, config, log)
	p := process{db: db, service: service, log: log, listener: listener, clientTimeout: s.ClientTimeout}
	return p.run(ctx, s.router(db, service, isLoopback(listener)))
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
	p := process{log: w.Work.logger(c), clientTimeout: 30 * time.Second}
	if w.MetricsAddr != "" {
		if p.listener, err = listen(ctx, w.MetricsAddr); err != nil {
			return err
		}
		defer p.listener.Close()
	}
	if p.db, err = openPostgres(ctx, w.Database, p.log); err != nil {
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

// Shutdown gives running jobs handBackTime to return to the queue, and answers under way answerTime to end.
const (
	handBackTime = 5 * time.Second
	answerTime   = 2 * time.Second
)

// process is a running server or worker.
type process struct {
	db      *store.Store
	service *jobs.Service
	log     *slog.Logger
	// listener is nil where there is nothing to serve.
	listener      net.Listener
	clientTimeout time.Duration
}

// run works until ctx ends, and closes the database.
func (p process) run(ctx context.Context, handler http.Handler) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	wait, err := p.service.Start(ctx)
	if err != nil {
		return errors.Join(err, p.db.Close())
	}
	if p.listener != nil {
		err = p.serve(ctx, handler)
	} else {
		p.log.InfoContext(ctx, "ready", "version", cli.Version())
		<-ctx.Done()
	}
	stop()
	closed := make(chan error, 1)
	go func() {
		wait()
		closed <- p.db.Close()
	}()
	select {
	case closeErr := <-closed:
		p.log.InfoContext(ctx, "stopped")
		return errors.Join(err, closeErr)
	case <-time.After(handBackTime):
		p.log.WarnContext(ctx, "stopped before every job was handed back; the next process recovers them")
		return err
	}
}

func (p process) serve(ctx context.Context, handler http.Handler) error {
	server := &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(p.log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: min(p.clientTimeout, 10*time.Second), IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		// Waits and event streams end with the service. Other requests go on until Close.
		BaseContext: func(net.Listener) context.Context { return problem.WithLog(context.WithoutCancel(ctx), p.log) },
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(p.listener) }()
	p.log.InfoContext(ctx, "ready", "url", "http://"+p.listener.Addr().String(), "version", cli.Version())
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), answerTime)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}
