package solver_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/measure"
)

// denseLP solves the restricted LP with a variable for every arc, by gonum's simplex.
func denseLP(problem solver.Problem, candidates [][]float64) (float64, error) {
	var costs, masses []float64
	var atomRows, balanceRows [][]int
	weights := weightsOf(problem)
	for i, m := range problem.Measures {
		first := len(atomRows)
		atomRows = append(atomRows, make([][]int, m.Len())...)
		masses = append(masses, m.Masses...)
		for _, candidate := range candidates {
			var row []int
			for j, point := range m.Points() {
				atomRows[first+j] = append(atomRows[first+j], len(costs))
				row = append(row, len(costs))
				costs = append(costs, weights[i]*problem.Cost.Between(candidate, point))
			}
			balanceRows = append(balanceRows, row)
		}
	}
	// Each later input sends as much from a candidate as the first does. For the last candidate that follows.
	n := len(candidates)
	matrix := mat.NewDense(len(atomRows)+(len(weights)-1)*(n-1), len(costs), nil)
	fill := func(columns []int, value float64, row int) {
		for _, column := range columns {
			matrix.Set(row, column, value)
		}
	}
	for row, columns := range atomRows {
		fill(columns, 1, row)
	}
	for at := n; at < len(balanceRows); at++ {
		if at%n < n-1 {
			fill(balanceRows[at], 1, len(masses))
			fill(balanceRows[at%n], -1, len(masses))
			masses = append(masses, 0)
		}
	}
	value, _, err := lp.Simplex(costs, matrix, masses, 1e-12, nil)
	return value, err
}

func TestAgreesWithGonumsSimplex(t *testing.T) {
	t.Parallel()
	eachSeed(t, 60, func(t *testing.T, random *rand.Rand) {
		problem := tinyProblem(random, true)
		problem.Cost = []measure.Cost{measure.W2, measure.W1}[random.IntN(2)]
		candidates := cloud(random, 2+random.IntN(3), problem.Measures[0].Dim).Points()
		want, err := denseLP(problem, candidates)
		if err != nil {
			t.Fatal(err)
		}
		run := solve(problem, solver.Options{Method: solver.Fixed, Support: candidates, Tolerance: 1e-9}).Runs[0]
		checkRun(t, problem, run)
		wantOptimal(t, run, 1e-9)
		wantClose(t, "objective", run.Objective, want, 1e-9)
		wantClose(t, "the tests' own brute force", bruteForce(problem).Restricted(candidates), want, 1e-9)
		for i, input := range problem.Measures {
			wantClose(t, "distance", run.Distances[i], oracle.Transport(run.Barycenter, input, problem.Cost), 1e-10)
		}
	})
}

func mapped(problem solver.Problem, f func(x float64) float64) solver.Problem {
	problem.Measures = slices.Clone(problem.Measures)
	for i, m := range problem.Measures {
		problem.Measures[i].Coords = make([]float64, len(m.Coords))
		for at, x := range m.Coords {
			problem.Measures[i].Coords[at] = f(x)
		}
	}
	return problem
}

func reversed(problem solver.Problem) (out solver.Problem) {
	for i, m := range slices.Backward(problem.Measures) {
		points := m.Points()
		masses := slices.Clone(m.Masses)
		slices.Reverse(points)
		slices.Reverse(masses)
		out.Measures = append(out.Measures, must(measure.New(points, masses)))
		out.Weights = append(out.Weights, problem.Weights[i])
	}
	return out
}

func TestMovingScalingAndReordering(t *testing.T) {
	t.Parallel()
	eachSeed(t, shortOrLong(10, 20), func(t *testing.T, random *rand.Rand) {
		problem := tinyProblem(random, true)
		if random.IntN(5) == 0 {
			problem = solver.Problem{Measures: rings(random, 5, 26), Weights: []float64{1, 2, 3, 4, 50}}
		}
		options := solver.Options{Method: solver.MultisetEnumeration, T: []int{2}, Tolerance: 1e-6}
		base := solve(problem, options).Runs[0]
		for name, change := range map[string]struct {
			problem      solver.Problem
			scale, shift float64
		}{
			"moved":     {mapped(problem, func(x float64) float64 { return x + 1000 }), 1, 1000},
			"enlarged":  {mapped(problem, func(x float64) float64 { return x * 3e80 }), 3e80, 0},
			"shrunk":    {mapped(problem, func(x float64) float64 { return x * -7e-80 }), -7e-80, 0},
			"reordered": {reversed(problem), 1, 0},
		} {
			run := solve(change.problem, options).Runs[0]
			wantOptimal(t, run, 1e-6)
			wantClose(t, name+" objective", run.Objective, base.Objective*change.scale*change.scale, 1e-6)
			wantClose(t, name+" mean", (run.Barycenter.Mean()[0]-change.shift)/change.scale, base.Barycenter.Mean()[0],
				1e-2)
			if run.Candidates != base.Candidates {
				t.Errorf("%s: %d candidates, want %d", name, run.Candidates, base.Candidates)
			}
		}
	})
}

func TestThePapersRatiosHold(t *testing.T) {
	t.Parallel()
	eachSeed(t, 40, func(t *testing.T, random *rand.Rand) {
		equal := tinyProblem(random, false)
		weighted := tinyProblem(random, true)
		l1 := tinyProblem(random, true)
		l1.Cost = measure.W1
		k, d := float64(len(equal.Measures)), float64(l1.Measures[0].Dim)
		for _, c := range []struct {
			problem solver.Problem
			method  solver.Method
			levels  []int
			ratio   func(t float64) float64
		}{
			{weighted, solver.MultisetEnumeration, []int{1, 2, 3}, func(t float64) float64 { return 1 + 1/t }},
			{equal, solver.SubsetEnumeration, []int{1, 2, int(k)}, func(t float64) float64 {
				return 1 + (k-t)/(t*(k-1))
			}},
			{l1, solver.SubspaceEnumeration, []int{0, 1, int(d)}, func(t float64) float64 { return 1 + (d-t)/d }},
		} {
			optimum := bruteForce(c.problem).Optimum()
			for _, run := range solve(c.problem, solver.Options{Method: c.method, T: c.levels, Tolerance: 1e-9}).Runs {
				want := solver.Guarantee{Ratio: c.ratio(float64(run.T)), Kind: solver.WorstCase}
				if run.Guarantee == nil || *run.Guarantee != want || run.Objective > want.Ratio*optimum*(1+1e-9) {
					t.Errorf("%s t=%d: objective %g and guarantee %v, for the optimum %g and ratio %g",
						c.method, run.T, run.Objective, run.Guarantee, optimum, want.Ratio)
				}
			}
		}
	})
}

// The ratios of the sampling methods hold for the mean of the draws.
func TestSamplingRatiosHoldOnAverage(t *testing.T) {
	t.Parallel()
	eachSeed(t, 10, func(t *testing.T, random *rand.Rand) {
		for _, method := range []solver.Method{
			solver.MultisetSampling, solver.SubsetSampling, solver.SubspaceSampling,
		} {
			problem := tinyProblem(random, method != solver.SubsetSampling)
			if method == solver.SubspaceSampling {
				problem.Cost = measure.W1
			}
			run := solve(problem, solver.Options{Method: method, T: []int{1}, Repeats: 1000}).Runs[0]
			mean := floats.Sum(run.Draws) / 1000
			spread := floats.Max(run.Draws) - floats.Min(run.Draws)
			// By Hoeffding's inequality, a mean of 1,000 draws is a tenth of their range too high once in 5e8.
			limit := run.Guarantee.Ratio * bruteForce(problem).Optimum()
			if run.Guarantee.Kind != solver.Expected || mean-spread/10 > limit*(1+1e-9) {
				t.Errorf("%s: the draws average %g, above %g (%s)", method, mean, limit, run.Guarantee.Kind)
			}
		}
	})
}

func TestSamplingEqualsFixedOnItsDraw(t *testing.T) {
	t.Parallel()
	eachSeed(t, 20, func(t *testing.T, random *rand.Rand) {
		method := []solver.Method{solver.MultisetSampling, solver.SubsetSampling}[random.IntN(2)]
		// The first measure has no weight, so the sample's indices must skip it.
		problem := solver.Problem{Measures: clouds(random, 5, 6, 2), Weights: []float64{0, 1, 1, 1, 1}}
		run := solve(problem,
			solver.Options{Method: method, T: []int{2}, Seed: random.Uint64(), Repeats: 4, Tolerance: 1e-9}).Runs[0]
		checkRun(t, problem, run)
		if len(run.Draws) != 4 || run.Objective != slices.Min(run.Draws) || slices.Contains(run.Sample, 0) {
			t.Fatalf("objective %g from the sample %v and draws %v", run.Objective, run.Sample, run.Draws)
		}
		var midpoints [][]float64
		for _, a := range problem.Measures[run.Sample[0]].Points() {
			for _, b := range problem.Measures[run.Sample[1]].Points() {
				midpoints = append(midpoints, []float64{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2})
			}
		}
		fixed := solve(problem, solver.Options{Method: solver.Fixed, Support: midpoints, Tolerance: 1e-9}).Runs[0]
		wantClose(t, "objective", run.Objective, fixed.Objective, 1e-9)
		if run.Candidates != fixed.Candidates {
			t.Errorf("%d candidates, want %d", run.Candidates, fixed.Candidates)
		}
	})
}

func TestSmallProblemsComeBackClean(t *testing.T) {
	t.Parallel()
	thirds := solve(solver.Problem{Measures: []measure.Measure{line(0, 10, 20), line(2, 12, 22)}},
		solver.Options{T: []int{2}}).Runs[0].Barycenter
	if !slices.Equal(slices.Sorted(slices.Values(thirds.Coords)), []float64{1, 11, 21}) ||
		!slices.Equal(thirds.Masses, []float64{1.0 / 3, 1.0 / 3, 1.0 / 3}) {
		t.Errorf("got %v, want a third at each of 1, 11 and 21", thirds)
	}
	eachSeed(t, shortOrLong(3, 6), func(t *testing.T, random *rand.Rand) {
		k := 2 + random.IntN(5)
		problem := solver.Problem{Measures: clouds(random, k, 30, 2)}
		for _, run := range solve(problem, solver.Options{Method: solver.SubsetEnumeration}).Runs {
			wantOptimal(t, run, 1e-4)
			if b := run.Barycenter; b.Len() > 30*k-k+1 || slices.Min(b.Masses) < 1e-9 {
				t.Errorf("t=%d: %d atoms, the lightest %g", run.T, b.Len(), slices.Min(b.Masses))
			}
		}
	})
}

func TestCopiesOfOneMeasureAreTheirOwnBarycenter(t *testing.T) {
	t.Parallel()
	ring := rings(rand.New(rand.NewPCG(1, 4)), 1, 50)
	problem := solver.Problem{Measures: slices.Repeat(ring, 3)}
	for _, run := range solve(problem, solver.Options{Method: solver.SubsetEnumeration, T: []int{1, 3}}).Runs {
		if run.Objective != 0 || run.Status != solver.Optimal || run.Barycenter.Len() != ring[0].Len() {
			t.Errorf("t=%d ended %s with objective %g", run.T, run.Status, run.Objective)
		}
	}
}

func TestThreadsDoNotChangeTheAnswer(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(1, 5)), 6, shortOrLong(24, 32))}
	for _, options := range []solver.Options{
		{TargetGap: 1e-3}, {Method: solver.MultisetSampling, Repeats: 2, Seed: 7},
	} {
		var first []solver.Run
		for _, options.Threads = range []int{1, 2, 5} {
			runs := solve(problem, options).Runs
			for at := range runs {
				checkRun(t, problem, runs[at])
				runs[at].Elapsed = 0
			}
			if first == nil {
				first = runs
			} else if !reflect.DeepEqual(runs, first) {
				t.Errorf("%q: %d threads give other runs than one does", options.Method, options.Threads)
			}
		}
	}
}

func TestWeightsSpreadAThousandToOne(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(1, 6)), 6, 30)}
	for i := range problem.Measures {
		problem.Weights = append(problem.Weights, math.Pow(1000, float64(i)/5))
	}
	for _, run := range solve(problem, solver.Options{Method: solver.MultisetEnumeration, Tolerance: 1e-6}).Runs {
		checkRun(t, problem, run)
		wantOptimal(t, run, 1e-6)
	}
}
