package solver_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/measure"
)

var askedProblems = flag.Int("problems", 0, "the number of random problems in the tests of the bounds")

// problems returns the number of random problems on which the bounds are tested.
func problems() int { return cmp.Or(*askedProblems, shortOrLong(45, 150)) }

// shortOrLong chooses between the size of make test and that of make test-long.
func shortOrLong[T any](short, long T) T {
	if testing.Short() {
		return short
	}
	return long
}

// eachSeed runs a property on a fixed list of random sources.
func eachSeed(t *testing.T, count int, property func(t *testing.T, random *rand.Rand)) {
	t.Helper()
	for seed := range uint64(count) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { property(t, rand.New(rand.NewPCG(seed, 1))) })
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func solve(problem solver.Problem, options solver.Options) *solver.Result {
	return must(solver.Solve(context.Background(), problem, options))
}

func line(xs ...float64) measure.Measure { return must(measure.FromCoords(1, xs, nil)) }

func cloud(random *rand.Rand, atoms, dim int) measure.Measure {
	coords := make([]float64, atoms*dim)
	masses := make([]float64, atoms)
	for at := range coords {
		coords[at] = random.Float64()
		masses[at/dim] = 0.1 + random.Float64()
	}
	return must(measure.FromCoords(dim, coords, masses))
}

func clouds(random *rand.Rand, count, atoms, dim int) (measures []measure.Measure) {
	for range count {
		measures = append(measures, cloud(random, atoms, dim))
	}
	return measures
}

// rings returns pictures of rings on a square of pixels.
func rings(random *rand.Rand, count, side int) (measures []measure.Measure) {
	for range count {
		x0 := 0.4 + 0.2*random.Float64()
		y0 := 0.4 + 0.2*random.Float64()
		radius := 0.15 + 0.15*random.Float64()
		stretch := 0.8 + 0.5*random.Float64()
		var coords, masses []float64
		for pixel := range side * side {
			x, y := (float64(pixel%side)+0.5)/float64(side), (float64(pixel/side)+0.5)/float64(side)
			coords = append(coords, x, y)
			masses = append(masses, max(0, 0.06-math.Abs(math.Hypot((x-x0)*stretch, y-y0)-radius)))
		}
		measures = append(measures, must(measure.FromCoords(2, coords, masses)))
	}
	return measures
}

// tinyProblem is small enough for brute force, and well scaled.
func tinyProblem(random *rand.Rand, weighted bool) solver.Problem {
	var problem solver.Problem
	dim := 1 + random.IntN(3)
	for range 2 + random.IntN(2) {
		problem.Measures = append(problem.Measures, cloud(random, 1+random.IntN(3), dim))
		if weighted {
			problem.Weights = append(problem.Weights, 0.1+random.Float64())
		}
	}
	return problem
}

func weightsOf(problem solver.Problem) []float64 {
	weights := slices.Clone(problem.Weights)
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(problem.Measures))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

func bruteForce(problem solver.Problem) oracle.Problem {
	return oracle.Problem{Measures: problem.Measures, Weights: weightsOf(problem), Cost: problem.Cost}
}

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.15g, want %.15g within %g", what, got, want, tolerance)
	}
}

// checkRun holds a run to its promises: a valid barycenter, plans with the right marginals, distances that are the
// plans' costs, an objective that is their weighted sum, and bounds that do not exceed it.
func checkRun(t *testing.T, problem solver.Problem, run solver.Run) {
	t.Helper()
	checkRunUnder(t, problem, run, problem.Cost.Between)
}

func checkRunUnder(t *testing.T, problem solver.Problem, run solver.Run, between func(a, b []float64) float64) {
	t.Helper()
	if err := run.Barycenter.Validate(); err != nil {
		t.Fatalf("%s: barycenter: %v", run.Method, err)
	}
	for i, input := range problem.Measures {
		sent := make([]float64, run.Barycenter.Len())
		received := make([]float64, input.Len())
		cost := 0.0
		plan := run.Plans[i]
		for e, mass := range plan.Mass {
			if mass <= 0 {
				t.Errorf("%s: plan %d has the mass %g", run.Method, i, mass)
			}
			sent[plan.From[e]] += mass
			received[plan.To[e]] += mass
			cost += mass * between(run.Barycenter.Point(plan.From[e]), input.Point(plan.To[e]))
		}
		off := max(floats.Distance(sent, run.Barycenter.Masses, math.Inf(1)),
			floats.Distance(received, input.Masses, math.Inf(1)))
		if off > 1e-13 {
			t.Errorf("%s: a marginal of plan %d is off by %g", run.Method, i, off)
		}
		wantClose(t, "distance", run.Distances[i], cost, 1e-12)
	}
	wantClose(t, "objective", run.Objective, floats.Dot(weightsOf(problem), run.Distances), 1e-12)
	if max(run.RestrictedBound, run.LowerBound) > run.Objective {
		t.Errorf("%s: the bounds %.17g and %.17g are not both below the objective %.17g",
			run.Method, run.RestrictedBound, run.LowerBound, run.Objective)
	}
}

func wantOptimal(t *testing.T, run solver.Run, tolerance float64) {
	t.Helper()
	if run.Status != solver.Optimal || run.Objective-run.RestrictedBound > tolerance*run.Objective {
		t.Errorf("%s t=%d ended %s, with objective %.12g and bound %.12g",
			run.Method, run.T, run.Status, run.Objective, run.RestrictedBound)
	}
}
