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

	start time.Time
	// finished has the runs that have ended, in this attempt or an earlier one.
	finished Outcome
	// best has the job's tightest bounds so far, and history their course.
	best    solver.Bounds
	history []solver.Bounds
	// unshown is a barycenter that waits for its turn as the live picture. shown is when the last one had its turn.
	unshown *measure.Measure
	shown   time.Duration
	// variantsDone and variantCount turn the solver's fraction into the whole job's.
	variantsDone, variantCount int
}

// Attempt solves a task that has been planned. It turns a panic of the solver into an error.
func Attempt(ctx context.Context, t *Task, setup Setup) (outcome Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &fault.Error{
				Code:    fault.Internal,
				Cause:   fmt.Errorf("panic: %v\n%s", cause, debug.Stack()),
				Message: fmt.Sprintf("the solver failed on this input, which is a bug: %.200s", fmt.Sprint(cause)),
			}
		}
	}()
	s := &solving{Task: t, Setup: setup, start: time.Now(), finished: setup.Resume, variantCount: 1}
	if len(s.finished.Runs) == 0 {
		s.finished.Job = s.Job
	}
	s.Task = s.forSolver()
	options := s.solverOptions()
	options.Threads = s.Threads
	outcome.Job = s.Job
	tracked := s.track(variant{cost: s.Options.cost(), options: options})
	err = s.Kind.find().solve(ctx, s, tracked, &outcome)
	if outcome.interrupted == solver.TimeLimit {
		const warning = "The time limit of %g s was reached, so this is the best result that was found by then. " +
			"A larger time_limit may improve it."
		outcome.warn(fmt.Sprintf(warning, options.TimeLimit.Seconds()))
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
			resumed.Barycenter.Coords = divideAxes(resumed.Barycenter.Coords, s.Scales)
			resumed.Barycenter.Cell = divideAxes(resumed.Barycenter.Cell, s.Scales)
			options.Resume = append(options.Resume, resumed)
		}
	}
	options.Progress = func(p solver.Progress) { s.Observe(s.update(v, p)) }
	return options
}

// update turns the solver's progress with a variant into news of the job.
func (s *solving) update(v variant, p solver.Progress) Update {
	if s.Kind.Traits().HasBest {
		p = s.overall(p, v.cost)
	}
	u := Update{Live: s.picture(cmp.Or(p.Barycenter, p.Preview)), History: s.history}
	u.Progress = Progress{
		Stage:      p.Stage,
		Fraction:   (float64(s.variantsDone) + p.Fraction) / float64(s.variantCount),
		Seconds:    time.Since(s.start).Seconds(),
		LowerBound: p.LowerBound,
	}
	if p.Objective > 0 {
		u.Progress.Objective = &p.Objective
		u.Progress.Gap = new(p.Gap())
	}
	if p.Finished != nil {
		s.finished.add(*p.Finished, Run{Cost: v.cost, Compare: v.comparison})
		u.Finished = new(s.finished)
	}
	return u
}

// picture returns the barycenter to store as the live picture, or nil. Large ones take turns that are far enough
// apart to leave the solve nearly all the time.
func (s *solving) picture(latest *measure.Measure) *measure.Measure {
	const (
		pausePerAtom = 3 * time.Microsecond
		// A barycenter whose pause would be shorter than this need not wait at all.
		unnoticed = 100 * time.Millisecond
	)
	s.unshown = cmp.Or(latest, s.unshown)
	if s.unshown == nil {
		return nil
	}
	now := time.Since(s.start)
	pause := time.Duration(s.unshown.Len())*pausePerAtom - unnoticed
	if now-s.shown < pause {
		return nil
	}
	live := s.inOwnUnits(*s.unshown)
	s.unshown = nil
	s.shown = now
	return &live
}
