package output

import (
	"context"
	"io"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/query"
	"github.com/barycenter/barycenter/solver/measure"
)

var atomsFormats = []string{".csv", ".json", ".npy", ".ply"}

const atomsShape = ` JSON is {"points": [[…]], "masses": […]}. The others have an atom to a row, with its mass last.`

// measureFile describes what export.MeasureJSON streams.
type measureFile struct {
	Points [][]float64 `json:"points"`
	Masses []float64   `json:"masses" doc:"They sum to 1."`
}

// AxisNames asks for a table's coordinates under the inputs' own names for them.
var AxisNames = namesParameter("Head the coordinates with the job's axes, where it has them.")

// namesParameter describes the parameter names, which gives a CSV file a header of the inputs' own.
func namesParameter(description string) *Parameter {
	return &Parameter{
		Format: ".csv",
		Param: huma.Param{
			Name:        "names",
			In:          "query",
			Description: description,
			Schema:      &huma.Schema{Type: huma.TypeBoolean},
		},
	}
}

// axes returns the names of a CSV's coordinates, or nil for the usual ones.
func (o Order) axes() ([]string, error) {
	named, err := query.Bool(o.Query, "names")
	return export.AxesOf(o.Job, named), err
}

// atomsOf opens a measure as a list of its atoms.
func atomsOf(load func(context.Context, Order) (measure.Measure, error)) opener {
	return func(ctx context.Context, o Order) (Writer, error) {
		write := export.MeasureFormats[o.Format]
		if o.Format == ".csv" {
			axes, err := o.axes()
			if err != nil {
				return nil, err
			}
			write = func(w io.Writer, m measure.Measure) error { return export.NamedCSV(w, m, axes) }
		}
		m, err := load(ctx, o)
		return func(w io.Writer) error { return write(w, m) }, err
	}
}
