package method

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/internal/sparse"
	"github.com/barycenter/barycenter/solver/support"
)

// lpMemory is what the LPs so far have left for the next, and for proofs.
type lpMemory struct {
	// state is the iterate of the LP with the least objective.
	state           *restricted.Start
	objective, work float64
	// last is the finding over lastSet. Two values of t can give one set.
	last    Finding
	lastSet []float64
}

// lpRun says how to solve an LP.
type lpRun struct {
	// ratio, if positive, is a worst-case guarantee, which turns the LP's bound into the job's.
	ratio float64
	// budget, if positive, limits its work.
	budget float64
	// warm starts it from the best LP so far.
	warm bool
}

// solveOver finds the best barycenter on a recipe's candidates.
func (w *Workspace) solveOver(ctx context.Context, recipe support.Recipe, how lpRun) Finding {
	set, err := recipe.Build(ctx)
	if err != nil || ctx.Err() != nil {
		return Finding{}
	}
	watch := func(known model.Outcome, gap float64) {
		if how.ratio > 0 {
			w.Prove((idealBound(known.Bound, set.Displacement) - set.Excess) / how.ratio)
		}
		w.Observe(known.Best, gap)
	}
	solved := slices.Equal(set.Coords, w.lps.lastSet) && w.lps.last.Met(w.Tolerance)
	if !solved {
		outcome := w.optimise(ctx, set, how, watch)
		w.lps.last = Finding{Outcome: outcome, Candidates: set.Len()}
		w.lps.lastSet = set.Coords
	}
	watch(w.lps.last.Outcome, 0)
	return w.lps.last
}

// optimise solves the restricted LP. Under a limit on atoms, it goes on to search for the best few candidates.
func (w *Workspace) optimise(ctx context.Context, set support.Set, how lpRun, watch restricted.Watch) model.Outcome {
	in := w.indexed(ctx)
	if set.Len() == 1 {
		only := in.SingleAtom(set.Coords)
		return model.Outcome{Best: only, Bound: only.Objective * (1 - in.Rounding())}
	}
	if common := w.commonInput(ctx, set); common != nil {
		return model.Outcome{Best: common}
	}
	var start *restricted.Start
	if how.warm {
		start = w.lps.state
	}
	lp, err := restricted.New(ctx, in, set.Coords, start)
	if err != nil {
		return model.Outcome{}
	}
	if how.budget > 0 {
		lp.Budget = how.budget
	}
	if w.MaxAtoms == 0 {
		outcome := lp.Solve(ctx, w.Tolerance, watch)
		w.lps.learn(lp, outcome)
		return outcome
	}
	// The barycenters of this LP have too many atoms to be shown.
	watchBound := func(known model.Outcome, _ float64) { watch(model.Outcome{Bound: known.Bound}, 1) }
	relaxed := lp.Solve(ctx, w.Tolerance, watchBound)
	w.lps.learn(lp, relaxed)
	if relaxed.Best != nil {
		w.Tighten(ctx, relaxed.Best.Objective)
	}
	goal := sparse.Goal{MaxAtoms: w.MaxAtoms, Tolerance: w.Tolerance, Pace: w.sparsePace()}
	return sparse.Solve(ctx, lp, relaxed, goal, watch)
}

func (m *lpMemory) learn(lp *restricted.LP, outcome model.Outcome) {
	m.work += lp.Work
	if outcome.Best != nil && (m.state == nil || outcome.Best.Objective < m.objective) {
		m.state, m.objective = lp.State(), outcome.Best.Objective
	}
}

// idealBound turns a bound over a set as it was built into one over the set as it is defined. Under W2, moving
// every atom by at most the displacement changes √F by at most that.
func idealBound(bound, displacement float64) float64 {
	if displacement > 0 {
		root := max(0, math.Sqrt(max(0, bound))-displacement)
		bound = root * root
	}
	return bound * (1 - 0x1p-46)
}

// commonInput returns the barycenter of objective 0, where the inputs are all one measure and its atoms are
// candidates. No iterate would ever come within a relative tolerance of that. Unlike model.Identical, it solves the
// transports, and so also finds inputs that list the same atoms in another order.
func (w *Workspace) commonInput(ctx context.Context, set support.Set) *model.Barycenter {
	in := w.indexed(ctx)
	first := in.Inputs[0]
	if w.Known().Bound > 0 || w.Cost.Table != nil || (w.MaxAtoms > 0 && first.Len() > w.MaxAtoms) {
		return nil
	}
	for _, input := range in.Inputs {
		if input.Len() != first.Len() {
			return nil
		}
	}
	found, err := nearest.Closest(ctx, w.Pool, w.Cost, first.Cloud, nearest.NewCloud(w.Pool, set.Dim, set.Coords))
	if err != nil || slices.Max(found.Least) > 0 {
		return nil
	}
	if b, err := in.Evaluate(ctx, first.Measure(), nil); err == nil && b.Objective == 0 {
		return b
	}
	return nil
}
