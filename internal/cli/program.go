// Package cli is the command line: its parser, and the commands that need no server.
package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"reflect"
	"runtime/debug"

	"github.com/alecthomas/kong"
	"golang.org/x/term"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver/measure"
)

type commands struct {
	kong.Plugins
	Solve   solveCommand   `cmd:"" help:"Solve one problem here, without a server."`
	Backup  backupCommand  `cmd:"" help:"Copy the SQLite database, also while it is in use."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

// Console is where a command writes.
type Console struct{ Out, Log io.Writer }

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

const (
	exitFailure = 1
	exitUsage   = 2
)

// Run runs a command line until it is done or ctx ends, and returns its exit code. Further holds
// structs of more commands.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, further kong.Plugins) int {
	helped := false
	parser := kong.Must(&commands{Plugins: further, Solve: newSolveCommand()},
		kong.Name("barycenter"),
		kong.Description("Compute Wasserstein barycenters."),
		kong.Writers(stdout, stderr),
		// Kong would end the process once it has printed its help.
		kong.Exit(func(int) { helped = true }),
		kong.DefaultEnvars("BARYCENTER"),
		limitDefaults(),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(Console{stdout, stderr}),
	)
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

func (versionCommand) Run(c Console) error {
	_, err := fmt.Fprintln(c.Out, "barycenter", Version())
	return err
}

// Version names this build.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Validate checks the ranges of all the numbers on the command line. Each must be positive, unless its flag has the tag
// zero.
func (*commands) Validate(line *kong.Context) error {
	for _, flag := range line.Flags() {
		var value float64
		switch target := flag.Target; {
		case target.CanInt():
			value = float64(target.Int())
		case target.Kind() == reflect.Float64:
			value = target.Float()
		default:
			continue
		}
		mayBeZero := flag.Tag.Has("zero")
		switch {
		case value < 0 && mayBeZero:
			return fmt.Errorf("--%s cannot be negative", flag.Name)
		case !(value > 0) && !mayBeZero:
			return fmt.Errorf("--%s must be positive", flag.Name)
		case value > measure.MaxCoordinate:
			return fmt.Errorf("--%s cannot be more than %g", flag.Name, measure.MaxCoordinate)
		}
	}
	return nil
}

type backupCommand struct {
	Data string `default:"data" placeholder:"DIR" help:"The folder of the SQLite database (${default})."`
	File string `arg:"" help:"The copy to write. It must not exist."`
}

func (b *backupCommand) Run(ctx context.Context) error {
	return store.BackUpSQLite(ctx, b.Data, b.File)
}
