package free

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// sketchTolerance is the gain of a round at which a sketch is good enough.
const sketchTolerance = 0.02

// Sketch returns a quick barycenter of at most the given number of atoms, or nil if the context ends too soon. It
// refines the heaviest input, after coarsening the inputs that are larger than that. The pairs may be nil.
func Sketch(ctx context.Context, in *model.Instance, atoms int, pairs []Pair) *model.Barycenter {
	inputs, coarsened := make([]network.Side, len(in.Inputs)), false
	for _, input := range in.Inputs {
		coarsened = coarsened || input.Len() > atoms
	}
	if !coarsened {
		return refineHeaviest(ctx, in, atoms, pairs)
	}
	in.Crew.Each(len(inputs), func(i int) {
		size := 1
		for in.Inputs[i].Len() > size*atoms {
			size *= 2
		}
		inputs[i] = in.Inputs[i].Coarsen(in.Cost, size)
	})
	rough := refineHeaviest(ctx, model.New(in.Crew, in.Cost, inputs, in.Weights), atoms, nil)
	if rough == nil {
		return nil
	}
	late, release := model.WithGrace(ctx)
	defer release()
	b, _ := in.Evaluate(late, rough.Measure, nil) // It is nil if the context has ended.
	return b
}

func refineHeaviest(ctx context.Context, in *model.Instance, atoms int, pairs []Pair) *model.Barycenter {
	heaviest := floats.MaxIdx(in.Weights)
	b, err := in.Evaluate(ctx, in.Inputs[heaviest].Measure(), startsFrom(in, heaviest, pairs))
	if err != nil {
		return nil
	}
	return Refine(ctx, in, b, Refinement{MaxAtoms: atoms, Tolerance: sketchTolerance, Enough: func(*model.Barycenter) bool { return false }})
}

// startsFrom returns the known plans from one input to each.
func startsFrom(in *model.Instance, source int, pairs []Pair) []network.Start {
	starts := make([]network.Start, len(in.Inputs))
	for j, mass := range in.Inputs[source].Masses {
		starts[source].Arcs = append(starts[source].Arcs, network.Arc{From: int32(j), To: int32(j), Mass: mass})
	}
	for _, p := range pairs {
		switch source {
		case p.First:
			starts[p.Second].Arcs = p.Arcs
		case p.Second:
			for _, a := range p.Arcs {
				starts[p.First].Arcs = append(starts[p.First].Arcs, network.Arc{From: a.To, To: a.From, Mass: a.Mass})
			}
		}
	}
	return starts
}
