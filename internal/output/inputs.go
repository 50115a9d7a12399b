package output

import (
	"context"
	"io"
	"reflect"
	"strings"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

// ofInputs are the outputs that every kind has.
var ofInputs = []*Output{
	inputAtoms, inputPicture, testAtoms, testPicture, average, averageColorBar, costMatrix, thumbnail,
}

var inputAtoms = &Output{
	Name:        "inputs/{i}",
	Description: "An input as it was read." + atomsShape,
	Formats:     atomsFormats,
	Parameters:  []*Parameter{AxisNames},
	JSON:        reflect.TypeFor[measureFile](),
	open:        atomsOf(func(ctx context.Context, o Order) (measure.Measure, error) { return o.Input(ctx, o.Index) }),
}

var testAtoms = &Output{
	Name:        "tests/{i}",
	Description: "A classification's test as it was read.",
	Formats:     []string{".json"},
	JSON:        reflect.TypeFor[measureFile](),
	open:        atomsOf(func(ctx context.Context, o Order) (measure.Measure, error) { return o.Test(ctx, o.Index) }),
}

var inputPicture = &Output{
	Name:        "inputs/{i}",
	Description: "Draw an input as it was read",
	Formats:     figureFormats,
	Lasting:     true,
	open:        figureOf(drawInput),
}

func drawInput(ctx context.Context, o Order) (render.Figure, error) {
	if err := o.Job.CheckInput(o.Index); err != nil {
		return render.Figure{}, err
	}
	return o.inScene(ctx, func(scene *render.Scene) render.Figure { return scene.Input(o.Index, o.Style) })
}

var testPicture = &Output{
	Name:        "tests/{i}",
	Description: "Draw a test as it was read",
	Formats:     figureFormats,
	Lasting:     true,
	open:        figureOf(drawTest),
}

func drawTest(ctx context.Context, o Order) (render.Figure, error) {
	if err := o.Job.CheckTest(o.Index); err != nil {
		return render.Figure{}, err
	}
	// In a scene, the tests follow the inputs.
	index := len(o.Job.Inputs) + o.Index
	return o.inScene(ctx, func(scene *render.Scene) render.Figure { return scene.Input(index, o.Style) })
}

var average = &Output{
	Name:        "average",
	Description: "Draw the plain average of the inputs",
	Formats:     figureFormats,
	Lasting:     true,
	open:        figureOf(drawAverage),
	offer: func(job *task.Job) []Offer {
		cell := export.CellOf(job.Inputs)
		if job.Best == nil || cell == "" {
			return nil
		}
		return []Offer{{Title: strings.ToUpper(cell[:1]) + cell[1:] + " average"}}
	},
}

var averageColorBar = &Output{
	Name:        "average-colorbar",
	Description: "Draw the colour bar of the average of grey images",
	Formats:     figureFormats,
	Lasting:     true,
	open:        colorBarOf(drawAverage),
}

func drawAverage(ctx context.Context, o Order) (render.Figure, error) {
	weights := make([]float64, len(o.Job.Inputs))
	for i, input := range o.Job.Inputs {
		weights[i] = input.Weight
	}
	return o.inScene(ctx, func(scene *render.Scene) render.Figure { return scene.Average(weights, o.Style) })
}

var costMatrix = &Output{
	Name:        "cost_matrix",
	Description: "The costs of a job under the cost matrix.",
	Formats:     []string{".npy"},
	check: func(job *task.Job, _ string) error {
		if job.Bins == 0 {
			return fault.New(fault.NotFound, "", "only a job under the cost matrix has one")
		}
		return nil
	},
	open: func(ctx context.Context, o Order) (Writer, error) {
		matrix, err := o.Data.CostMatrix(ctx)
		return func(w io.Writer) error { return export.CostMatrixNPY(w, matrix) }, err
	},
}

var thumbnail = &Output{
	Name:        "thumbnail",
	Description: "Draw the result, or the first input until there is one",
	Formats:     []string{".png"},
	open:        figureOf(drawThumbnail),
}

func drawThumbnail(ctx context.Context, o Order) (render.Figure, error) {
	o.Style.Bare = true
	switch {
	case o.Job.Best != nil:
		return drawBarycenter(ctx, o)
	case hasFinalRuns(o.Job):
		o.Run = len(o.Job.Runs) / 2
		return drawBarycenter(ctx, o)
	default:
		return drawInput(ctx, o)
	}
}
