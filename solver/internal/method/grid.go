package method

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/grid"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

func gridCost(c *ground.Cost) bool { return c == ground.W2 }

func (p *Problem) gridFits() bool { return gridCost(p.Cost) && grid.Fits(p.dim()) && p.MaxAtoms == 0 }

func planGrid(p *Problem, _ method) ([]Step, error) {
	if !grid.Fits(p.dim()) {
		return nil, refuse("method",
			"grid needs points in two or three dimensions, and these have %d; use auto", p.dim())
	}
	return []Step{p.gridStep()}, nil
}

func (p *Problem) gridStep() Step {
	return Step{Method: Grid, T: noT, Run: func(ctx context.Context, w *Workspace) Finding {
		return w.onGrid(ctx, grid.New(w.Pool, w.Measures), false)
	}}
}

// StartsOnGrid reports whether a plan's first answer comes from the grid method.
func StartsOnGrid(steps []Step) bool { return steps[0].Method == Grid }

func gridBytes(p *Problem, _ Step) float64 {
	bytes := grid.Estimate(slices.Concat(p.Measures, p.ZeroWeight)).Bytes
	if _, budget := p.boundBudgets(0); p.pairWork() <= budget {
		bytes += p.transportBytes(p.largestInput()) // The pairs' bound may follow.
	}
	return bytes
}

// onGrid runs the grid method. Its bound holds over all of space, so it is the problem's too.
func (w *Workspace) onGrid(ctx context.Context, solver *grid.Solver, offPixels bool) Finding {
	found := solver.Solve(ctx, w.Weights, grid.Settings{
		TargetGap: w.TargetGap, OffPixels: offPixels,
		Level: func(done, bound float64, picture *measure.Measure) {
			w.Prove(bound)
			if picture != nil && w.Known().Best == nil {
				w.Preview(*picture)
			}
			w.Advance(done, nil)
		},
	})
	w.Prove(found.Bound)
	found.Best = w.withZeroWeightOnGrid(ctx, found.Best)
	return Finding{Outcome: found, Candidates: found.Best.Len()}
}

// withZeroWeightOnGrid adds the transports to the inputs of weight zero, within the target gap where the grid can
// prove it.
func (w *Workspace) withZeroWeightOnGrid(ctx context.Context, b *model.Barycenter) *model.Barycenter {
	if len(w.ZeroWeight) == 0 {
		return b
	}
	var plans []transport.Plan
	var costs []float64
	for i, t := range b.Transports {
		plans = append(plans, b.Plan(i))
		costs = append(costs, t.Cost)
	}
	for _, input := range w.ZeroWeight {
		t := grid.Between(ctx, w.Pool, b.Measure, input, w.TargetGap)
		plans = append(plans, t.Plan)
		costs = append(costs, t.Cost)
	}
	return model.FromPlans(b.Measure, w.Weights, plans, costs, true)
}
