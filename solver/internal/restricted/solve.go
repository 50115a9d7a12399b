package restricted

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/tuples"
)

const (
	// A small problem goes to the simplex once it is this near, or after this many epochs.
	handOverGap    = 1e-4
	handOverEpochs = 16
	// The method has stalled if its gap has not halved while its iterations grew by this factor.
	stallGrowth = 12
	// It counts as having taken at least this many iterations to halve its gap.
	leastStallIterations = 3000
	// An iterate is near when its guess at the gap is within this share of the tolerance.
	nearShare = 0.8
)

// Watch hears of each epoch: what is known so far, and the iterate's guess at the gap that is left.
type Watch func(known model.Outcome, gap float64)

// Solve iterates until the bounds meet within the tolerance, it stalls, its budget is spent, or the context ends. The
// outcome has no barycenter only if the context ended before one could be evaluated.
func (lp *LP) Solve(ctx context.Context, tolerance float64, watch Watch) model.Outcome {
	return lp.SolveFrom(ctx, model.Outcome{}, tolerance, watch)
}

// SolveFrom is Solve, given a barycenter and a bound over the same candidates.
func (lp *LP) SolveFrom(ctx context.Context, known model.Outcome, tolerance float64, watch Watch) model.Outcome {
	late, release := model.WithGrace(ctx)
	defer release()
	judge := lp.NewJudge(func(ctx context.Context, d model.Draft) model.Draft {
		return lp.WithoutNegligibleAtoms(ctx, d, tolerance*lp.Estimate)
	})
	judge.Outcome = known
	if lp.Atoms() <= tuples.MaxAtoms && !lp.Rough {
		for epochs := 0; epochs < handOverEpochs && !lp.Near(handOverGap); epochs++ {
			if err := lp.Advance(ctx); err != nil {
				break
			}
			watch(model.Outcome{Bound: lp.Bound}, lp.Gap())
		}
		vertexBound := judge.Polish(ctx, late)
		judge.Bound = max(known.Bound, lp.Bound, vertexBound)
	}
	for !judge.Met(tolerance) && !judge.Stalled() {
		if err := lp.Advance(ctx); err != nil {
			break
		}
		judge.Bound = max(judge.Bound, lp.Bound)
		judge.Consider(ctx, late, tolerance, lp.Near(nearShare*tolerance))
		watch(judge.Outcome, lp.Gap())
	}
	judge.Bound = max(judge.Bound, lp.Bound)
	judge.Conclude(ctx, late, tolerance)
	return judge.Outcome
}
