package output

import (
	"context"
	"io"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

var figureFormats = []string{".png", ".svg"}

// NewScene returns the scene of a result's inputs, followed by its tests.
func NewScene(ctx context.Context, result task.Result) (*render.Scene, error) {
	measures, err := result.Data.Measures(ctx)
	if err != nil {
		return nil, err
	}
	return export.NewScene(result.Job, measures), nil
}

// inScene returns the figure that draw makes in the job's scene.
func (o Order) inScene(ctx context.Context, draw func(*render.Scene) render.Figure) (render.Figure, error) {
	scene, err := o.Scene(ctx)
	if err != nil {
		return render.Figure{}, err
	}
	return draw(scene), nil
}

// drawing makes one of a job's figures.
type drawing func(context.Context, Order) (render.Figure, error)

// figureOf opens a drawing as PNG or SVG.
func figureOf(draw drawing) opener {
	return func(ctx context.Context, o Order) (Writer, error) {
		figure, err := draw(ctx, o)
		if o.Format == ".svg" {
			return figure.WriteSVG, err
		}
		return figure.WritePNG, err
	}
}

// colorBarOf opens the colour bar that goes with a drawing.
func colorBarOf(draw drawing) opener {
	return figureOf(func(ctx context.Context, o Order) (render.Figure, error) {
		figure, err := draw(ctx, o)
		if err != nil {
			return render.Figure{}, err
		}
		bar, hasBar := figure.ColorBar()
		if !hasBar {
			return bar, fault.New(fault.NotFound, "", "only grey images have a colour bar apart from their picture")
		}
		return bar, nil
	})
}

func (o Order) chartWriter(chart render.Chart) Writer {
	if o.Format == ".svg" {
		return func(w io.Writer) error { return chart.WriteSVG(w, o.Style) }
	}
	return func(w io.Writer) error { return chart.Figure(o.Style).WritePNG(w) }
}

func objectiveLabel(job *task.Job) string {
	return "objective, the mean " + export.Quantities(job, export.CostOf(job))[0].Title()
}

// checkResult says why a job has no picture, unless it is ready.
func checkResult(job *task.Job, isReady bool) error {
	switch {
	case isReady:
		return nil
	case !job.Ended():
		return fault.New(fault.Conflict, "",
			"the job is %s, and has nothing to draw yet; wait for it with ?wait=30", job.Status)
	default:
		return fault.New(fault.NotFound, "", "the job has nothing to draw, because its status is %s", job.Status)
	}
}

// drawnOnce is the check of a picture that a job has once a condition holds.
func drawnOnce(isReady func(*task.Job) bool) func(*task.Job, string) error {
	return func(job *task.Job, _ string) error { return checkResult(job, isReady(job)) }
}

func hasFinalRuns(job *task.Job) bool { return job.Ended() && len(job.Runs) > 0 }
