package restricted

import (
	"context"
	"math"
	"time"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/thin"
	"github.com/barycenter/barycenter/solver/internal/tuples"
)

const (
	// A small problem goes to the simplex once it is this near, or after this many epochs.
	handOverGap    = 1e-4
	handOverEpochs = 16
	// The method has stalled if its gap has not halved while its iterations grew by this factor.
	stallGrowth = 12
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
	if judge.Outcome = known; lp.Atoms() <= tuples.MaxAtoms && !lp.Rough {
		for epochs := 0; epochs < handOverEpochs && !lp.Near(handOverGap) && lp.Advance(ctx) == nil; epochs++ {
			watch(model.Outcome{Bound: lp.Bound}, lp.Gap())
		}
		judge.Bound = max(known.Bound, lp.Bound, judge.Polish(ctx, late))
	}
	for !judge.Met(tolerance) && !judge.Stalled() && lp.Advance(ctx) == nil {
		judge.Bound = max(judge.Bound, lp.Bound)
		judge.Consider(ctx, late, tolerance, lp.Near(0.8*tolerance))
		watch(judge.Outcome, lp.Gap())
	}
	judge.Bound = max(judge.Bound, lp.Bound)
	judge.Conclude(ctx, late, tolerance)
	return judge.Outcome
}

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

// NewJudge returns a judge that has seen nothing. Tidy removes the dust of each draft before it is evaluated.
func (lp *LP) NewJudge(tidy func(context.Context, model.Draft) model.Draft) *Judge {
	return &Judge{lp: lp, tidy: tidy, halvedGap: math.Inf(1), duration: time.Duration(lp.Atoms()) * 20 * time.Microsecond}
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

// fewAtoms returns a draft's tidied form, or thins it first if that has more than N − k + 1 atoms. A little thinning mostly
// lets tidying do the rest.
func (j *Judge) fewAtoms(ctx context.Context, d, tidied model.Draft) model.Draft {
	most := max(j.lp.Work/2, 1e9)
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
	if b, err := j.lp.Finish(ctx, prepare(draft)); err == nil {
		j.Best = model.Better(j.Best, b)
		j.excess, j.infeasibility = b.Objective-j.lp.Estimate, j.lp.infeasibility
	}
	j.evaluatedAt, j.duration = j.lp.Work, time.Since(started)
}

// Polish finishes a small problem with the simplex. Its vertex replaces a barycenter that is better only by
// rounding. It returns a bound over the LP's candidates. The late context outlives ctx by a moment.
func (j *Judge) Polish(ctx, late context.Context) (bound float64) {
	vertex, err := tuples.Solve(ctx, j.lp.Instance, j.lp.candidates, j.lp.Draft(), j.lp.Bound*(1+1e-12))
	if err != nil || vertex.Draft.Len() == 0 {
		return 0
	}
	if b, err := j.lp.Finish(late, vertex.Draft); err == nil && (j.Best == nil || b.Objective <= j.Best.Objective*(1+1e-13)) {
		j.Best = b
	}
	return vertex.Bound
}

func (j *Judge) evaluationWork() float64 {
	k := len(j.lp.Inputs)
	return float64(k) * model.TransportWork(j.lp.Atoms()/k+len(j.lp.columns)) / 4
}

// promising guesses whether an evaluation would meet the bound, if the excess shrinks with the infeasibility.
// Each atom's share of infeasibility costs the simplex pivots, so it also waits while an epoch is cheaper than those.
func (j *Judge) promising(tolerance float64) bool {
	if j.evaluationWork()*j.lp.infeasibility*j.lp.unitMass > j.lp.epochWork {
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
	if deadline, ok := ctx.Deadline(); ok && j.duration > 300*time.Millisecond && time.Until(deadline) < 3*j.duration {
		return true
	}
	return j.lp.Work-j.evaluatedAt > max(8*j.evaluationWork(), 5e8, j.evaluatedAt/4)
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
	return j.lp.iterations > stallGrowth*max(j.halvedAt, 3000)
}
