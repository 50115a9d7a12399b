package task

import (
	"cmp"
	"context"
	"slices"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver/measure"
)

// CostMatrixField names a request's matrix of costs. That is too large to be one of the Options, which every answer
// repeats.
const CostMatrixField = "cost_matrix"

// CostMatrixHelp describes that field.
const CostMatrixHelp = "The costs of the cost matrix: a square of at most 4096 rows, " +
	"whose entry [a][b] is the cost from the barycenter's bin a to an input's bin b. As a file it is NPY, CSV or JSON."

// SetCostMatrix gives the request its matrix of costs, and refuses a second one.
func (r *Request) SetCostMatrix(file ingest.File) error {
	if r.CostMatrix != nil {
		return GivenTwice(CostMatrixField)
	}
	r.CostMatrix = &file
	return nil
}

// readCosts returns the request's options and its matrix. Giving a matrix chooses its cost.
func (r *Request) readCosts(ctx context.Context, limits Limits) (Options, measure.CostMatrix, error) {
	options := r.Options
	if r.CostMatrix == nil {
		if options.Cost == measure.Matrix && r.EarlierMatrix.Bins == 0 {
			return options, r.EarlierMatrix, fault.New(fault.Invalid, CostMatrixField,
				"the cost matrix needs its costs; give a square with a row and a column for each bin")
		}
		return options, r.EarlierMatrix, nil
	}
	options.Cost = cmp.Or(options.Cost, measure.Matrix)
	if options.Cost != measure.Matrix {
		return options, r.EarlierMatrix, fault.New(fault.Invalid, CostMatrixField,
			"the cost %s takes none; set cost to matrix, or leave it out", options.Cost)
	}
	matrix, err := ingest.ReadCostMatrix(ctx, *r.CostMatrix, limits.Limits)
	return options, matrix, Explain(err)
}

// SetOptions gives a task that has been read the options and the cost matrix of another request.
func (t *Task) SetOptions(ctx context.Context, request Request, limits Limits) (err error) {
	t.Options, t.CostMatrix, err = request.readCosts(ctx, limits)
	return err
}

// hasAxes reports whether a cost's points are vectors, which can be scaled and averaged.
func hasAxes(cost measure.Cost) bool { return cost != measure.Geographic && cost != measure.Matrix }

// checkCost refuses inputs and options that the solver would take, but that mean nothing under the cost.
func (t *Task) checkCost() error {
	cost := t.Options.cost()
	if hasAxes(cost) {
		return nil
	}
	image := slices.IndexFunc(t.Inputs, Input.hasCells)
	switch {
	case t.Options.Standardize:
		return fault.New(fault.Invalid, "standardize", "the cost %s has no axes to scale; leave it out", cost)
	case image >= 0:
		return fault.New(fault.Invalid, "cost",
			"%s is an image, whose pixels are neither places on the globe nor numbered bins; use w2, w1 or euclidean",
			Quote(t.Inputs[image].Name))
	case cost == measure.Geographic && ingest.LongitudeFirst(t.Axes):
		return fault.New(fault.Invalid, "cost",
			"these inputs were read with the longitude first; send the files again with the cost geographic")
	}
	return nil
}
