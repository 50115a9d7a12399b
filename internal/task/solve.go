package task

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

// Solve reads a request and solves it here and now, without a database. Ending ctx keeps the best result so far. Zero
// threads means every core.
func Solve(ctx context.Context, request Request, limits Limits, threads int, progress func(Progress)) (Result, error) {
	t, err := Read(ctx, request, limits)
	if err != nil {
		return Result{}, err
	}
	return t.Solve(ctx, threads, progress)
}

// Solve is the function Solve for a task that has been read.
func (t *Task) Solve(ctx context.Context, threads int, progress func(Progress)) (Result, error) {
	forecast, err := t.fit()
	if err != nil {
		return Result{}, err
	}
	t.warnOfPlan(forecast)
	t.ID = NewID()
	t.Attempts = 1
	t.StartedAt = time.Now().UTC()
	outcome, err := Attempt(ctx, t, Setup{Threads: threads, Observe: func(u Update) { progress(u.Progress) }})
	if err != nil {
		return Result{}, err
	}
	outcome.Job.Status = outcome.Status()
	outcome.Job.FinishedAt = time.Now().UTC()
	outcome.Job.SetGaps()
	return t.resultOf(&outcome), nil
}

// Update is news from a solve.
type Update struct {
	Progress Progress
	// Live is set when there is a better barycenter.
	Live *measure.Measure
	// Finished is set when a run has ended, and holds every run so far.
	Finished *Outcome
	// History holds the bounds so far.
	History []solver.Bounds
}

// Setup is how one attempt at a task is made.
type Setup struct {
	// Threads is the most cores to use. Zero means all.
	Threads int
	// Resume holds the runs that earlier attempts finished.
	Resume Outcome
	// Observe is called from within the solver, and so must return at once.
	Observe func(Update)
	// Loading is how long it took to fetch the task. Saving its result will take about as long.
	Loading time.Duration
}

// solving is a task under way.
type solving struct {
	*Task
	Setup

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

// Attempt solves a task that has been planned. It turns a panic of the solver into an error.
func Attempt(ctx context.Context, t *Task, setup Setup) (outcome Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &fault.Error{
				Code: fault.Internal, Cause: fmt.Errorf("panic: %v\n%s", cause, debug.Stack()),
				Message: fmt.Sprintf("the solver failed on this input, which is a bug: %.200s", fmt.Sprint(cause)),
			}
		}
	}()
	s := &solving{Task: t, Setup: setup, start: time.Now(), finished: setup.Resume}
	s.share.of = 1
	if len(s.finished.Runs) == 0 {
		s.finished.Job = s.Job
	}
	s.Task = s.standardized()
	options := s.solverOptions()
	options.Threads, outcome.Job = s.Threads, s.Job
	err = s.Kind.find().solve(ctx, s, s.track(variant{cost: s.Options.cost(), options: options}), &outcome)
	if outcome.interrupted == solver.TimeLimit {
		outcome.warn(fmt.Sprintf("The time limit of %g s was reached, so this is the best result that was found by then. "+
			"A larger time_limit may improve it.", options.TimeLimit.Seconds()))
	}
	outcome.warnOfCoarseRuns()
	outcome.Job.Tabulate()
	return outcome, Explain(err)
}

// track returns a variant's options, set to resume its finished runs and to report new ones.
func (s *solving) track(v variant) solver.Options {
	options := v.options
	options.Resume = nil
	for i, run := range s.Resume.Job.Runs {
		if run.Compare == v.comparison {
			resumed := s.Resume.Runs[i]
			resumed.Barycenter.Coords = rescale(resumed.Barycenter.Coords, s.Scales, false)
			resumed.Barycenter.Cell = rescale(resumed.Barycenter.Cell, s.Scales, false)
			options.Resume = append(options.Resume, resumed)
		}
	}
	options.Progress = func(p solver.Progress) {
		if s.Kind.Traits().HasBest {
			p = s.overall(p, v.cost)
		}
		u := Update{Live: s.picture(cmp.Or(p.Barycenter, p.Preview)), History: s.history, Progress: Progress{
			Stage: p.Stage, Fraction: (float64(s.share.done) + p.Fraction) / float64(s.share.of),
			Seconds: time.Since(s.start).Seconds(), LowerBound: p.LowerBound,
		}}
		if p.Objective > 0 {
			u.Progress.Objective, u.Progress.Gap = &p.Objective, new(p.Gap())
		}
		if p.Finished != nil {
			s.finished.add(*p.Finished, Run{Cost: v.cost, Compare: v.comparison})
			u.Finished = new(s.finished)
		}
		s.Observe(u)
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
