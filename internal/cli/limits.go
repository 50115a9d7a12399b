package cli

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/alecthomas/kong"
	"github.com/dustin/go-humanize"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/machine"
	"github.com/barycenter/barycenter/internal/task"
)

// ByteSize is written as in 512MiB or 2GB.
type ByteSize int64

// UnmarshalText reads a size.
func (b *ByteSize) UnmarshalText(text []byte) error {
	n, err := humanize.ParseBytes(string(text))
	if err != nil || n > math.MaxInt64/4 {
		return fmt.Errorf("%q is not a size; write it as in 512MiB or 2GB", text)
	}
	*b = ByteSize(n)
	return nil
}

// Limits bound one request.
type Limits struct {
	MaxFiles        int           `default:"${files}" help:"Files in a request, those in archives included."`
	MaxUnpackedSize ByteSize      `default:"${unpacked}" help:"Size of a request's files once unpacked."`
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

// limitDefaults returns the variables that the tags of Limits refer to.
func limitDefaults() kong.Vars {
	// Atoms are read before a job's memory is forecast, so a small machine must stop at fewer.
	const fewestAtoms, bytesPerAtom = 5_000_000, 150
	d := task.DefaultLimits()
	affordableAtoms := max(fewestAtoms, machine.JobMemory()/bytesPerAtom)
	d.Atoms = int(min(int64(d.Atoms), affordableAtoms))
	return kong.Vars{
		"files":      strconv.Itoa(d.Files),
		"unpacked":   fmt.Sprintf("%dMiB", d.UnpackedBytes>>20),
		"pixels":     strconv.Itoa(d.Pixels),
		"side":       strconv.Itoa(d.Side),
		"depth":      strconv.Itoa(d.JSONDepth),
		"measures":   strconv.Itoa(d.Measures),
		"atoms":      strconv.Itoa(d.Atoms),
		"dimension":  strconv.Itoa(d.Dimension),
		"coordinate": fmt.Sprint(d.Coordinate),
		"candidates": strconv.Itoa(d.Candidates),
		"matrix":     strconv.Itoa(d.MatrixSide),
		"time":       d.TimeLimit.String(),
	}
}

// ForJobs returns the limits as the jobs take them.
func (l *Limits) ForJobs() task.Limits {
	return task.Limits{
		Limits: ingest.Limits{
			Files:         l.MaxFiles,
			UnpackedBytes: int64(l.MaxUnpackedSize),
			Pixels:        l.MaxPixels,
			Side:          l.MaxImageSide,
			JSONDepth:     l.MaxJSONDepth,
			Measures:      l.MaxMeasures,
			Atoms:         l.MaxInputAtoms,
			Dimension:     l.MaxDimension,
			Coordinate:    l.MaxCoordinate,
		},
		Candidates: l.MaxCandidates,
		MatrixSide: l.MaxMatrixSide,
		TimeLimit:  l.MaxTimeLimit,
		Memory:     machine.JobMemory(),
	}
}
