package web

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/cli"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/store"
)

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
	// Waits and event streams end with the service. Other requests outlive ctx, and go on until Close.
	base := problem.WithLog(context.WithoutCancel(ctx), p.log)
	server := &http.Server{
		Handler:           handler,
		ErrorLog:          slog.NewLogLogger(p.log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: min(p.clientTimeout, 10*time.Second),
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		BaseContext:       func(net.Listener) context.Context { return base },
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
	if err := server.Shutdown(grace); err != nil {
		return server.Close()
	}
	return nil
}
