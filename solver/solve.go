package solver

import (
	"context"
	"math"
	"time"

	"github.com/barycenter/barycenter/solver/internal/method"
)

// Solve computes a barycenter. A time limit or a cancelled context is no error: within about a second
// the result holds the best feasible barycenter so far. Wrong input gives an *InputError. A panic on any
// of the solver's goroutines is raised again on the caller's.
func Solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	called := time.Now()
	p, steps, err := prepare(problem, options)
	if err != nil {
		return nil, err
	}
	if options.TimeLimit > 0 {
		options.TimeLimit = max(options.TimeLimit-time.Since(called), time.Nanosecond)
	}
	ctx, pool, r, end := options.start(ctx)
	defer end()
	return newDriver(p, pool, r).solve(ctx, steps, options.Resume, r.finish), nil
}

// Estimate checks the input as Solve does, and describes its runs without starting them.
func Estimate(problem Problem, options Options) (*Forecast, error) {
	p, steps, err := prepare(problem, options)
	if err != nil {
		return nil, err
	}
	return forecast(p, steps), nil
}

func prepare(problem Problem, options Options) (*method.Problem, []method.Step, error) {
	p, err := problem.check(options)
	if err != nil {
		return nil, nil, err
	}
	steps, err := planned(p.Plan())
	return p, steps, err
}

// optionalShare is about how much of the work for a gap that is still too wide is done. Most calls prove theirs sooner.
const optionalShare = 0.25

// forecast describes the steps, with the memory of the largest.
func forecast(p *method.Problem, steps []method.Step) *Forecast {
	f, onGrid := &Forecast{}, steps[0].Method == method.Grid
	for _, s := range steps {
		f.Runs = append(f.Runs, PlannedRun{Method: Method(s.Method), T: s.T, Candidates: int(min(s.Size, math.MaxInt32)), Guarantee: guarantee(s), Optional: s.Optional})
		if s.Warning != "" {
			f.Warnings = append(f.Warnings, s.Warning)
		}
		f.Bytes = max(f.Bytes, int64(p.Bytes(s)))
		// An exact step makes up for a rough one before it, and the grid for any after it.
		f.Rough = (f.Rough && s.Method != method.Exact) || (p.Rough(s) && !onGrid)
		work := p.Work(s)
		switch {
		case s.Method == method.Grid:
			addWork(&f.Work, work)
			addWork(&f.GridWork, work)
		case s.Optional:
			addWork(&f.OptionalWork, optionalShare*work)
		case onGrid:
			addWork(&f.OptionalWork, work)
		default:
			addWork(&f.Work, work)
		}
	}
	return f
}

func guarantee(s method.Step) *Guarantee {
	switch {
	case s.Ratio == 0:
		return nil
	case s.Expected:
		return &Guarantee{s.Ratio, Expected}
	}
	return &Guarantee{s.Ratio, WorstCase}
}
