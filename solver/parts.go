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

// solveParts returns each part's best run, with the part's final bound. Each gets an equal share of the time that is
// left. Unless all are needed, a cancel leaves out the parts that have not started.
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
		partCtx, release := shareTime(ctx, float64(len(parts)-at))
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
