// Package web is the server: its settings, router, middleware, start-up and shutdown.
package web

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/barycenter/barycenter/internal/cli"
	"github.com/barycenter/barycenter/internal/machine"
)

// Main runs the process's command line, and returns its exit code. A first interrupt ends the command in
// good order, and a second ends the process.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	machine.LimitHeap()
	return Run(ctx, os.Args[1:], os.Stdout, os.Stderr)
}

// Run runs a command line until it is done or ctx ends, and returns its exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return cli.Run(ctx, args, stdout, stderr, kong.Plugins{&serverCommands{}})
}

// serverCommands are those that this package adds to the command line.
type serverCommands struct {
	Serve  serveCommand  `cmd:"" default:"withargs" help:"Serve the pages and the API, and solve jobs. This is the default."`
	Worker workerCommand `cmd:"" help:"Solve the jobs in a PostgreSQL database."`
}
