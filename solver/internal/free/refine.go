package free

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// Refinement says how to move a barycenter's atoms off their candidates.
type Refinement struct {
	// MaxAtoms is the most atoms that splitting may leave. With 0, atoms only move.
	MaxAtoms int
	// LeastGain is the fall of the objective that a round must exceed for another to follow.
	LeastGain float64
	// PruningCost is what removing negligible atoms may cost in a round.
	PruningCost float64
	// Enough hears of each better barycenter, and reports whether to stop there.
	Enough func(*model.Barycenter) bool
}

// Refine alternates between placing the atoms best for their plans and solving the transports again. The objective
// never rises.
func Refine(ctx context.Context, in *model.Instance, b *model.Barycenter, how Refinement) *model.Barycenter {
	late, release := model.WithGrace(ctx)
	defer release()
	splitting := how.MaxAtoms > 0
	for ctx.Err() == nil {
		draft := in.Draft(b)
		potentials := draft.Potentials // They belong to the inputs' atoms, so they outlast the move.
		if splitting {
			limit := max(how.MaxAtoms, min(b.Len(), in.VertexAtoms()))
			draft = shrink(ctx, in, split(in, draft, 3*limit), limit)
		} else {
			draft = Recentre(in, draft)
		}
		if draft.Len() == 0 {
			return b
		}
		draft.Potentials = potentials
		next, err := in.Finish(late, in.WithoutNegligibleAtoms(ctx, draft, how.PruningCost))
		if err != nil {
			return b
		}
		gain := b.Objective - next.Objective
		if gain > 0 {
			b = next
			if how.Enough(b) {
				return b
			}
		}
		if gain <= how.LeastGain {
			if gain > 0 || !splitting {
				return b
			}
			splitting = false // Merging lost what splitting gained, but moving alone may still gain.
		}
	}
	return b
}

// Recentre moves each atom to the centre of all that it sends mass to.
func Recentre(in *model.Instance, d model.Draft) model.Draft {
	centres := slices.Clone(d.Coords)
	group := make([]int32, d.Len())
	in.Pool.Ranges(d.Len(), atomsAtOnce, func(from, to int) {
		centrer := ground.Centrer{Cost: in.Cost}
		var points [][]float64
		var weights []float64
		model.Rows(d.Plans, from, to, func(source int32, rows [][]network.Arc) {
			group[source] = source
			points, weights = points[:0], weights[:0]
			for i, row := range rows {
				for _, a := range row {
					if weight := in.Weights[i] * a.Mass; weight > 0 {
						points = append(points, in.Inputs[i].Point(int(a.To)))
						weights = append(weights, weight)
					}
				}
			}
			if len(points) > 0 {
				centrer.Centre(centres[int(source)*in.Dim:][:in.Dim], points, weights)
			}
		})
	})
	return d.Regroup(in.Pool, group, centres)
}
