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
		return nil, refuse("method", "grid needs points in two or three dimensions, and these have %d; use auto", p.dim())
	}
	return []Step{p.gridStep()}, nil
}

func (p *Problem) gridStep() Step {
	return Step{Method: Grid, T: noT, Run: func(ctx context.Context, w *Workspace) Finding {
		return w.onGrid(ctx, grid.New(w.Pool, w.Measures), false)
	}}
}

func gridBytes(p *Problem, _ Step) float64 {
	bytes := grid.Estimate(slices.Concat(p.Measures, p.ZeroWeight)).Bytes
	if _, budget := p.boundBudgets(0); p.pairWork() <= budget {
		bytes += p.transportBytes(p.largestInput()) // The pairs' bound may follow.
	}
	return bytes
}

// onGrid has all of space for its candidates, so its bound is the job's too.
func (w *Workspace) onGrid(ctx context.Context, solver *grid.Solver, offPixels bool) Finding {
	found := solver.Solve(ctx, w.Weights, grid.Settings{
		TargetGap: w.TargetGap, OffPixels: offPixels,
		Level: func(done, bound float64, picture *measure.Measure) {
			if w.Prove(bound); picture != nil && w.Known().Best == nil {
				w.Preview(*picture)
			}
			w.Advance(done, nil)
		},
	})
	w.Prove(found.Bound)
	found.Best = w.withZeroWeightOnGrid(ctx, found.Best)
	return Finding{Outcome: found, Candidates: found.Best.Len()}
}

// withZeroWeightOnGrid adds their transports, within the target gap where the grid can prove it.
func (w *Workspace) withZeroWeightOnGrid(ctx context.Context, b *model.Barycenter) *model.Barycenter {
	if len(w.ZeroWeight) == 0 {
		return b
	}
	var plans []transport.Plan
	var costs []float64
	for i, t := range b.Transports {
		plans, costs = append(plans, b.Plan(i)), append(costs, t.Cost)
	}
	for _, bystander := range w.ZeroWeight {
		t := grid.Between(ctx, w.Pool, b.Measure, bystander, w.TargetGap)
		plans, costs = append(plans, t.Plan), append(costs, t.Cost)
	}
	return model.FromPlans(b.Measure, w.Weights, plans, costs, true)
}
