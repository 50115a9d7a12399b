package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/barycenter/barycenter/internal/cli"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/machine"
	"github.com/barycenter/barycenter/internal/store"
)

// workSettings are those that serve and worker share.
type workSettings struct {
	Workers   int           `zero:"" default:"2" help:"Long jobs to solve at once, beside as many short ones. With 0, serve solves none."`
	Threads   int           `zero:"" help:"The most cores that one job uses. The default is all."`
	Memory    cli.ByteSize  `zero:"" placeholder:"SIZE" help:"Memory for the jobs that run at once. The default is 60% of the machine's or the container's."`
	Heartbeat time.Duration `default:"1s" help:"How often a running job shows that it is alive. Give every process the same."`
	LogFormat string        `default:"auto" enum:"auto,text,json" help:"text or json. The default is text on a terminal, and json elsewhere."`
}

// retention is a duration, of which zero is written as never.
type retention time.Duration

func (r *retention) UnmarshalText(text []byte) error {
	period, err := time.ParseDuration(string(text))
	if err != nil && string(text) != "never" {
		return fmt.Errorf("%q is not a duration; write it as in 720h, or never", text)
	}
	*r = retention(period)
	return nil
}

const minHeartbeat = 10 * time.Millisecond

func (w *workSettings) config() jobs.Config {
	config := jobs.Config{
		Workers:   w.Workers,
		Threads:   w.Threads,
		Memory:    int64(w.Memory),
		Heartbeat: max(w.Heartbeat, minHeartbeat),
	}
	// A process without workers cannot tell from its own machine what theirs can take.
	if config.Memory == 0 && w.Workers > 0 {
		config.Memory = machine.JobMemory()
	}
	return config
}

func (w *workSettings) logger(c cli.Console) *slog.Logger {
	if w.LogFormat == "text" || w.LogFormat == "auto" && cli.IsTerminal(c.Log) {
		return slog.New(slog.NewTextHandler(c.Log, nil))
	}
	return slog.New(slog.NewJSONHandler(c.Log, nil))
}

func openPostgres(ctx context.Context, url string, log *slog.Logger) (*store.Store, error) {
	if !strings.HasPrefix(url, "postgres://") && !strings.HasPrefix(url, "postgresql://") {
		return nil, errors.New("--database takes a URL such as postgres://user:password@host/name; " +
			"for SQLite, give serve a folder with --data")
	}
	return store.OpenPostgres(ctx, url, log)
}
