package jobs

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Solve runs a request here and now, without a database. Ending ctx keeps the best result so far. Zero
// threads means every core.
func Solve(ctx context.Context, request Request, limits Limits, threads int, progress func(Progress)) (*Outcome, error) {
	t, err := ReadTask(ctx, request, limits)
	if err != nil {
		return nil, err
	}
	return t.Solve(ctx, threads, progress)
}

// Solve is the function Solve for a task that has been read.
func (t *Task) Solve(ctx context.Context, threads int, progress func(Progress)) (*Outcome, error) {
	forecast, err := t.fit()
	if err != nil {
		return nil, err
	}
	t.warnOfPlan(forecast)
	t.ID, t.Attempts, t.StartedAt = newID(), 1, time.Now().UTC()
	outcome, err := solve(ctx, &solving{Task: t, threads: threads, observe: func(u update) { progress(u.progress) }})
	if err != nil {
		return nil, err
	}
	outcome.Inputs, outcome.Listings, outcome.Job.Status, outcome.Job.FinishedAt = t.Measures, t.Listings, outcome.status(), time.Now().UTC()
	outcome.Job.setGaps()
	return &outcome, nil
}

func (o *Outcome) status() Status {
	if o.interrupted == solver.Cancelled {
		return Cancelled
	}
	return Succeeded
}

// update is news from a solve.
type update struct {
	progress Progress
	// live is set when there is a better barycenter.
	live *measure.Measure
	// finished is set when a run has ended, and holds every run so far.
	finished *Outcome
	// history holds the bounds so far.
	history []solver.Bounds
}

// solving is a task under way.
type solving struct {
	*Task
	threads int
	// resume holds the runs that earlier attempts finished.
	resume  Outcome
	observe func(update)
	// loading is how long it took to read the task from the store.
	loading time.Duration

	start    time.Time
	finished Outcome
	best     solver.Bounds
	history  []solver.Bounds
	// unshown is a barycenter that waits for its turn as the live picture, and shown is when the last had its own.
	unshown *measure.Measure
	shown   time.Duration
	// share maps the solver's fraction into the whole job's.
	share struct{ done, of int }
}

// solve turns a panic of the solver into an error.
func solve(ctx context.Context, s *solving) (outcome Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &fault.Error{
				Code: fault.Internal, Cause: fmt.Errorf("panic: %v\n%s", cause, debug.Stack()),
				Message: fmt.Sprintf("the solver failed on this input, which is a bug: %.200s", fmt.Sprint(cause)),
			}
		}
	}()
	s.start, s.finished, s.share.of = time.Now(), s.resume, 1
	if len(s.finished.Runs) == 0 {
		s.finished.Job = s.Job
	}
	s.Task = s.standardized()
	options := s.solverOptions()
	options.Threads, outcome.Job = s.threads, s.Job
	err = s.Kind.find().solve(ctx, s, s.track(variant{cost: s.Options.cost(), options: options}), &outcome)
	if outcome.interrupted == solver.TimeLimit {
		outcome.warn(fmt.Sprintf("The time limit of %g s was reached, so this is the best result that was found by then. "+
			"A larger time_limit may improve it.", options.TimeLimit.Seconds()))
	}
	outcome.warnOfCoarseRuns()
	outcome.Job.tabulate()
	return outcome, explain(err)
}

// track returns a variant's options, set to resume its finished runs and to report new ones.
func (s *solving) track(v variant) solver.Options {
	options := v.options
	options.Resume = nil
	for i, run := range s.resume.Job.Runs {
		if run.Compare == v.comparison {
			resumed := s.resume.Runs[i]
			resumed.Barycenter.Coords = rescale(resumed.Barycenter.Coords, s.Scales, false)
			resumed.Barycenter.Cell = rescale(resumed.Barycenter.Cell, s.Scales, false)
			options.Resume = append(options.Resume, resumed)
		}
	}
	options.Progress = func(p solver.Progress) {
		if s.Kind.Traits().HasBest {
			p = s.overall(p, v.cost)
		}
		u := update{live: s.picture(cmp.Or(p.Barycenter, p.Preview)), history: s.history, progress: Progress{
			Stage: p.Stage, Fraction: (float64(s.share.done) + p.Fraction) / float64(s.share.of),
			Seconds: time.Since(s.start).Seconds(), LowerBound: p.LowerBound,
		}}
		if p.Objective > 0 {
			u.progress.Objective, u.progress.Gap = &p.Objective, new(p.Gap())
		}
		if p.Finished != nil {
			s.finished.add(*p.Finished, Run{Cost: v.cost, Compare: v.comparison})
			u.finished = new(s.finished)
		}
		s.observe(u)
	}
	return options
}

// picture returns the barycenter to store as the live picture, or nil. Large ones take turns that are far enough
// apart to leave the solve nearly all the time.
func (s *solving) picture(latest *measure.Measure) *measure.Measure {
	const perAtom, unnoticed = 3 * time.Microsecond, 100 * time.Millisecond
	m, now := cmp.Or(latest, s.unshown), time.Since(s.start)
	if s.unshown = m; m == nil || now-s.shown < time.Duration(m.Len())*perAtom-unnoticed {
		return nil
	}
	s.unshown, s.shown = nil, now
	return new(s.inOwnUnits(*m))
}
