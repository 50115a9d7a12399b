package solver_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// meanError returns how far a barycenter's mean lies from the weighted mean of the inputs' means, on its worst axis.
func meanError(problem solver.Problem, barycenter measure.Measure) float64 {
	mean := barycenter.Mean()
	for i, weight := range weightsOf(problem) {
		floats.AddScaled(mean, -weight, problem.Measures[i].Mean())
	}
	return floats.Norm(mean, math.Inf(1))
}

func wantTheInputsMean(t *testing.T, problem solver.Problem, run solver.Run) {
	t.Helper()
	checkRun(t, problem, run)
	if off := meanError(problem, run.Barycenter); off > 1e-12 {
		t.Errorf("the mean of the %s run that ended %s is off by %g", run.Method, run.Status, off)
	}
}

func TestFreeAtomsHaveTheMeanOfTheInputsMeans(t *testing.T) {
	t.Parallel()
	eachSeed(t, shortOrLong(3, 8), func(t *testing.T, random *rand.Rand) {
		inputs := 2 + random.IntN(3)
		atoms := 3 + random.IntN(40)
		dim := []int{1, 2, 2, 3, 8}[random.IntN(5)]
		problem := solver.Problem{Measures: clouds(random, inputs, atoms, dim)}
		for range inputs {
			problem.Weights = append(problem.Weights, 0.1+random.Float64())
		}
		methods := []solver.Options{
			{},
			{Method: solver.Exact, Tolerance: 1e-3},
			{Method: solver.MultisetEnumeration, T: []int{1}, Refine: true},
			{Method: solver.Fixed, Support: problem.Measures[0].Points()[:3], MaxAtoms: 2, Refine: true},
			{MaxAtoms: 1},
		}
		if dim == 2 || dim == 3 {
			methods = append(methods, solver.Options{Method: solver.Grid, Refine: true})
		}
		for _, options := range methods {
			cut := newFuse(int64(math.Exp(8 * random.Float64())))
			for _, ctx := range []context.Context{context.Background(), cut} {
				for _, run := range must(solver.Solve(ctx, problem, options)).Runs {
					if run.Method == solver.Exact || run.Method == solver.Refine || run.Method == solver.Grid {
						wantTheInputsMean(t, problem, run)
					}
				}
			}
			cut.cancel()
		}
	})
}

// Past 500 atoms no simplex finishes the LP, and its dust is merged.
func TestExactHasTheMeanOfImages(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(4, 1)), 3, 36)}
	wantTheInputsMean(t, problem, solve(problem, solver.Options{Method: solver.Exact, Tolerance: 1e-3}).Runs[0])
}

func TestFramesAndClustersHaveTheMeanOfTheirInputs(t *testing.T) {
	t.Parallel()
	ctx := context.Background()
	measures := rings(rand.New(rand.NewPCG(4, 2)), 12, 16)
	task := solver.Interpolation{Measures: measures[:3], Steps: 4}
	for _, frame := range must(solver.Interpolate(ctx, task, solver.Options{})).Frames {
		wantTheInputsMean(t, solver.Problem{Measures: task.Measures, Weights: frame.Weights}, frame.Run)
	}
	clustering := solver.Clustering{Problem: solver.Problem{Measures: measures}, Clusters: 3}
	for _, group := range must(solver.Cluster(ctx, clustering, solver.Options{})).Groups {
		var members solver.Problem
		for _, i := range group.Members {
			members.Measures = append(members.Measures, measures[i])
		}
		wantTheInputsMean(t, members, group.Run)
	}
}

// Moving a barycenter's mean to the inputs' takes the squared distance off its objective. So the gap bounds that
// distance for the methods whose atoms must stay on their candidates or pixels.
func TestTheGapBoundsTheMeanOfAtomsThatCannotMove(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(4, 3)), 3, 20)}
	methods := []solver.Method{solver.SubsetEnumeration, solver.MultisetSampling, solver.Hybrid, solver.Grid}
	for _, method := range methods {
		result := solve(problem, solver.Options{Method: method, Repeats: 2})
		for _, run := range result.Runs {
			off := meanError(problem, run.Barycenter)
			gap := run.Objective - result.LowerBound
			if off*off > gap {
				t.Errorf("%s: the mean is off by %g, and the objective by at most %g", method, off, gap)
			}
		}
	}
}
