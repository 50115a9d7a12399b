package solver_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// bestOfTwo tries every support of two candidates.
func bestOfTwo(problem solver.Problem, set support.Set) float64 {
	points := slices.Collect(slices.Chunk(set.Coords, set.Dim))
	best := math.Inf(1)
	for at, a := range points {
		for _, b := range points[:at+1] {
			best = min(best, bruteForce(problem).Restricted([][]float64{a, b}))
		}
	}
	return best
}

func TestSparseAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	eachSeed(t, shortOrLong(3, 6), func(t *testing.T, random *rand.Rand) {
		dim := 1 + random.IntN(2)
		problem := solver.Problem{
			Measures: []measure.Measure{cloud(random, 3, dim), cloud(random, 2, dim)},
			Weights:  []float64{1, 0.2 + random.Float64()},
		}
		build := func(level int) support.Set {
			return must(support.Multisets(problem.Measures, level).Build(context.Background()))
		}
		result := solve(problem, solver.Options{MaxAtoms: 2, T: []int{1, 2}, Refine: true, Tolerance: 1e-8})
		// Each of these is the cost of some barycenter of two atoms, so the best of all costs no more.
		unrestricted := min(bestOfTwo(problem, build(3)), result.Objective)
		for _, run := range result.Runs {
			checkRun(t, problem, run)
			if run.Barycenter.Len() > 2 {
				t.Errorf("%s t=%d has %d atoms", run.Method, run.T, run.Barycenter.Len())
			}
		}
		for _, run := range result.Runs[:2] {
			wantOptimal(t, run, 1e-8)
			wantClose(t, "objective", run.Objective, bestOfTwo(problem, build(run.T)), 1e-8)
			if ratio := 1 + 1/float64(run.T); run.Guarantee.Ratio != ratio || run.Objective > ratio*unrestricted {
				t.Errorf("t=%d: objective %g and ratio %g, against %g",
					run.T, run.Objective, run.Guarantee.Ratio, unrestricted)
			}
		}
		if result.LowerBound > unrestricted {
			t.Errorf("the bound %g is above %g", result.LowerBound, unrestricted)
		}
	})
}

func TestSparseUnderW1AgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	eachSeed(t, 6, func(t *testing.T, random *rand.Rand) {
		problem := solver.Problem{
			Measures: []measure.Measure{cloud(random, 3, 2), cloud(random, 2, 2)}, Cost: measure.W1,
		}
		run := solve(problem, solver.Options{MaxAtoms: 2, T: []int{1}, Tolerance: 1e-8}).Runs[0]
		wantOptimal(t, run, 1e-8)
		candidates := must(support.Subspaces(problem.Measures, 1).Build(context.Background()))
		wantClose(t, "objective", run.Objective, bestOfTwo(problem, candidates), 1e-8)
		if run.Guarantee != nil {
			t.Errorf("guarantee %v, want none", run.Guarantee)
		}
	})
}

func TestSparseMassesAreFree(t *testing.T) {
	t.Parallel()
	masses := []float64{0.9, 0.1}
	problem := solver.Problem{
		Measures: []measure.Measure{
			must(measure.FromCoords(1, []float64{0, 10}, masses)),
			must(measure.FromCoords(1, []float64{2, 12}, masses)),
		},
	}
	run := solve(problem, solver.Options{T: []int{2}, MaxAtoms: 2}).Runs[0]
	got := map[float64]float64{}
	for j, x := range run.Barycenter.Coords {
		got[x] = run.Barycenter.Masses[j]
	}
	if len(got) != 2 || got[1] != 0.9 || got[11] != 0.1 || run.Objective != 1 ||
		run.Method != solver.MultisetEnumeration {
		t.Errorf("%s gave %v with objective %g", run.Method, got, run.Objective)
	}
}

// The clock is a test's: each barycenter that the search shows takes a second, and nothing else takes any time.
func TestLargeSparseProblemEndsAtTheTimeLimit(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		const maxAtoms = 12
		problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(1, 7)), 6, 24)}
		options := solver.Options{MaxAtoms: maxAtoms, Tolerance: 1e-7, TargetGap: 1e-7, Threads: 1}
		options.TimeLimit = 3500 * time.Millisecond
		options.Progress = func(p solver.Progress) {
			if p.Barycenter == nil {
				return
			}
			if p.Barycenter.Len() > maxAtoms {
				t.Errorf("a barycenter of %d atoms was shown", p.Barycenter.Len())
			}
			time.Sleep(time.Second)
		}
		result := solve(problem, options)
		for _, run := range result.Runs {
			checkRun(t, problem, run)
			if run.Barycenter.Len() > maxAtoms {
				t.Errorf("%s has %d atoms", run.Method, run.Barycenter.Len())
			}
		}
		first := result.Runs[0]
		if result.Interrupted != solver.TimeLimit || first.Status != solver.TimeLimit || first.Guarantee != nil {
			t.Errorf("interrupted by %q; the first run ended %s with guarantee %v",
				result.Interrupted, first.Status, first.Guarantee)
		}
	})
}
