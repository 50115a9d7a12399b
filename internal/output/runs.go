package output

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"reflect"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/query"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

// ofRuns are the outputs of every kind that solves barycenters.
var ofRuns = []*Output{
	barycenterPicture, barycenterAtoms, barycenterColorBar, density, plans, mapped, transportPicture, marginals, live,
}

var barycenterAtoms = &Output{
	Name:        "barycenter",
	Description: "A run's barycenter." + atomsShape,
	Formats:     atomsFormats,
	OfRun:       true,
	Parameters:  []*Parameter{AxisNames},
	JSON:        reflect.TypeFor[measureFile](),
	open: atomsOf(func(ctx context.Context, o Order) (measure.Measure, error) {
		return o.Barycenter(ctx, o.Run)
	}),
	offer: func(job *task.Job) []Offer {
		// PLY is for viewers, which show a plane or space.
		if dim := job.Inputs[0].Dimension; dim != 2 && dim != 3 {
			return []Offer{{Formats: []string{".csv", ".json", ".npy"}}}
		}
		return onSameLine(job)
	},
}

var barycenterPicture = &Output{
	Name:        "barycenter",
	Description: "Draw a barycenter",
	Formats:     figureFormats,
	OfRun:       true,
	open:        figureOf(drawBarycenter),
	offer:       titled("Barycenter"),
}

var barycenterColorBar = &Output{
	Name:        "barycenter-colorbar",
	Description: "Draw the colour bar of a barycenter of grey images",
	Formats:     figureFormats,
	OfRun:       true,
	open:        colorBarOf(drawBarycenter),
}

func drawBarycenter(ctx context.Context, o Order) (render.Figure, error) {
	barycenter, err := o.Barycenter(ctx, o.Run)
	if err != nil {
		return render.Figure{}, err
	}
	return o.inScene(ctx, func(scene *render.Scene) render.Figure { return scene.Barycenter(barycenter, o.Style) })
}

var live = &Output{
	Name:        "live",
	Description: "Draw the best barycenter so far",
	Formats:     []string{".png"},
	open:        figureOf(drawLive),
}

func drawLive(ctx context.Context, o Order) (render.Figure, error) {
	barycenter, err := o.Data.Live(ctx)
	if err != nil {
		return render.Figure{}, err
	}
	return o.inScene(ctx, func(scene *render.Scene) render.Figure { return scene.Barycenter(barycenter, o.Style) })
}

var density = &Output{
	Name:        "density",
	Description: "A run's barycenter on the inputs' own pixels, voxels or bins. It has their shape, and sums to 1.",
	Formats:     []string{".npy", ".csv", export.NIfTIExtension},
	OfRun:       true,
	Parameters:  []*Parameter{namesParameter("Give a histogram a header, and each bin's position beside its mass.")},
	FlagHelp: "Write the barycenter on the inputs' own pixels, voxels or bins, as .npy, .csv or .nii.gz. " +
		"It may be repeated.",
	check: func(job *task.Job, format string) error { return job.CheckDensity(format == export.NIfTIExtension) },
	open:  openDensity,
	offer: func(job *task.Job) []Offer {
		cell := cmp.Or(export.CellOf(job.Inputs), "bin")
		return []Offer{{Title: "Its density on the inputs' " + cell + "s"}}
	},
}

func openDensity(ctx context.Context, o Order) (Writer, error) {
	named, err := query.Bool(o.Query, "names")
	if err != nil {
		return nil, err
	}
	source, err := o.Density(ctx, o.Run)
	if err != nil {
		return nil, err
	}
	array, err := export.NewDensity(source, named, o.Job.Axes)
	return func(w io.Writer) error { return export.DensityFormats[o.Format](w, array) }, err
}

// The columns of a figure of marginals.
const defaultColumns, mostColumns = 4, 6

// FirstAxis chooses which of many axes a figure shows.
var FirstAxis = &Parameter{Param: huma.Param{
	Name:        "axis",
	In:          "query",
	Schema:      &huma.Schema{Type: huma.TypeInteger, Minimum: new(0.0)},
	Description: fmt.Sprintf("The first of the %d axes that are drawn.", render.MarginalsPerFigure),
}}

var figureColumns = &Parameter{Param: huma.Param{
	Name: "columns",
	In:   "query",
	Schema: &huma.Schema{
		Type:    huma.TypeInteger,
		Minimum: new(1.0),
		Maximum: new(float64(mostColumns)),
		Default: defaultColumns,
	},
}}

var marginals = &Output{
	Name:        "marginals",
	Description: "Draw a barycenter and the inputs along each axis",
	Formats:     figureFormats,
	OfRun:       true,
	Parameters:  []*Parameter{FirstAxis, figureColumns},
	Plot:        true,
	open:        figureOf(drawMarginals),
	offer:       func(job *task.Job) []Offer { return offerIf(job.Best != nil && HidesAxes(job), "Along each axis") },
}

// HidesAxes reports whether the picture of a job's barycenter shows only some of its axes.
func HidesAxes(job *task.Job) bool {
	return job.Inputs[0].Dimension > 3 && export.CellOf(job.Inputs) == ""
}

func drawMarginals(ctx context.Context, o Order) (render.Figure, error) {
	first, err := query.Int(o.Query, FirstAxis.Name, 0, 0, o.Job.Inputs[0].Dimension-1)
	if err != nil {
		return render.Figure{}, err
	}
	columns, err := query.Int(o.Query, figureColumns.Name, defaultColumns, 1, mostColumns)
	if err != nil {
		return render.Figure{}, err
	}
	barycenter, err := o.Barycenter(ctx, o.Run)
	if err != nil {
		return render.Figure{}, err
	}
	return o.inScene(ctx, func(scene *render.Scene) render.Figure {
		return scene.Marginals(barycenter, first, columns, o.Style)
	})
}
