package solver_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// shifted returns a copy of a measure that is moved along every axis, with its atoms shuffled.
func shifted(random *rand.Rand, m measure.Measure, shift float64) measure.Measure {
	var coords, masses []float64
	for _, j := range random.Perm(m.Len()) {
		for _, x := range m.Point(j) {
			coords = append(coords, x+shift)
		}
		masses = append(masses, m.Masses[j])
	}
	return must(measure.FromCoords(m.Dim, coords, masses))
}

func samples(random *rand.Rand, count, atoms, dim int) []measure.Measure {
	measures := clouds(random, count, atoms, dim)
	for i, m := range measures {
		measures[i] = must(measure.FromCoords(dim, m.Coords, nil))
	}
	return measures
}

func TestLargeLinesAreExactInEveryKindOfJob(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 20))
	ctx := context.Background()
	first := cloud(random, 20_000, 1)
	measures := []measure.Measure{first, shifted(random, first, 3), shifted(random, first, 9)}
	// The barycenter is the copy that is shifted by the mean, 4, or by the median, 3.
	for cost, want := range map[measure.Cost]struct{ optimum, ends, fromLast float64 }{
		measure.W2: {14, 81, 25}, measure.W1: {3, 9, 6},
	} {
		problem := solver.Problem{Measures: measures, Cost: cost}
		for _, method := range []solver.Method{solver.Auto, solver.Exact} {
			result := solve(problem, solver.Options{Method: method})
			checkRun(t, problem, result.Runs[result.Best])
			wantClose(t, "objective", result.Objective, want.optimum, 1e-12)
			wantClose(t, "bound", result.LowerBound, want.optimum, 1e-9)
		}
		wantClose(t, "distance", must(solver.Distances(ctx, measures, cost, solver.Options{}))[0][2], want.ends, 1e-12)
		classes := solver.Classification{Training: problem, Labels: []string{"a", "a", "a"}, Tests: measures[2:]}
		prediction := must(solver.Classify(ctx, classes, solver.Options{})).Predictions[0]
		wantClose(t, "distance to the class", prediction.Distances[0], want.fromLast, 1e-12)
		triangle := solver.Interpolation{Measures: measures, Cost: cost, Steps: 4}
		middle := must(solver.Interpolate(ctx, triangle, solver.Options{})).Frames[4]
		wantClose(t, "middle frame", middle.Run.Objective, want.optimum, 1e-12)
	}
}

func TestAutoHasAFairAnswerWithoutTime(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	random := rand.New(rand.NewPCG(1, 21))
	for _, dim := range []int{1, 2, 3, 12} {
		for _, c := range []struct {
			cost          measure.Cost
			inputs, atoms int
		}{{measure.W2, 2, 3000}, {measure.W2, 6, 300}, {measure.W1, 6, 300}} {
			problem := solver.Problem{Measures: clouds(random, c.inputs, c.atoms, dim), Cost: c.cost}
			result := must(solver.Solve(ctx, problem, solver.Options{}))
			run := result.Runs[result.Best]
			checkRun(t, problem, run)
			oneAtom := solve(problem, solver.Options{MaxAtoms: 1}).Objective
			if run.Barycenter.Len() < c.atoms/3 || run.Objective > 0.9*oneAtom {
				t.Errorf("%+v in %d-D: %d atoms cost %g, and one atom %g",
					c, dim, run.Barycenter.Len(), run.Objective, oneAtom)
			}
		}
	}
}

func TestDistanceDoesNotHideAPoorShape(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 22))
	for _, dim := range []int{2, 8} {
		near := solver.Problem{Measures: clouds(random, 3, 60, dim)}
		var far solver.Problem
		for i, m := range near.Measures {
			far.Measures = append(far.Measures, shifted(random, m, 1000*float64(i)))
		}
		shape := func(p solver.Problem) float64 {
			var means solver.Problem
			for _, m := range p.Measures {
				means.Measures = append(means.Measures, must(measure.FromCoords(dim, m.Mean(), nil)))
			}
			return solve(p, solver.Options{}).Objective - solve(means, solver.Options{}).Objective
		}
		wantClose(t, "the objective without the spread", shape(far), shape(near), 0.01)
	}
}

func TestAutoSaysWhenItHasStalled(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: samples(rand.New(rand.NewPCG(1, 23)), 300, 5, 40)}
	result := solve(problem, solver.Options{})
	checkRun(t, problem, result.Runs[result.Best])
	// All pairs are too many, and the axes alone leave more than half.
	if !result.Stalled || result.Interrupted != "" || result.Gap() > 0.3 {
		t.Errorf("stalled: %t, interrupted: %q, gap %g", result.Stalled, result.Interrupted, result.Gap())
	}
	result = solve(problem, solver.Options{TargetGap: 0.5})
	if result.Stalled || result.Gap() > 0.5 {
		t.Errorf("with a wide target, stalled: %t, gap %g", result.Stalled, result.Gap())
	}
}

func TestAutoGoesOnWhereTheGridIsTooCoarse(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 24))
	first := samples(random, 1, 2500, 3)[0]
	problem := solver.Problem{Measures: []measure.Measure{first}}
	var paired float64
	for range 2 {
		m := first
		m.Coords = slices.Clone(m.Coords)
		for at := range m.Coords {
			noise := 2e-3 * random.NormFloat64()
			m.Coords[at] += noise
			paired += noise * noise / 3 / float64(m.Len())
		}
		problem.Measures = append(problem.Measures, shifted(random, m, 0))
	}
	// The first input, as the barycenter, costs paired.
	if result := solve(problem, solver.Options{}); result.Runs[0].Method != solver.Grid || result.Objective > paired {
		t.Errorf("after %s the objective is %g, want at most %g", result.Runs[0].Method, result.Objective, paired)
	}
}

func TestNoRunHasDust(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 25))
	for _, measures := range [][]measure.Measure{rings(random, 6, 36), clouds(random, 8, 70, 2)} {
		problem, most := solver.Problem{Measures: measures}, 1-len(measures)
		for _, m := range measures {
			most += m.Len()
		}
		for _, options := range []solver.Options{
			{}, {Method: solver.Hybrid, Neighbors: 2}, {Method: solver.Exact, Tolerance: shortOrLong(1e-3, 1e-5)},
		} {
			for _, run := range solve(problem, options).Runs {
				checkRun(t, problem, run)
				if run.Barycenter.Len() > most {
					t.Errorf("%+v: %s has %d atoms, want at most %d", options, run.Method, run.Barycenter.Len(), most)
				}
			}
		}
	}
}

func TestOneAtomHasNoGap(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: []measure.Measure{
		must(measure.New([][]float64{{2, 3, 0, 0, 0, 1}, {8, 6, 9, 5, 6, 9}}, nil)),
		must(measure.New([][]float64{{7, 6, 5, 5, 9, 2}, {8, 6, 0, 3, 8, 5}}, nil)),
	}}
	result := solve(problem, solver.Options{MaxAtoms: 1})
	wantClose(t, "objective", result.Objective, 48.1875, 1e-15)
	wantClose(t, "bound", result.LowerBound, 48.1875, 1e-12)
}

func TestALimitOnAtomsEndsWithoutATimeLimit(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: rings(rand.New(rand.NewPCG(1, 26)), shortOrLong(3, 5), 20)}
	result := solve(problem, solver.Options{MaxAtoms: 12})
	if atoms := result.Runs[result.Best].Barycenter.Len(); atoms != 12 || !result.Stalled {
		t.Errorf("%d atoms, stalled: %t", atoms, result.Stalled)
	}
}

func TestHybridFitsItsNeighborsToTheLimit(t *testing.T) {
	t.Parallel()
	problem := solver.Problem{Measures: clouds(rand.New(rand.NewPCG(1, 27)), 10, 217, 2)}
	forecast := must(solver.Estimate(problem, solver.Options{Method: solver.Hybrid}))
	if len(forecast.Warnings) != 1 || !strings.Contains(forecast.Warnings[0], "neighbors = 4") {
		t.Errorf("the warnings are %q", forecast.Warnings)
	}
	if _, err := solver.Estimate(problem, solver.Options{Method: solver.Hybrid, Neighbors: 5}); err == nil {
		t.Error("five neighbors that were asked for are not refused")
	}
}
