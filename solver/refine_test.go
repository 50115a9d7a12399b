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

func domes(side int, radii ...[]float64) (measures []measure.Measure) {
	middle := []float64{float64(side) / 2, float64(side) / 2}
	for _, radius := range radii {
		measures = append(measures, sampled([]int{side, side}, []float64{1, 1}, dome(middle, radius)))
	}
	return measures
}

func TestRefineAddsARunToEveryRoute(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(5, 1))
	small := solver.Problem{Measures: clouds(random, 3, 25, 2)}
	under := func(cost measure.Cost) solver.Problem { return solver.Problem{Measures: small.Measures, Cost: cost} }
	large := solver.Problem{Measures: samples(random, 3, 2000, 2)}
	large.Measures[0] = shifted(random, large.Measures[0], 1)
	bins := solver.Problem{Measures: []measure.Measure{line(0), line(1)}, Cost: measure.Matrix}
	matrix := measure.CostMatrix{Bins: 2, Entries: []float64{1, 5, 3, 0}}
	for name, c := range map[string]struct {
		problem solver.Problem
		options solver.Options
	}{
		"one input":            {problem: solver.Problem{Measures: small.Measures[:1]}},
		"two inputs":           {problem: solver.Problem{Measures: small.Measures[:2]}},
		"a line":               {problem: solver.Problem{Measures: clouds(random, 3, 25, 1)}},
		"few tuples":           {problem: solver.Problem{Measures: clouds(random, 3, 4, 2)}},
		"small clouds":         {problem: small},
		"many dimensions":      {problem: solver.Problem{Measures: clouds(random, 6, 20, 12)}},
		"large clouds":         {problem: large},
		"euclidean":            {problem: under(measure.Euclidean)},
		"geographic":           {problem: under(measure.Geographic)},
		"matrix":               {bins, solver.Options{CostMatrix: matrix}},
		"one atom":             {small, solver.Options{MaxAtoms: 1}},
		"two atoms":            {solver.Problem{Measures: clouds(random, 3, 4, 2)}, solver.Options{MaxAtoms: 2}},
		"auto with t":          {small, solver.Options{T: []int{1}}},
		"exact":                {small, solver.Options{Method: solver.Exact}},
		"grid":                 {small, solver.Options{Method: solver.Grid}},
		"hybrid":               {small, solver.Options{Method: solver.Hybrid, Neighbors: 1}},
		"fixed":                {small, solver.Options{Support: small.Measures[0].Points()}},
		"multiset-sampling":    {small, solver.Options{Method: solver.MultisetSampling, T: []int{1}}},
		"multiset-enumeration": {small, solver.Options{Method: solver.MultisetEnumeration, T: []int{1}}},
		"subset-sampling":      {small, solver.Options{Method: solver.SubsetSampling, T: []int{1}}},
		"subspace-sampling":    {under(measure.W1), solver.Options{Method: solver.SubspaceSampling, T: []int{0}}},
		"subspace-enumeration": {under(measure.W1), solver.Options{Method: solver.SubspaceEnumeration, T: []int{0}}},
	} {
		t.Run(name, func(t *testing.T) {
			plain := solve(c.problem, c.options)
			c.options.Refine = true
			runs := solve(c.problem, c.options).Runs
			last := runs[len(runs)-1]
			if len(runs) != len(plain.Runs)+1 || last.Method != solver.Refine {
				t.Fatalf("%d runs without refine, and %d with it, the last %s", len(plain.Runs), len(runs), last.Method)
			}
			if last.Objective > plain.Objective || last.ApproximatePlans {
				t.Errorf("from %g to %g, approximate: %t", plain.Objective, last.Objective, last.ApproximatePlans)
			}
			if plain.Runs[plain.Best].Method == solver.Grid && last.Objective >= plain.Objective {
				t.Errorf("it gained nothing on the grid's %g", plain.Objective)
			}
		})
	}
}

func TestRefineReachesTheFramesOfAnInterpolation(t *testing.T) {
	t.Parallel()
	for name, measures := range map[string][]measure.Measure{
		"small":       clouds(rand.New(rand.NewPCG(5, 2)), 2, 20, 2),
		"on the grid": domes(70, []float64{34, 20}, []float64{20, 34}, []float64{28, 28}),
	} {
		task := solver.Interpolation{Measures: measures, Steps: 3}
		options := solver.Options{Refine: true, TargetGap: 0.5, Tolerance: 0.01}
		planned := must(solver.EstimateInterpolation(task, options)).Runs
		isOther := func(run solver.PlannedRun) bool { return run.Method != solver.Refine }
		refinements := slices.DeleteFunc(planned, isOther)
		frames := must(solver.Interpolate(context.Background(), task, options)).Frames
		if want := len(frames) - len(measures); len(refinements) != want {
			t.Errorf("%s: %d frames are refined, want all %d but the inputs", name, len(refinements), want)
		}
		for _, frame := range frames {
			checkRun(t, solver.Problem{Measures: measures, Weights: frame.Weights}, frame.Run)
			if slices.Max(frame.Weights) < 1 && frame.Run.ApproximatePlans {
				t.Errorf("%s: the frame %v still has the plans of %s", name, frame.Weights, frame.Run.Method)
			}
		}
	}
}

func TestRefineSaysWhenItCanOnlyMoveAtoms(t *testing.T) {
	t.Parallel()
	measures := domes(700, []float64{340, 300}, []float64{300, 340}, []float64{320, 320})
	problem := solver.Problem{Measures: measures, Weights: []float64{1, 2, 0}}
	options := solver.Options{Refine: true}
	forecast := must(solver.Estimate(problem, options))
	if len(forecast.Warnings) != 1 || !strings.HasPrefix(forecast.Warnings[0], "refine only moves") {
		t.Fatalf("the warnings are %q", forecast.Warnings)
	}
	if forecast.Rough || forecast.Work != forecast.GridWork {
		t.Errorf("refine would have the images averaged down: %+v", forecast)
	}
	frames := must(solver.EstimateInterpolation(solver.Interpolation{Measures: measures}, options))
	if !slices.Equal(frames.Warnings, forecast.Warnings) {
		t.Errorf("an interpolation's warnings are %q", frames.Warnings)
	}
	runs := solve(problem, options).Runs
	if len(runs) != 2 || runs[1].Objective >= runs[0].Objective || !runs[1].ApproximatePlans {
		t.Fatalf("%d runs, the last %g after %g", len(runs), runs[len(runs)-1].Objective, runs[0].Objective)
	}
	checkRun(t, problem, runs[1])
	if off := meanError(problem, runs[1].Barycenter); off > 1e-9 {
		t.Errorf("the mean is off by %g pixels", off)
	}
	options.TargetGap = 1e-4
	if warnings := must(solver.Estimate(problem, options)).Warnings; len(warnings) > 0 {
		t.Errorf("the remedy leaves the warnings %q", warnings)
	}
}
