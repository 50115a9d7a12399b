package solver

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/internal/team"
)

// subproblem is one of the problems of a call that has several: a class, or a frame.
type subproblem struct {
	*method.Problem
	subject string
	steps   []method.Step
	// pairs has the transports between the call's measures, if they are known.
	pairs []free.Pair
}

// direct reports whether the subproblem follows from one transport. It is then quick, and has no rough answer to stop at.
func (p subproblem) direct() bool {
	return len(p.Measures) <= 2 && p.steps[0].Method == method.Exact && p.Cost.Table == nil
}

// timeShares returns into how many shares the first of the problems should divide the time that is left.
func timeShares(problems []subproblem) (shares float64) {
	const directShare = 0.25
	if problems[0].direct() {
		return 1
	}
	for _, p := range problems {
		if p.direct() {
			shares += directShare
		} else {
			shares++
		}
	}
	return shares
}

// solveEach returns each subproblem's best run, with the subproblem's final bound. Unless all are needed, a cancel leaves out the
// problems that have not started.
func solveEach(ctx context.Context, crew *team.Team, r *reporter, whole span, problems []subproblem, resumed []Run, allNeeded bool) (runs []Run, interrupted Status) {
	runs = append(runs, resumed[:min(len(resumed), len(problems))]...)
	for _, run := range runs {
		if run.Status == TimeLimit {
			interrupted = TimeLimit
		}
	}
	for at := len(runs); at < len(problems); at++ {
		if !allNeeded && at > 0 && interruption(ctx) == Cancelled {
			return runs, Cancelled
		}
		r.subject, r.span = problems[at].subject, whole.part(at, len(problems))
		d := newDriver(problems[at].Problem, crew, r)
		d.KnowPairs(ctx, problems[at].pairs)
		ownCtx, release := method.ShareTime(ctx, timeShares(problems[at:]))
		result := d.solve(ownCtx, problems[at].steps, nil, func(*Run) {})
		release()
		run := result.Runs[result.Best]
		run.LowerBound, run.Elapsed = result.LowerBound, 0
		for _, each := range result.Runs {
			run.Elapsed += each.Elapsed
		}
		if runs = append(runs, run); result.Interrupted != "" {
			interrupted = result.Interrupted
		}
		if ctx.Err() == nil {
			r.finish(&run)
		}
	}
	return runs, interrupted
}
