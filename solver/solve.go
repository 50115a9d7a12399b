package solver

import (
	"context"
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

// prepare checks a problem and plans its steps. Solve carries out those steps, and Estimate describes them.
func prepare(problem Problem, options Options) (*method.Problem, []method.Step, error) {
	p, err := problem.check(options)
	if err != nil {
		return nil, nil, err
	}
	steps, err := planned(p.Plan())
	return p, steps, err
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
