package solver_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestAFarAtomDoesNotSpoilTheProofOnALine(t *testing.T) {
	t.Parallel()
	for _, far := range []float64{1e8, -1e8, 1e15, -1e40} {
		measures := []measure.Measure{line(0, 3, far), line(4, 1, far), line(2, 7, far)}
		for cost, optima := range map[measure.Cost]map[int]float64{
			measure.W2:        {2: 1.0 / 6, 3: 32.0 / 27},
			measure.W1:        {2: 1.0 / 3, 3: 2.0 / 3},
			measure.Euclidean: {2: 1.0 / 3, 3: 2.0 / 3},
		} {
			for inputs, optimum := range optima {
				t.Run(fmt.Sprint(far, " ", cost, " ", inputs), func(t *testing.T) {
					problem := solver.Problem{Measures: measures[:inputs], Cost: cost}
					result := solve(problem, solver.Options{Method: solver.Exact})
					checkRun(t, problem, result.Runs[0])
					wantOptimal(t, result.Runs[0], 1e-12)
					wantClose(t, "objective", result.Objective, optimum, 1e-14)
				})
			}
		}
	}
}

// together returns the problem whose inputs hold those of every group, at equal mass, and moved along all axes.
func together(groups []solver.Problem, shifts []float64) solver.Problem {
	whole := solver.Problem{Weights: groups[0].Weights, Cost: groups[0].Cost}
	for i, first := range groups[0].Measures {
		var coords, masses []float64
		for at, group := range groups {
			for _, x := range group.Measures[i].Coords {
				coords = append(coords, x+shifts[at])
			}
			masses = append(masses, group.Measures[i].Masses...)
		}
		whole.Measures = append(whole.Measures, must(measure.FromCoords(first.Dim, coords, masses)))
	}
	return whole
}

func TestGroupsThatLieFarApartAreProvenAtTheirOwnScale(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		cost               measure.Cost
		inputs, atoms, dim int
		size               float64
		shifts             []float64
	}{
		{measure.W2, 2, 30, 2, 1, []float64{0, 1e8}},
		{measure.W2, 3, 4, 2, 1, []float64{0, 1e11}},
		{measure.W2, 3, 20, 2, 1, []float64{0, 1e8}},
		{measure.W2, 4, 6, 3, 1, []float64{0, -1e4, 1e8, 2e8}},
		{measure.W2, 3, 6, 6, 1, []float64{0, 1e9}},
		{measure.W1, 3, 12, 2, 1, []float64{0, 1e12}},
		{measure.Euclidean, 3, 6, 6, 1, []float64{0, 1e3}},
		{measure.Geographic, 3, 8, 2, 1e-6, []float64{0, 40}},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			random := rand.New(rand.NewPCG(3, 1))
			exact := solver.Options{Method: solver.Exact}
			var groups []solver.Problem
			var mean float64
			for _, shift := range c.shifts {
				// The last input has no weight. Coordinates are rounded as they will be once they are shifted.
				group := solver.Problem{Measures: samples(random, c.inputs+1, c.atoms, c.dim), Cost: c.cost}
				group.Weights = append(slices.Repeat([]float64{1}, c.inputs), 0)
				group = mapped(group, func(x float64) float64 { return (c.size*x + shift) - shift })
				groups = append(groups, group)
				if c.cost == measure.Geographic {
					group = mapped(group, func(x float64) float64 { return x + shift })
				}
				mean += solve(group, exact).Objective / float64(len(c.shifts))
			}
			whole := together(groups, c.shifts)
			run := solve(whole, exact).Runs[0]
			checkRun(t, whole, run)
			wantOptimal(t, run, solver.DefaultTolerance)
			wantClose(t, "objective", run.Objective, mean, solver.DefaultTolerance)
			if run.ApproximatePlans {
				t.Error("the plans are approximate")
			}
			all := append(slices.Clone(whole.Measures), run.Barycenter)
			distances := must(solver.Distances(context.Background(), all, c.cost, exact))
			for i, distance := range run.Distances {
				wantClose(t, "distance", distance, distances[c.inputs+1][i], 1e-4)
			}
		})
	}
}

// The groups' masses are equal only but for rounding, and now and then they differ by a little more.
func TestBoundsEncloseTheOptimumOfGroupsThatLieFarApart(t *testing.T) {
	t.Parallel()
	eachSeed(t, problems()/3, func(t *testing.T, random *rand.Rand) {
		dim := 1 + random.IntN(3)
		cost := []measure.Cost{measure.W2, measure.W1}[random.IntN(2)]
		weights := []float64{1, 0.1 + random.Float64(), math.Pow10(-random.IntN(13))}
		var groups []solver.Problem
		for range 2 {
			group := solver.Problem{Weights: weights, Cost: cost}
			for range weights {
				group.Measures = append(group.Measures, cloud(random, 1+random.IntN(2), dim))
			}
			groups = append(groups, group)
		}
		if random.IntN(3) == 0 {
			groups[0].Measures[random.IntN(3)].Masses[0] *= 1 + math.Pow10(-10-random.IntN(6))
		}
		problem := together(groups, []float64{0, math.Pow10(1 + random.IntN(12))})
		checkBounds(t, random, problem, []solver.Options{
			{}, {Method: solver.Exact, Tolerance: 1e-9}, {Method: solver.Exact, MaxCandidates: 1},
		})
	})
}
