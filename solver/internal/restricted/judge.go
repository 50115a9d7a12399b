package restricted

import (
	"context"
	"math"
	"time"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/thin"
	"github.com/barycenter/barycenter/solver/internal/tuples"
)

// Judge keeps the best barycenter of an LP, and decides when the iterate is worth its exact transports. Until
// a deadline is near it goes by counted work, not by time, so that the answer is the same on every run.
type Judge struct {
	model.Outcome
	lp   *LP
	tidy func(context.Context, model.Draft) model.Draft
	// The last evaluation came at this work, and took this long.
	evaluatedAt float64
	duration    time.Duration
	// excess is how far its objective lay above the estimate, when the iterate's infeasibility was as given.
	excess, infeasibility float64
	// The gap last halved at this iteration.
	halvedGap float64
	halvedAt  int
}

// NewJudge returns a judge that has seen nothing. Tidy removes the negligible atoms of each draft before it is
// evaluated.
func (lp *LP) NewJudge(tidy func(context.Context, model.Draft) model.Draft) *Judge {
	const guessPerAtom = 20 * time.Microsecond
	return &Judge{lp: lp, tidy: tidy, halvedGap: math.Inf(1), duration: time.Duration(lp.Atoms()) * guessPerAtom}
}

// Consider scores the iterate if it is near and promises to meet the bound, or if that is overdue. The late context
// outlives ctx by a moment.
func (j *Judge) Consider(ctx, late context.Context, tolerance float64, near bool) {
	switch {
	case near && j.promising(tolerance):
		j.Conclude(ctx, late, tolerance)
	case !j.Met(tolerance) && j.overdue(ctx):
		j.evaluate(late, func(d model.Draft) model.Draft { return j.tidy(late, d) })
	}
}

// Conclude scores the iterate as what may be the answer, unless the bounds have met.
func (j *Judge) Conclude(ctx, late context.Context, tolerance float64) {
	if !j.Met(tolerance) {
		j.evaluate(late, func(d model.Draft) model.Draft { return j.fewAtoms(ctx, d, j.tidy(late, d)) })
	}
}

// fewAtoms returns a draft's tidied form, or thins it first if that has more than N − k + 1 atoms. It tries a small
// budget first, as a little thinning mostly lets tidying do the rest.
func (j *Judge) fewAtoms(ctx context.Context, d, tidied model.Draft) model.Draft {
	const leastBudget = 1e9
	most := max(j.lp.Work/2, leastBudget)
	for _, budget := range []float64{most / 16, most} {
		if tidied.Len() <= j.lp.VertexAtoms() {
			break
		}
		// Exact plans have far fewer arcs than an iterate's.
		b, err := j.lp.Finish(ctx, d)
		if err != nil {
			break
		}
		d = thin.Draft(ctx, j.lp.Instance, j.lp.Instance.Draft(b), budget)
		if few := j.tidy(ctx, d); few.Len() < tidied.Len() {
			tidied = few
		}
	}
	return tidied
}

// evaluate scores the iterate's prepared draft, unless it has done so already.
func (j *Judge) evaluate(ctx context.Context, prepare func(model.Draft) model.Draft) {
	if j.evaluatedAt == j.lp.Work {
		return
	}
	started := time.Now()
	draft := j.lp.Draft()
	if draft.Len() == 0 {
		return
	}
	b, err := j.lp.Finish(ctx, prepare(draft))
	if err == nil {
		j.Best = model.Better(j.Best, b)
		j.excess = b.Objective - j.lp.Estimate
		j.infeasibility = j.lp.infeasibility
	}
	j.evaluatedAt = j.lp.Work
	j.duration = time.Since(started)
}

// Polish finishes a small problem with the simplex. Its vertex replaces a barycenter that is better only by
// rounding. It returns a bound over the LP's candidates. The late context outlives ctx by a moment.
func (j *Judge) Polish(ctx, late context.Context) (bound float64) {
	const boundRounding, costRounding = 1e-12, 1e-13
	good := j.lp.Bound * (1 + boundRounding)
	vertex, err := tuples.Solve(ctx, j.lp.Instance, j.lp.candidates, j.lp.Draft(), good)
	if err != nil || vertex.Draft.Len() == 0 {
		return 0
	}
	b, err := j.lp.Finish(late, vertex.Draft)
	if err != nil {
		return vertex.Bound
	}
	if j.Best == nil || b.Objective <= j.Best.Objective*(1+costRounding) {
		j.Best = b
	}
	return vertex.Bound
}

// evaluationWork is about what the iterate's exact transports take.
func (j *Judge) evaluationWork() float64 {
	k := len(j.lp.Inputs)
	return float64(k) * model.TransportWork(j.lp.Atoms()/k+len(j.lp.columns)) / 4
}

// promising guesses whether an evaluation would meet the bound, if the excess shrinks with the infeasibility.
// Each atom's share of infeasibility costs the simplex pivots, so it also waits while an epoch is cheaper than those.
func (j *Judge) promising(tolerance float64) bool {
	extraPivotWork := j.evaluationWork() * j.lp.infeasibility * j.lp.meanAtoms
	if extraPivotWork > j.lp.epochWork {
		return false
	}
	if j.Best == nil || j.lp.Work-j.evaluatedAt > 2*j.evaluationWork() {
		return true
	}
	expected := j.lp.Estimate + j.excess*j.lp.infeasibility/j.infeasibility
	return !(expected-j.Bound > tolerance*expected)
}

// overdue reports whether so much work has been done since the last evaluation that another costs little, and
// a stop would lose much; or whether a deadline would cut off the next.
func (j *Judge) overdue(ctx context.Context) bool {
	// A quicker evaluation fits into the grace that follows a deadline.
	const slow = 300 * time.Millisecond
	deadline, hasDeadline := ctx.Deadline()
	if hasDeadline && j.duration > slow && time.Until(deadline) < 3*j.duration {
		return true
	}
	const leastInterval = 5e8
	interval := max(8*j.evaluationWork(), leastInterval, j.evaluatedAt/4)
	return j.lp.Work-j.evaluatedAt > interval
}

// Stalled reports whether the method has stopped closing its gap, as it does at the limits of float64.
func (j *Judge) Stalled() bool {
	gap := math.Abs(j.lp.Estimate - j.Bound)
	if j.Best != nil {
		gap = j.Best.Objective - j.Bound
	}
	if gap < j.halvedGap/2 {
		j.halvedGap, j.halvedAt = gap, j.lp.iterations
	}
	return j.lp.iterations > stallGrowth*max(j.halvedAt, leastStallIterations)
}
