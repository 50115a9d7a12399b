package solver

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// subproblem is one of the problems of a call that has several: a class, or a frame.
type subproblem struct {
	*method.Problem
	subject string
	steps   []method.Step
	// pairs has the transports between the call's measures, if they are known.
	pairs []free.Pair
}

// direct reports whether the subproblem follows from one transport. It is then quick.
func (p subproblem) direct() bool {
	return len(p.Measures) <= 2 && p.steps[0].Method == method.Exact && p.Cost.Table == nil
}

// turn is a subproblem with what its attempts so far have found.
type turn struct {
	subproblem
	// best is its best run, with its final bound and all its time. It is nil before the first attempt.
	best *Run
	// cut says that the last attempt was stopped. The next need not repeat the runs that are done.
	cut  bool
	done []Run
}

// open reports whether the subproblem needs another attempt.
func (t *turn) open() bool { return t.best == nil || t.cut }

// solveEach returns each subproblem's best run, with the subproblem's final bound. Each gets a share of the time that
// is left, and those that it cuts off then share what the others have not used. Unless all are needed, a cancel leaves
// out the problems that have not started.
func solveEach(
	ctx context.Context, pool *workpool.Pool, r *reporter, whole span,
	problems []subproblem, resumed []Run, allNeeded bool,
) (runs []Run, interrupted Status) {
	runs = slices.Clone(resumed[:min(len(resumed), len(problems))])
	if slices.ContainsFunc(runs, func(run Run) bool { return run.Status == TimeLimit }) {
		interrupted = TimeLimit
	}
	// Options.Resume takes back the first runs, so one is reported only when all before it are final.
	var unreported []*turn
	for _, p := range problems[len(runs):] {
		unreported = append(unreported, &turn{subproblem: p})
	}
	waiting := slices.Clone(unreported)
	for len(waiting) > 0 {
		before := len(waiting)
		closed := len(problems) - len(waiting)
		for at, t := range waiting {
			isFirst := len(runs) == 0 && at == 0
			needed := t.best == nil && (allNeeded || isFirst || interruption(ctx) != Cancelled)
			if ctx.Err() != nil && !needed {
				break
			}
			r.subject = t.subject
			r.span = whole.part(closed, len(problems))
			t.attempt(ctx, newDriver(t.Problem, pool, r), timeShares(waiting[at:]))
			if !t.cut {
				closed++
			}
			for ctx.Err() == nil && len(unreported) > 0 && !unreported[0].open() {
				r.finish(unreported[0].best)
				runs = append(runs, *unreported[0].best)
				unreported = unreported[1:]
			}
		}
		waiting = slices.DeleteFunc(waiting, func(t *turn) bool { return !t.open() })
		if ctx.Err() != nil || len(waiting) == before {
			break
		}
	}
	for _, t := range unreported {
		if t.open() {
			interrupted = interruption(ctx)
		}
		if t.best != nil {
			runs = append(runs, *t.best)
		}
	}
	return runs, interrupted
}

// timeShares returns into how many shares the first of the turns should divide the time that is left.
func timeShares(turns []*turn) float64 {
	const directShare = 0.25
	shares := 1.0
	for _, t := range turns[1:] {
		if t.direct() {
			shares += directShare
		} else {
			shares++
		}
	}
	return shares
}

// attempt solves the subproblem within one of so many shares of the time, from where the last attempt was stopped.
func (t *turn) attempt(ctx context.Context, d driver, shares float64) {
	d.KnowPairs(ctx, t.pairs)
	if t.best != nil {
		d.Prove(t.best.LowerBound)
		if method.FreeAtoms(string(t.best.Method)) {
			d.Offer(d.restore(*t.best))
		}
	}
	ctx, release := method.ShareTime(ctx, shares)
	defer release()
	result := d.solve(ctx, t.steps, t.done, func(*Run) {})
	t.cut = result.Interrupted != ""

	best := result.Runs[result.Best]
	spent := elapsed(result.Runs)
	if t.best != nil {
		spent += t.best.Elapsed - elapsed(t.done)
		if t.cut && t.best.Objective < best.Objective {
			best = *t.best
		}
	}
	best.LowerBound = result.LowerBound
	best.Elapsed = spent
	t.best = &best
	t.done = nil
	for _, run := range result.Runs[:len(result.Runs)-1] {
		if !t.cut || run.Status == TimeLimit {
			break
		}
		t.done = append(t.done, run)
	}
}
