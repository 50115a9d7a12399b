package solver_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// make race runs the tests that have Threads in their names, and make purego runs them on the plain Go kernels.
// So these take every route through the solver, at a size at which it shares out its loops.

// wantSameOnThreads compares what a call returns on one thread and on all.
func wantSameOnThreads[T any](t *testing.T, options solver.Options, call func(solver.Options) T) {
	t.Helper()
	onAll := call(options)
	options.Threads = 1
	if !reflect.DeepEqual(call(options), onAll) {
		t.Error("one thread gives another answer than all do")
	}
}

// untimed checks a run, and returns it without its time.
func untimed(t *testing.T, problem solver.Problem, run solver.Run) solver.Run {
	t.Helper()
	if problem.Cost != measure.Matrix {
		checkRun(t, problem, run)
	}
	run.Elapsed = 0
	return run
}

func TestEveryRouteIsTheSameOnAnyThreads(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(7, 1))
	of := func(inputs, atoms, dim int) solver.Problem {
		return solver.Problem{Measures: clouds(random, inputs, atoms, dim)}
	}
	under := func(cost measure.Cost, problem solver.Problem) solver.Problem {
		problem.Cost = cost
		return problem
	}
	withZeroWeights := of(4, 30, 2)
	withZeroWeights.Weights = []float64{1, 0, 2, 0}
	bins, matrix := binned(random)
	rough := solver.Options{TargetGap: 0.3, Tolerance: 0.01}
	search := solver.Options{Method: solver.Exact, Tolerance: 0.01, MaxCandidates: 1}
	for name, c := range map[string]struct {
		problem solver.Problem
		options solver.Options
	}{
		"a line":          {problem: of(3, 500, 1)},
		"two inputs":      {problem: of(2, 600, 3)},
		"zero weights":    {problem: withZeroWeights},
		"many dimensions": {of(4, 80, 12), rough},
		"many inputs":     {of(24, 4, 5), rough},
		"w1":              {under(measure.W1, of(3, 60, 2)), rough},
		"euclidean":       {under(measure.Euclidean, of(3, 60, 2)), rough},
		"geographic":      {under(measure.Geographic, of(3, 30, 2)), rough},
		"matrix":          {bins, solver.Options{CostMatrix: matrix}},
		"a search":        {of(3, 60, 2), search},
		"a search in w1":  {under(measure.W1, of(3, 12, 2)), search},
		"few atoms":       {of(3, 8, 2), solver.Options{MaxAtoms: 3, T: []int{2}, Tolerance: 0.1, Refine: true}},
		"hybrid":          {of(3, 180, 5), solver.Options{Method: solver.Hybrid, Tolerance: 0.01, Refine: true}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantSameOnThreads(t, c.options, func(options solver.Options) (runs []solver.Run) {
				for _, run := range solve(c.problem, options).Runs {
					runs = append(runs, untimed(t, c.problem, run))
				}
				return runs
			})
		})
	}
}

func TestEveryKindIsTheSameOnAnyThreads(t *testing.T) {
	t.Parallel()
	measures := rings(rand.New(rand.NewPCG(7, 2)), 6, 16)
	wantSameOnThreads(t, solver.Options{}, func(options solver.Options) [][]float64 {
		return must(solver.Distances(t.Context(), measures, measure.W2, options))
	})
	classes := solver.Classification{
		Training: solver.Problem{Measures: measures[:4]}, Labels: []string{"a", "a", "b", "b"}, Tests: measures[4:],
	}
	wantSameOnThreads(t, solver.Options{}, func(options solver.Options) []solver.Prediction {
		return must(solver.Classify(t.Context(), classes, options)).Predictions
	})
	triangle := solver.Interpolation{Measures: measures[:3], Steps: 4}
	wantSameOnThreads(t, solver.Options{}, func(options solver.Options) (runs []solver.Run) {
		for _, frame := range must(solver.Interpolate(t.Context(), triangle, options)).Frames {
			problem := solver.Problem{Measures: triangle.Measures, Weights: frame.Weights}
			runs = append(runs, untimed(t, problem, frame.Run))
		}
		return runs
	})
}
