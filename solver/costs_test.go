package solver_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/measure"
)

// places returns a tiny problem in a city, across the date line, about a pole, or all over the globe, where antipodes
// and the poles themselves are likely.
func places(random *rand.Rand) solver.Problem {
	problem := tinyProblem(random, random.IntN(2) == 0)
	region := random.IntN(6)
	for i, m := range problem.Measures {
		var coords []float64
		for range m.Len() {
			u, v := random.Float64(), random.Float64()
			coords = append(coords, [][]float64{
				{48 + u/10, 2 + v/10}, {-20 * u, math.Remainder(170+20*v, 360)}, {90 - 10*u, 360 * v},
				{-90 + u/1000, 360*v - 180}, {180*u - 90, 360*v - 180},
				{90*math.Floor(3*u) - 90, 90*math.Floor(5*v) - 180},
			}[region]...)
		}
		problem.Measures[i] = must(measure.FromCoords(2, coords, m.Masses))
	}
	problem.Cost = measure.Geographic
	return problem
}

// binned returns a tiny problem whose costs tie, and at times are symmetric or 0 from a bin to itself.
func binned(random *rand.Rand) (solver.Problem, measure.CostMatrix) {
	problem := tinyProblem(random, random.IntN(2) == 0)
	bins := 3 + random.IntN(5)
	matrix := measure.CostMatrix{Bins: bins, Entries: make([]float64, bins*bins)}
	symmetric := random.IntN(2) == 0
	hollow := random.IntN(2) == 0
	scale := math.Pow10(random.IntN(20) - 10)
	for at := range matrix.Entries {
		if a, b := at/bins, at%bins; symmetric && b < a {
			matrix.Entries[at] = matrix.Entries[b*bins+a]
		} else if !hollow || a != b {
			matrix.Entries[at] = scale * float64(random.IntN(10))
		}
	}
	for i, m := range problem.Measures {
		var coords []float64
		for _, bin := range random.Perm(bins)[:m.Len()] {
			coords = append(coords, float64(bin))
		}
		problem.Measures[i] = must(measure.FromCoords(1, coords, m.Masses))
		if random.IntN(5) == 0 {
			problem.Measures[i] = problem.Measures[0]
		}
	}
	problem.Cost = measure.Matrix
	return problem, matrix
}

// wholeAndCutShort solves a problem to its end, and again with a cancel anywhere on the way.
func wholeAndCutShort(random *rand.Rand, problem solver.Problem, options solver.Options) [2]*solver.Result {
	cut := newFuse(int64(math.Exp(8 * random.Float64())))
	defer cut.cancel()
	return [2]*solver.Result{solve(problem, options), must(solver.Solve(cut, problem, options))}
}

func TestBoundsEncloseTheSearchedOptimum(t *testing.T) {
	t.Parallel()
	eachSeed(t, problems()/3, func(t *testing.T, random *rand.Rand) {
		problem := places(random)
		// The search rounds unit vectors, which moves a place by some nanometres.
		rounding := func(cost float64) float64 { return 1e-10 * (math.Sqrt(cost) + 1e-10) }
		if random.IntN(2) == 0 {
			problem = awkwardProblem(random)
			extent := bruteForce(solver.Problem{Measures: problem.Measures, Cost: measure.Euclidean}).Extent()
			problem.Cost, rounding = measure.Euclidean, func(float64) float64 { return 1e-14 * extent }
		}
		brute := bruteForce(problem)
		optimum := brute.Searched()
		for _, options := range []solver.Options{
			{}, {Method: solver.Exact, Tolerance: 1e-5}, {Method: solver.Exact, Tolerance: 1e-3, MaxCandidates: 1},
			{Method: solver.Fixed, Support: problem.Measures[0].Points(), Refine: true},
		} {
			for _, result := range wholeAndCutShort(random, problem, options) {
				if result.LowerBound > optimum+rounding(optimum) ||
					result.Objective < optimum*(1-1e-4)-rounding(optimum) {
					t.Errorf("%s, %+v: the optimum %.17g is not between %.17g and %.17g",
						problem.Cost, options, optimum, result.LowerBound, result.Objective)
				}
				for _, run := range result.Runs {
					checkRun(t, problem, run)
				}
			}
		}
		var points [][]float64
		var weights []float64
		for i, m := range problem.Measures {
			for j, mass := range m.Masses {
				points = append(points, m.Point(j))
				weights = append(weights, brute.Weights[i]*mass)
			}
		}
		best := brute.BestPlace(points, weights)
		one := solve(problem, solver.Options{MaxAtoms: 1})
		if one.LowerBound > best+rounding(best) {
			t.Errorf("%s: one atom can cost %.17g, which is below the bound %.17g", problem.Cost, best, one.LowerBound)
		}
	})
}

func TestExactClosesTheGapUnderEachCost(t *testing.T) {
	t.Parallel()
	eachSeed(t, 24, func(t *testing.T, random *rand.Rand) {
		problem := places(random)
		if random.IntN(2) == 0 {
			problem = tinyProblem(random, true)
			problem.Cost = measure.Euclidean
		}
		result := solve(problem, solver.Options{Method: solver.Exact})
		wantOptimal(t, result.Runs[0], solver.DefaultTolerance)
		wantClose(t, "objective", result.Objective, bruteForce(problem).Searched(), 2*solver.DefaultTolerance)
	})
}

func TestBoundsEncloseTheOptimumOverBins(t *testing.T) {
	t.Parallel()
	eachSeed(t, problems(), func(t *testing.T, random *rand.Rand) {
		problem, matrix := binned(random)
		brute := bruteForce(problem)
		rounding := 1e-14 * slices.Max(matrix.Entries)
		// optima has the least cost with any number of atoms, with one, and with two.
		optima := [3]float64{brute.OverBins(matrix, random.Perm(matrix.Bins)), math.Inf(1), math.Inf(1)}
		for a := range matrix.Bins {
			optima[1] = min(optima[1], brute.OverBins(matrix, []int{a}))
			for b := range a {
				optima[2] = min(optima[2], brute.OverBins(matrix, []int{a, b}))
			}
		}
		for _, options := range []solver.Options{
			{}, {Method: solver.Exact}, {MaxAtoms: 1}, {MaxAtoms: 2}, {Support: [][]float64{{0}, {2}}, Refine: true},
		} {
			options.CostMatrix = matrix
			optimum := optima[options.MaxAtoms]
			results := wholeAndCutShort(random, problem, options)
			for _, result := range results {
				if result.LowerBound > optimum || result.Objective < optimum-rounding {
					t.Errorf("%+v: the optimum %.17g is not between %.17g and %.17g",
						options, optimum, result.LowerBound, result.Objective)
				}
				for _, run := range result.Runs {
					checkRunUnder(t, problem, run, func(a, b []float64) float64 {
						return matrix.Entries[int(a[0])*matrix.Bins+int(b[0])]
					})
				}
			}
			if options.Support == nil {
				wantOptimal(t, results[0].Runs[0], solver.DefaultTolerance)
			}
		}
	})
}

// Near-even histograms on a long ring are the LP's slowest case, which sliding must finish.
func TestALongRingEndsOptimal(t *testing.T) {
	t.Parallel()
	bins := shortOrLong(300, 700)
	random := rand.New(rand.NewPCG(1, 5))
	matrix := measure.CostMatrix{Bins: bins, Entries: make([]float64, bins*bins)}
	for at := range matrix.Entries {
		matrix.Entries[at] = math.Pow(math.Remainder(float64(at/bins-at%bins), float64(bins)), 2)
	}
	problem := solver.Problem{Measures: clouds(random, 8, bins, 1), Cost: measure.Matrix}
	for _, m := range problem.Measures {
		for bin := range m.Coords {
			m.Coords[bin] = float64(bin)
		}
	}
	run := solve(problem, solver.Options{CostMatrix: matrix}).Runs[0]
	checkRunUnder(t, problem, run, func(a, b []float64) float64 { return matrix.Entries[int(a[0])*bins+int(b[0])] })
	wantOptimal(t, run, solver.DefaultTolerance)
}

func TestAMatrixMayDifferEachWayAndChargeForStaying(t *testing.T) {
	t.Parallel()
	options := solver.Options{CostMatrix: measure.CostMatrix{Bins: 2, Entries: []float64{1, 5, 3, 0}}}
	measures := []measure.Measure{line(0), line(1)}
	got := must(solver.Distances(context.Background(), measures, measure.Matrix, options))
	if !slices.Equal(slices.Concat(got...), options.CostMatrix.Entries) {
		t.Errorf("the distances between the bins are %v", got)
	}
	frames := must(solver.Interpolate(context.Background(),
		solver.Interpolation{Measures: measures, Cost: measure.Matrix, Steps: 3}, options)).Frames
	for at, want := range []float64{1, 1.5, 0} {
		wantClose(t, "a frame's objective", frames[at].Run.Objective, want, 1e-12)
	}
	classified := must(solver.Classify(context.Background(), solver.Classification{
		Training: solver.Problem{Measures: measures, Cost: measure.Matrix},
		Labels:   []string{"a", "b"},
		Tests:    measures[1:],
	}, options))
	if got := classified.Predictions[0].Distances; !slices.Equal(got, []float64{5, 0}) {
		t.Errorf("the costs from the classes to the test are %v", got)
	}
}

// Each half of a pair must find the way over the date line, or the pole, to the other.
func TestTheGlobeHasNoSeams(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ a, b, want []float64 }{
		{[]float64{0, 179}, []float64{0, -177}, []float64{0, -179}},
		{[]float64{0, 350}, []float64{0, 4}, []float64{0, 357}},
		{[]float64{80, 30}, []float64{84, -150}, []float64{88, 30}},
		{[]float64{-90, 77}, []float64{-70, -10}, []float64{-80, -10}},
	} {
		measures := []measure.Measure{must(measure.FromCoords(2, c.a, nil)), must(measure.FromCoords(2, c.b, nil))}
		result := solve(solver.Problem{Measures: measures, Cost: measure.Geographic}, solver.Options{})
		got := result.Runs[result.Best].Barycenter.Coords
		if math.Abs(got[0]-c.want[0])+math.Abs(got[1]-c.want[1]) > 1e-9 {
			t.Errorf("halfway from %v to %v is %v, not %v", c.a, c.b, c.want, got)
		}
	}
}

func TestAnOutlierDoesNotDragTheEuclideanMedian(t *testing.T) {
	t.Parallel()
	measures := oracle.Samples(rand.New(rand.NewPCG(1, 4)), 5, shortOrLong(20, 40), shortOrLong(30, 60), 8)
	for at := range measures[0].Coords {
		measures[0].Coords[at] += 1000
	}
	problem := solver.Problem{Measures: measures, Cost: measure.Euclidean}
	result := solve(problem, solver.Options{})
	checkRun(t, problem, result.Runs[result.Best])
	if mean := result.Runs[result.Best].Barycenter.Mean(); slices.Max(mean) > 3 {
		t.Errorf("the barycenter's mean is %v", mean)
	}
}

func TestCostsRefuseWhatDoesNotFit(t *testing.T) {
	t.Parallel()
	square := measure.CostMatrix{Bins: 2, Entries: []float64{0, 1, 1, 0}}
	at := func(coords ...float64) measure.Measure { return must(measure.FromCoords(len(coords), coords, nil)) }
	for _, c := range []struct {
		cost    measure.Cost
		m       measure.Measure
		options solver.Options
		want    string
	}{
		{
			measure.Euclidean, at(0, 0), solver.Options{Method: solver.Hybrid},
			"method: hybrid does not work under the cost euclidean; use auto, fixed or exact",
		},
		{measure.Geographic, at(0, 0), solver.Options{Method: solver.Grid}, "use auto, fixed or exact"},
		{
			measure.Matrix, at(0), solver.Options{T: []int{1}, CostMatrix: square},
			"t: no method has a t under the cost matrix",
		},
		{measure.Geographic, at(91, 0), solver.Options{}, "measures[0]: the point (91, 0) has the latitude 91"},
		{measure.Geographic, at(0, -181), solver.Options{}, "has the longitude -181"},
		{measure.Geographic, at(0, 0, 0), solver.Options{}, "its dimension is 3"},
		{measure.Geographic, at(0, 0), solver.Options{Support: [][]float64{{100, 0}}}, "support: the point (100, 0)"},
		{measure.Matrix, at(0), solver.Options{}, "cost_matrix: the cost matrix needs its costs"},
		{measure.W2, at(0), solver.Options{CostMatrix: square}, "cost_matrix: only the cost matrix takes one"},
		{measure.Matrix, at(2), solver.Options{CostMatrix: square}, "whole numbers from 0 to 1"},
		{measure.Matrix, at(0.5), solver.Options{CostMatrix: square}, "it has the point 0.5"},
		{
			measure.Matrix, at(0), solver.Options{CostMatrix: measure.CostMatrix{Bins: 1, Entries: []float64{-1}}},
			"entry [0][0] is -1",
		},
		{
			measure.Matrix, at(0), solver.Options{CostMatrix: measure.CostMatrix{Bins: measure.MaxBins + 1}},
			"the limit is 4096",
		},
	} {
		_, err := solver.Estimate(solver.Problem{Measures: []measure.Measure{c.m}, Cost: c.cost}, c.options)
		if _, ok := errors.AsType[*solver.InputError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
