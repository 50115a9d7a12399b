package solver

import (
	"context"
)

// Solve computes a barycenter. A time limit or a cancelled context is no error: within about a second
// the result holds the best feasible barycenter so far. Wrong input gives an *InputError. A panic on any
// of the solver's goroutines is raised again on the caller's.
func Solve(ctx context.Context, problem Problem, options Options) (*Result, error) {
	t, steps, err := prepare(problem, options)
	if err != nil {
		return nil, err
	}
	ctx, crew, r, end := options.start(ctx)
	defer end()
	return newSession(t, crew, r).solve(ctx, steps, options.Resume, r.finish), nil
}

// Estimate checks the input as Solve does, and describes its runs without starting them.
func Estimate(problem Problem, options Options) (*Forecast, error) {
	t, steps, err := prepare(problem, options)
	if err != nil {
		return nil, err
	}
	return t.forecast(steps), nil
}

func prepare(problem Problem, options Options) (*task, []step, error) {
	t, err := newTask(problem, options)
	if err != nil {
		return nil, nil, err
	}
	steps, err := t.plan()
	return t, steps, err
}
