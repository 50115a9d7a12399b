package method

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/measure"
)

// searchStep searches all of space, from the best barycenter so far.
func (p *Problem) searchStep() Step {
	return orApart(Step{Method: Exact, T: noT, Ratio: 1, Run: func(ctx context.Context, w *Workspace) Finding {
		if !p.Automatic() {
			// Until then, refining gains more quickly than the LP would.
			const leastGain = 1e-3
			w.improve(ctx, leastGain, math.Inf(1))
		}
		w.Tighten(ctx, w.Known().Best.Objective)
		if w.Proven() || ctx.Err() != nil {
			return Finding{Outcome: w.Known(), Candidates: w.Known().Best.Len()}
		}
		return w.aroundOrigin(ctx, search)
	}})
}

// search runs the LP on a pool of candidates that starts as the best barycenter so far, until it proves the given gap.
func search(ctx context.Context, w *Workspace, gap float64) Finding {
	columns := w.Known().Best.Measure
	if w.lps.state != nil {
		coords := slices.Concat(columns.Coords, w.lps.state.Coords)
		columns, _ = measure.FromCoords(w.dim(), coords, nil) // Both are valid.
	}
	lp, err := restricted.New(ctx, w.indexed(ctx), columns.Coords, w.lps.state)
	if err != nil {
		return Finding{Outcome: w.Known(), Candidates: columns.Len()}
	}
	goal := free.Goal{Gap: gap, PruningCost: gap}
	if w.Automatic() {
		lp.Budget = overrun * w.searchBudget()
		goal.PruningCost = gap / 5
		goal.Pace = &model.Pace{Patience: w.searchPatience()}
	}
	outcome := free.Descend(ctx, lp, w.Known(), goal, w.take)
	w.take(outcome, 0)
	w.lps.learn(lp, outcome)
	return Finding{Outcome: w.Known(), Candidates: max(lp.Candidates().Len(), outcome.Best.Len())}
}
