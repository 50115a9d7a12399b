package solver

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/team"
)

// part is one of the problems of a call that has several: a class, or a frame.
type part struct {
	subject string
	task    *task
	steps   []step
	// pairs has the transports between its inputs, if they are known.
	pairs []free.Pair
}

// direct reports whether the part follows from one transport. It is then quick, and has no rough answer to stop at.
func (p part) direct() bool { return len(p.task.measures) <= 2 && p.steps[0].Method == Exact }

// timeShares returns into how many shares the first of the parts should divide the time that is left.
func timeShares(parts []part) (shares float64) {
	const directShare = 0.25
	if parts[0].direct() {
		return 1
	}
	for _, p := range parts {
		if p.direct() {
			shares += directShare
		} else {
			shares++
		}
	}
	return shares
}

// solveParts returns each part's best run, with the part's final bound. Unless all are needed, a cancel leaves out the
// parts that have not started.
func solveParts(ctx context.Context, crew *team.Team, r *reporter, whole span, parts []part, resumed []Run, allNeeded bool) (runs []Run, interrupted Status) {
	runs = append(runs, resumed[:min(len(resumed), len(parts))]...)
	for _, run := range runs {
		if run.Status == TimeLimit {
			interrupted = TimeLimit
		}
	}
	for at := len(runs); at < len(parts); at++ {
		if !allNeeded && at > 0 && interruption(ctx) == Cancelled {
			return runs, Cancelled
		}
		r.subject, r.span = parts[at].subject, whole.part(at, len(parts))
		s := newSession(parts[at].task, crew, r)
		if s.pairs = parts[at].pairs; s.pairs != nil {
			s.solvePairs(ctx)
		}
		partCtx, release := shareTime(ctx, timeShares(parts[at:]))
		result := s.solve(partCtx, parts[at].steps, nil, func(*Run) {})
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
