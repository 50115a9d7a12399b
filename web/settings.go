package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/alecthomas/kong"
	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/solver/measure"
)

// byteSize is written as in 512MiB or 2GB.
type byteSize int64

func (b *byteSize) UnmarshalText(text []byte) error {
	n, err := humanize.ParseBytes(string(text))
	if err != nil || n > math.MaxInt64/4 {
		return fmt.Errorf("%q is not a size; write it as in 512MiB or 2GB", text)
	}
	*b = byteSize(n)
	return nil
}

// limitSettings bound one request.
type limitSettings struct {
	MaxFiles        int           `default:"${files}" help:"Files in a request, those in archives included."`
	MaxUnpackedSize byteSize      `default:"${unpacked}" help:"Size of a request's files once unpacked."`
	MaxPixels       int           `default:"${pixels}" help:"Pixels in an image."`
	MaxImageSide    int           `default:"${side}" help:"The largest max_side."`
	MaxJSONDepth    int           `default:"${depth}" help:"Nesting of JSON."`
	MaxMeasures     int           `default:"${measures}" help:"Measures in a job."`
	MaxInputAtoms   int           `default:"${atoms}" help:"Atoms in all of a job's measures."`
	MaxDimension    int           `default:"${dimension}" help:"Coordinates of a point."`
	MaxCoordinate   float64       `default:"${coordinate}" help:"Magnitude of a coordinate."`
	MaxCandidates   int           `default:"${candidates}" help:"Candidates in a run."`
	MaxMatrixSide   int           `default:"${matrix}" help:"Measures in a matrix of distances, and labels in a classification."`
	MaxTimeLimit    time.Duration `default:"${time}" help:"The largest time_limit."`
}

func limitDefaults() kong.Vars {
	d := jobs.DefaultLimits()
	return kong.Vars{
		"files": strconv.Itoa(d.Files), "unpacked": fmt.Sprintf("%dMiB", d.UnpackedBytes>>20), "pixels": strconv.Itoa(d.Pixels),
		"side": strconv.Itoa(d.Side), "depth": strconv.Itoa(d.JSONDepth), "measures": strconv.Itoa(d.Measures),
		"atoms": strconv.Itoa(d.Atoms), "dimension": strconv.Itoa(d.Dimension), "coordinate": fmt.Sprint(d.Coordinate),
		"candidates": strconv.Itoa(d.Candidates), "matrix": strconv.Itoa(d.MatrixSide), "time": d.TimeLimit.String(),
	}
}

func (l *limitSettings) limits() jobs.Limits {
	return jobs.Limits{Candidates: l.MaxCandidates, MatrixSide: l.MaxMatrixSide, TimeLimit: l.MaxTimeLimit, Limits: ingest.Limits{
		Files: l.MaxFiles, UnpackedBytes: int64(l.MaxUnpackedSize), Pixels: l.MaxPixels, Side: l.MaxImageSide, JSONDepth: l.MaxJSONDepth,
		Measures: l.MaxMeasures, Atoms: l.MaxInputAtoms, Dimension: l.MaxDimension, Coordinate: l.MaxCoordinate,
	}}
}

// Validate checks the ranges of all the numbers on the command line.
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

// workSettings are those that serve and worker share.
type workSettings struct {
	Workers   int           `zero:"" default:"2" help:"Long jobs to solve at once, beside as many short ones. With 0, serve solves none."`
	Threads   int           `zero:"" help:"The most cores that one job uses. The default is all."`
	Memory    byteSize      `zero:"" placeholder:"SIZE" help:"Memory for the jobs that run at once. The default is 60% of the machine's or the container's."`
	Heartbeat time.Duration `default:"1s" help:"How often a running job shows that it is alive. Give every process the same."`
	LogFormat string        `default:"auto" enum:"auto,text,json" help:"text or json. The default is text on a terminal, and json elsewhere."`
}

const minHeartbeat = 10 * time.Millisecond

func (w *workSettings) config() jobs.Config {
	config := jobs.Config{Workers: w.Workers, Threads: w.Threads, Memory: int64(w.Memory), Heartbeat: max(w.Heartbeat, minHeartbeat)}
	// A process without workers cannot tell from its own machine what theirs can take.
	if config.Memory == 0 && w.Workers > 0 {
		config.Memory = machineMemory() / 10 * 6
	}
	return config
}

func (w *workSettings) logger(c console) *slog.Logger {
	if w.LogFormat == "text" || w.LogFormat == "auto" && isTerminal(c.log) {
		return slog.New(slog.NewTextHandler(c.log, nil))
	}
	return slog.New(slog.NewJSONHandler(c.log, nil))
}

func openPostgres(ctx context.Context, url string, log *slog.Logger) (*store.Store, error) {
	if !strings.HasPrefix(url, "postgres://") && !strings.HasPrefix(url, "postgresql://") {
		return nil, errors.New("--database takes a URL such as postgres://user:password@host/name; for SQLite, give serve a folder with --data")
	}
	return store.OpenPostgres(ctx, url, log)
}
