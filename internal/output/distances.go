package output

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

func init() {
	kinds[task.KindDistances] = kind{
		outputs:   slices.Concat([]*Output{plans, mapped, matrixTable, matrixChart}, ofInputs),
		main:      []*Output{matrixTable, matrixChart, wholeJob(hasMatrix)},
		summarise: summariseDistances,
	}
}

func hasMatrix(job *task.Job) bool { return job.Tables.Matrix.Rows > 0 }

var matrixTable = table{
	name:        "matrix",
	description: "The transport cost of each pair of inputs. Under w2 it is W2², not W2.",
	has:         hasMatrix,
	needs:       "the kind distances",
	write:       writeMatrix,
	offer: func(job *task.Job) []Offer {
		return []Offer{{Title: "The matrix of " + export.TermsOf(export.CostOf(job)).Symbol}}
	},
}.output()

func writeMatrix(w io.Writer, job *task.Job) error {
	names := job.InputNames()
	header := append([]string{"name"}, names...)
	return export.TableCSV(w, header, job.Tables.Matrix, func(i int) []string { return []string{names[i]} })
}

var matrixChart = &Output{
	Name:        "matrix",
	Description: "Draw the distances as a heat map",
	Formats:     figureFormats,
	Chart:       true,
	check:       drawnOnce(hasMatrix),
	open:        openMatrixChart,
	offer:       onSameLine,
}

func openMatrixChart(_ context.Context, o Order) (Writer, error) {
	matrix, err := o.Job.Tables.Matrix.Whole()
	if err != nil {
		return nil, err
	}
	cost := export.CostOf(o.Job)
	title := export.Quantities(o.Job, cost)[0].Title() + ", under " + string(cost)
	return o.chartWriter(render.Distances(matrix, o.Job.InputNames(), title)), nil
}

func summariseDistances(w io.Writer, job *task.Job) {
	for i, row := range job.Matrix {
		fmt.Fprint(w, export.Printable(job.Inputs[i].Name))
		for _, cost := range row {
			fmt.Fprintf(w, "\t%.10g", cost)
		}
		fmt.Fprintln(w)
	}
	var onlyCost *float64
	if len(job.Matrix) == 2 {
		onlyCost = &job.Matrix[0][1]
	}
	printTerms(w, job, onlyCost)
	if widest := task.WidestGap(job.Matrix, job.MatrixBound); widest > 0 {
		fmt.Fprintf(w, "Each is proven to within %.3g%%.\n", 100*widest)
	}
}
