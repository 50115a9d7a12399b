package free

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// Sketch returns a quick guess at the barycenter, of at most the given number of atoms. It coarsens the inputs to
// that size, and refines the heaviest of them. The only error is the context's.
func Sketch(ctx context.Context, in *model.Instance, atoms int) (measure.Measure, error) {
	inputs := make([]network.Side, len(in.Inputs))
	in.Crew.Each(len(inputs), func(i int) {
		size := 1
		for in.Inputs[i].Len() > size*atoms {
			size *= 2
		}
		inputs[i] = in.Inputs[i].Coarsen(size)
	})
	coarse := model.New(in.Crew, in.Cost, inputs, in.Weights)
	b, err := coarse.Evaluate(ctx, inputs[floats.MaxIdx(in.Weights)].Measure(), nil)
	if err != nil {
		return measure.Measure{}, err
	}
	b = Refine(ctx, coarse, b, Refinement{MaxAtoms: atoms, Tolerance: 0.02, Enough: func(*model.Barycenter) bool { return false }})
	return b.Measure, nil
}
