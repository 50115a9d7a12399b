package jobs

import (
	"cmp"
	"context"
	"errors"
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
	t, err := read(ctx, request, limits)
	if err != nil {
		return nil, err
	}
	if _, err := t.plan(); err != nil {
		return nil, err
	}
	t.job.ID, t.job.Attempts, t.job.StartedAt = newID(), 1, time.Now().UTC()
	outcome, err := t.solve(ctx, session{threads: threads, observe: func(u update) { progress(u.progress) }})
	if err != nil {
		return nil, err
	}
	outcome.Inputs, outcome.Job.Status, outcome.Job.FinishedAt = t.inputs, outcome.status(), time.Now().UTC()
	return &outcome, nil
}

func (o *Outcome) status() Status {
	if o.interrupted == solver.Cancelled {
		return Cancelled
	}
	return Succeeded
}

// session is how one attempt solves a task.
type session struct {
	threads int
	// resume holds the runs that earlier attempts finished.
	resume  Outcome
	observe func(update)
}

// update is news from a solve.
type update struct {
	progress Progress
	// live is set when there is a better barycenter.
	live *measure.Measure
	// finished is set when a run has ended, and holds every run so far.
	finished *Outcome
}

// solving is a task under way.
type solving struct {
	*task
	session
	start    time.Time
	finished Outcome
	best     solver.Bounds
	// share maps the solver's fraction into the whole job's.
	share struct{ done, of int }
}

// solve turns a panic of the solver into an error.
func (t *task) solve(ctx context.Context, session session) (outcome Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &fault.Error{
				Code: fault.Internal, Cause: fmt.Errorf("panic: %v\n%s", cause, debug.Stack()),
				Message: fmt.Sprintf("the solver failed on this input, which is a bug: %.200s", fmt.Sprint(cause)),
			}
		}
	}()
	s := &solving{task: t, session: session, start: time.Now(), finished: session.resume}
	s.share.of = 1
	if len(s.finished.Runs) == 0 {
		s.finished.Job = t.job
	}
	options := t.job.Options.forSolver(t.limits)
	options.Threads = session.threads
	solveKind := map[Kind]func(context.Context, solver.Options) (Outcome, error){
		KindBarycenter: s.barycenter, KindDistances: s.distances, KindClassification: s.classify, KindInterpolation: s.interpolate,
	}[t.job.Kind]
	outcome, err = solveKind(ctx, s.track(variant{cost: t.job.Options.cost(), options: options}))
	if outcome.interrupted == solver.TimeLimit {
		outcome.warn(fmt.Sprintf("The time limit of %g s was reached, so this is the best result that was found by then. "+
			"A larger time_limit may improve it.", options.TimeLimit.Seconds()))
	}
	return outcome, explain(err)
}

// track returns a variant's options, set to resume its finished runs and to report new ones.
func (s *solving) track(v variant) solver.Options {
	options := v.options
	options.Resume = nil
	for i, run := range s.resume.Job.Runs {
		if run.Compare == v.comparison {
			options.Resume = append(options.Resume, s.resume.Runs[i])
		}
	}
	options.Progress = func(p solver.Progress) {
		if s.job.Kind == KindBarycenter {
			p = s.overall(p, v.cost)
		}
		u := update{live: p.Barycenter, progress: Progress{
			Stage: p.Stage, Fraction: (float64(s.share.done) + p.Fraction) / float64(s.share.of),
			Seconds: time.Since(s.start).Seconds(), LowerBound: p.LowerBound,
		}}
		if p.Objective > 0 {
			u.progress.Objective, u.progress.Gap = &p.Objective, new(p.Gap())
		}
		if p.Finished != nil {
			s.finished = s.finished.with(*p.Finished, Run{Cost: v.cost, Compare: v.comparison})
			u.finished = new(s.finished)
		}
		s.observe(u)
	}
	return options
}

// overall turns one variant's progress into the job's, whose bounds only ever close in.
func (s *solving) overall(p solver.Progress, cost measure.Cost) solver.Progress {
	counts := cost == s.job.Options.cost()
	if better := p.Objective > 0 && (s.best.Objective == 0 || p.Objective <= s.best.Objective); counts && better {
		s.best.Objective = p.Objective
	} else if !counts || s.best.Objective > 0 {
		p.Barycenter = nil
	}
	if counts {
		s.best.LowerBound = max(s.best.LowerBound, p.LowerBound)
	}
	p.Bounds = s.best
	return p
}

func (s *solving) barycenter(ctx context.Context, options solver.Options) (Outcome, error) {
	outcome := Outcome{Job: s.job}
	variants, err := s.job.Options.variants(options)
	if err != nil {
		return outcome, err
	}
	for i, v := range variants {
		began := time.Since(s.start)
		s.share.done, s.share.of = i, len(variants)
		if i > 0 {
			v.options.TimeLimit -= began
		}
		// Each solve may use an equal part of the time that is left.
		v.options.TimeLimit = max(v.options.TimeLimit/time.Duration(len(variants)-i), time.Nanosecond)
		result, err := solver.Solve(ctx, s.problem(v.cost), s.track(v))
		if err != nil {
			return outcome, err
		}
		for _, run := range result.Runs {
			outcome = outcome.with(run, Run{Cost: v.cost, Compare: v.comparison})
		}
		if v.cost == s.job.Options.cost() {
			outcome.raiseBound(result.LowerBound)
			outcome.extendHistory(began, result.History)
		}
		if outcome.interrupted = cmp.Or(result.Interrupted, outcome.interrupted); outcome.interrupted == solver.Cancelled {
			break
		}
	}
	return outcome, nil
}

func (s *solving) distances(ctx context.Context, options solver.Options) (Outcome, error) {
	outcome := Outcome{Job: s.job}
	matrix, err := solver.Distances(ctx, s.inputs, s.job.Options.cost(), options)
	switch {
	case errors.Is(err, context.Canceled):
		outcome.interrupted = solver.Cancelled
		return outcome, nil
	case errors.Is(err, context.DeadlineExceeded):
		return outcome, fault.New(fault.Invalid, "time_limit", "%g s was not enough for every distance; allow more, or send fewer or smaller measures", options.TimeLimit.Seconds())
	}
	outcome.Job.Matrix = matrix
	return outcome, err
}

func (s *solving) classify(ctx context.Context, options solver.Options) (Outcome, error) {
	outcome := Outcome{Job: s.job}
	result, err := solver.Classify(ctx, s.classification(), options)
	if err != nil {
		return outcome, err
	}
	for _, class := range result.Classes {
		outcome = outcome.with(class.Run, Run{Cost: s.job.Options.cost(), Label: class.Label, Members: class.Members})
	}
	outcome.Job.score(result.Predictions)
	if len(result.Predictions) < len(s.tests) {
		outcome.warn(fmt.Sprintf("Only the first %d of the %d tests were classified.", len(result.Predictions), len(s.tests)))
	}
	outcome.interrupted = result.Interrupted
	return outcome, nil
}

func (s *solving) interpolate(ctx context.Context, options solver.Options) (Outcome, error) {
	outcome := Outcome{Job: s.job}
	result, err := solver.Interpolate(ctx, s.interpolation(), options)
	if err != nil {
		return outcome, err
	}
	for _, frame := range result.Frames {
		outcome = outcome.with(frame.Run, Run{Cost: s.job.Options.cost(), Weights: frame.Weights, Frame: &Frame{frame.Row, frame.Column}})
	}
	outcome.interrupted = result.Interrupted
	return outcome, nil
}
