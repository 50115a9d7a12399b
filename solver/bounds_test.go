package solver_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/measure"
)

// awkwardProblem adds what only Solve takes to the oracle's problems: no weights, and a weight of zero.
func awkwardProblem(random *rand.Rand) solver.Problem {
	p := oracle.Awkward(random, 1+random.IntN(4))
	switch last := len(p.Weights) - 1; {
	case slices.Min(p.Weights) == slices.Max(p.Weights):
		p.Weights = nil
	case random.IntN(3) == 0:
		p.Weights[last] = 0
	}
	return solver.Problem{Measures: p.Measures, Weights: p.Weights, Cost: p.Cost}
}

func everyMethod(random *rand.Rand, problem solver.Problem) []solver.Options {
	dim, k := problem.Measures[0].Dim, len(problem.Measures)
	all := []solver.Options{
		{}, {TargetGap: 1e-9}, {Method: solver.Exact, Tolerance: 1e-9},
		// With no room for the list of tuples, the exact method must search for them.
		{Method: solver.Exact, Tolerance: 1e-6, MaxCandidates: 1},
		{Method: solver.Fixed, Support: problem.Measures[0].Points(), Refine: true},
	}
	if problem.Cost == measure.W1 {
		level := []int{random.IntN(min(dim, 2) + 1)}
		return append(all, solver.Options{Method: solver.SubspaceEnumeration, T: level},
			solver.Options{Method: solver.SubspaceSampling, T: level, Repeats: 2})
	}
	if dim == 2 || dim == 3 {
		all = append(all, solver.Options{Method: solver.Grid})
	}
	level := []int{1 + random.IntN(3)}
	all = append(all, solver.Options{Method: solver.MultisetEnumeration, T: level},
		solver.Options{Method: solver.MultisetSampling, T: level, Repeats: 2},
		solver.Options{Method: solver.Hybrid, Neighbors: 2})
	if level := []int{1 + random.IntN(k)}; problem.Weights == nil {
		all = append(all, solver.Options{Method: solver.SubsetEnumeration, T: level},
			solver.Options{Method: solver.SubsetSampling, T: level, Repeats: 2})
	}
	return all
}

// fuse is a context that is cancelled once it has been asked so many times, wherever in the solver that is.
type fuse struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func newFuse(checks int64) *fuse {
	f := &fuse{}
	f.Context, f.cancel = context.WithCancel(context.Background())
	f.left.Store(checks)
	return f
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		f.cancel()
	}
	return f.Context.Err()
}

func TestBoundsEncloseTheOptimum(t *testing.T) {
	t.Parallel()
	eachSeed(t, problems(), func(t *testing.T, random *rand.Rand) {
		problem := awkwardProblem(random)
		checkBounds(t, random, problem, everyMethod(random, problem))
	})
}

// checkBounds holds each method, whole and cut short, against rational arithmetic.
func checkBounds(t *testing.T, random *rand.Rand, problem solver.Problem, methods []solver.Options) {
	t.Helper()
	optimum := bruteForce(problem).Optimum()
	// Plans are exact but for the rounding of their masses, which is worth this much at most.
	var rounding float64
	for _, a := range problem.Measures {
		for _, p := range a.Points() {
			rounding = max(rounding, 1e-14*problem.Cost.Between(p, problem.Measures[0].Point(0)))
		}
	}
	for _, options := range methods {
		cut := newFuse(int64(math.Exp(8 * random.Float64())))
		for _, ctx := range []context.Context{context.Background(), cut} {
			result := must(solver.Solve(ctx, problem, options))
			if result.LowerBound > optimum || result.Objective < optimum-rounding {
				t.Errorf("%+v: the optimum %.17g is not between %.17g and %.17g",
					options, optimum, result.LowerBound, result.Objective)
			}
			// The history has each bound as it was proven, before any is lowered to the objective.
			for _, bounds := range result.History {
				if bounds.LowerBound > optimum {
					t.Errorf("%+v: the bound %.17g was above the optimum %.17g", options, bounds.LowerBound, optimum)
				}
			}
			for _, run := range result.Runs {
				checkRun(t, problem, run)
			}
		}
		cut.cancel()
	}
}

func TestExactFindsTheOptimum(t *testing.T) {
	t.Parallel()
	eachSeed(t, 60, func(t *testing.T, random *rand.Rand) {
		problem := tinyProblem(random, random.IntN(2) == 0)
		problem.Cost = []measure.Cost{measure.W2, measure.W1}[random.IntN(2)]
		optimum := bruteForce(problem).Optimum()
		for _, limit := range []int{0, 1} {
			result := solve(problem, solver.Options{Method: solver.Exact, Tolerance: 1e-7, MaxCandidates: limit})
			wantOptimal(t, result.Runs[0], 1e-7)
			wantClose(t, "objective", result.Objective, optimum, 1e-7)
			wantClose(t, "lower bound", result.LowerBound, optimum, 1e-7)
		}
	})
}

// The search by boxes and the list of all tuples are independent routes to v*, here at a size past the simplex's.
func TestExactRoutesAgree(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	problem := solver.Problem{Measures: rings(random, 3, 36)}
	listed := solve(problem, solver.Options{Method: solver.SubsetEnumeration, T: []int{3}, Tolerance: 1e-6})
	searched := solve(problem, solver.Options{Method: solver.Exact, Tolerance: 1e-5, MaxCandidates: 1})
	wantOptimal(t, listed.Runs[0], 1e-6)
	wantOptimal(t, searched.Runs[0], 1e-5)
	if searched.LowerBound > listed.Objective || listed.LowerBound > searched.Objective {
		t.Errorf("the ranges %v and %v do not overlap", searched.Bounds, listed.Bounds)
	}
}

func TestExactWithoutAGlobalSearchClaimsOnlyWhatItProved(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 3)), 6, 20, 12)}
	result := solve(problem, solver.Options{Method: solver.Exact})
	run := result.Runs[0]
	checkRun(t, problem, run)
	if run.Status != solver.Converged || run.Guarantee != nil || result.Gap() < 1e-3 ||
		run.RestrictedBound > result.LowerBound {
		t.Errorf("ended %s with guarantee %v, bound %g and gap %g",
			run.Status, run.Guarantee, run.RestrictedBound, result.Gap())
	}
	if second := solve(problem, solver.Options{T: []int{2}}); result.Objective >= second.Objective {
		t.Errorf("the descent's %g is no better than t=2's %g", result.Objective, second.Objective)
	}
}
