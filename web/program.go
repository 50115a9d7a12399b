// Package web is the program: its commands, settings, router, middleware, start-up and shutdown.
package web

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/alecthomas/kong"
	"golang.org/x/term"
)

type commands struct {
	Serve   serveCommand   `cmd:"" default:"withargs" help:"Serve the pages and the API, and solve jobs. This is the default."`
	Worker  workerCommand  `cmd:"" help:"Solve the jobs in a PostgreSQL database."`
	Solve   solveCommand   `cmd:"" help:"Solve one problem here, without a server."`
	Backup  backupCommand  `cmd:"" help:"Copy the SQLite database, also while it is in use."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

// console is where a command writes.
type console struct{ out, log io.Writer }

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Main runs the process's command line, and returns its exit code. A first interrupt ends the command in
// good order, and a second ends the process.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	limitHeap()
	return Run(ctx, os.Args[1:], os.Stdout, os.Stderr)
}

const (
	exitFailure = 1
	exitUsage   = 2
)

// Run runs a command line until it is done or ctx ends, and returns its exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	helped := false
	parser := kong.Must(&commands{Solve: newSolveCommand()},
		kong.Name("barycenter"), kong.Description("Compute Wasserstein barycenters."),
		kong.Writers(stdout, stderr), kong.Exit(func(int) { helped = true }),
		kong.DefaultEnvars("BARYCENTER"), limitDefaults(),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(console{stdout, stderr}))
	command, err := parser.Parse(args)
	if helped {
		return 0
	}
	if err != nil {
		fmt.Fprintf(stderr, "barycenter: %v; see barycenter --help\n", err)
		return exitUsage
	}
	if err := command.Run(); err != nil {
		fmt.Fprintf(stderr, "barycenter: %v\n", err)
		return exitFailure
	}
	return 0
}

type versionCommand struct{}

func (versionCommand) Run(c console) error {
	_, err := fmt.Fprintln(c.out, "barycenter", version())
	return err
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
