package output

import (
	"context"
	"io"
	"slices"

	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

func init() {
	kinds[task.KindInterpolation] = kind{
		outputs: slices.Concat(ofRuns, ofInputs, []*Output{allFrames}),
		main:    []*Output{allFrames, barycenterPicture, barycenterAtoms},
		summarise: func(w io.Writer, job *task.Job) {
			printRuns(w, job)
			printTerms(w, job, nil)
		},
	}
}

var allFrames = &Output{
	Name:        "interpolation",
	Description: "Draw an interpolation's frames",
	Formats:     []string{".png", ".gif"},
	check:       drawnOnce(hasFinalRuns),
	open:        openFrames,
	offer:       titled("All frames"),
}

func openFrames(ctx context.Context, o Order) (Writer, error) {
	barycenters, err := o.Data.Barycenters(ctx)
	if err != nil {
		return nil, err
	}
	scene, err := o.Scene(ctx)
	if err != nil {
		return nil, err
	}
	frames := make([]render.Frame, len(barycenters))
	for i, run := range o.Job.Runs {
		frames[i] = render.Frame{Row: run.Frame.Row, Column: run.Frame.Column, Barycenter: barycenters[i]}
	}
	if o.Format == ".gif" {
		return func(w io.Writer) error { return scene.WriteGIF(w, frames, o.Style) }, nil
	}
	return func(w io.Writer) error { return render.WritePNG(w, scene.Sheet(frames, o.Style)) }, nil
}
