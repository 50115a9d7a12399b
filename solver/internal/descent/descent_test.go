package descent

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/oracle"
	"github.com/barycenter/barycenter/solver/internal/plantest"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

func start(ctx context.Context, pool *workpool.Pool, p oracle.Problem, atoms int) *Descent {
	return Start(ctx, pool, ground.Named(string(p.Cost)), p.Measures, p.Weights, atoms)
}

func finish(ctx context.Context, d *Descent) Result {
	for more := true; more; {
		more = d.Sweep(ctx)
	}
	return d.Polish(ctx)
}

func check(t *testing.T, p oracle.Problem, r Result) {
	t.Helper()
	if objective := plantest.Check(t, p, r.Measure, r.Transports); math.Abs(objective-r.Objective) > 1e-12*objective {
		t.Errorf("the objective is %.17g, and said to be %.17g", objective, r.Objective)
	}
}

func eachCost(t *testing.T, test func(t *testing.T, cost measure.Cost)) {
	for _, cost := range []measure.Cost{measure.W2, measure.W1} {
		t.Run(string(cost), func(t *testing.T) { test(t, cost) })
	}
}

func TestPlansAreFeasibleOnAwkwardProblems(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := oracle.Awkward(random, 1+random.IntN(4))
		atoms := []int{Atoms(p.Measures), 1 + random.IntN(20)}[seed%2]
		d := start(t.Context(), nil, p, atoms)
		for _, r := range []Result{d.Result(), finish(t.Context(), d)} {
			check(t, p, r)
			if r.Len() > atoms || t.Failed() {
				t.Fatalf("seed %d: %d atoms, of at most %d", seed, r.Len(), atoms)
			}
		}
	}
}

// Under W2 two inputs of one size are an assignment, and so is each of the others against a majority under W1.
func TestDescentComesCloseToKnownOptima(t *testing.T) {
	samples := oracle.Samples(rand.New(rand.NewPCG(1, 2)), 2, 150, 150, 6)
	eachCost(t, func(t *testing.T, cost measure.Cost) {
		source, target := network.NewSide(nil, samples[0]), network.NewSide(nil, samples[1])
		exact, err := network.Solve(t.Context(), nil, ground.Named(string(cost)), source, target, network.Start{})
		if err != nil {
			t.Fatal(err)
		}
		p, optimum := plantest.Equal(cost, samples), exact.Cost/2
		if cost == measure.W2 {
			optimum /= 2
		}
		r := finish(t.Context(), start(t.Context(), nil, p, 150))
		check(t, p, r)
		if r.Objective < optimum*(1-1e-12) || r.Objective > 1.001*optimum {
			t.Errorf("objective %g, optimum %g", r.Objective, optimum)
		}
	})
}

func TestDescentMatchesNoisyCopiesInManyDimensions(t *testing.T) {
	const k, n, dim, noise = 5, 60, 40, 0.3
	random := rand.New(rand.NewPCG(1, 3))
	original, copies := oracle.Samples(random, 1, n, n, dim)[0], make([]measure.Measure, k)
	for i := range copies {
		copies[i] = measure.Measure{Dim: dim, Masses: original.Masses}
		for _, j := range random.Perm(n) {
			for _, x := range original.Point(j) {
				copies[i].Coords = append(copies[i].Coords, x+noise*random.NormFloat64())
			}
		}
	}
	plantedCosts := map[measure.Cost]float64{measure.W2: dim * noise * noise, measure.W1: dim * noise * 0.8}
	for cost, planted := range plantedCosts {
		d := start(t.Context(), nil, plantest.Equal(cost, copies), n)
		first := d.Result().Objective
		last := finish(t.Context(), d).Objective
		if first < 1.5*planted || last > planted {
			t.Errorf("%s: from %g to %g, where the original has %g", cost, first, last, planted)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	eachCost(t, func(t *testing.T, cost measure.Cost) {
		p := plantest.Equal(cost, oracle.Samples(rand.New(rand.NewPCG(1, 4)), 3, 200, 400, 4))
		var results []Result
		for _, threads := range []int{1, 4} {
			pool := workpool.New(threads)
			d := start(t.Context(), pool, p, Atoms(p.Measures))
			d.Budget = 2e7
			first := d.Result()
			results = append(results, finish(t.Context(), d))
			if results[0].Objective > 0.95*first.Objective || d.Work > 3*d.Budget {
				t.Errorf("from %g to %g, with the work %g", first.Objective, results[0].Objective, d.Work)
			}
			pool.Close()
		}
		check(t, p, results[0])
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("objectives %.17g and %.17g, or other plans", results[0].Objective, results[1].Objective)
		}
	})
}

func TestPolishingInBlocksKeepsThePlansFeasible(t *testing.T) {
	p := plantest.Equal(measure.W2, oracle.Samples(rand.New(rand.NewPCG(1, 5)), 2, 1500, 2500, 3))
	d := start(t.Context(), nil, p, 2000)
	d.Budget = 1e8
	r := d.Polish(t.Context())
	check(t, p, r)
	if r.Objective > 0.95*d.Result().Objective {
		t.Errorf("from %g to %g", d.Result().Objective, r.Objective)
	}
}

func TestAnEndedContextStillGivesAllAtoms(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := plantest.Equal(measure.W2, oracle.Samples(rand.New(rand.NewPCG(1, 6)), 4, 300, 500, 3))
	r := finish(ctx, start(ctx, nil, p, 400))
	check(t, p, r)
	if r.Len() != 400 {
		t.Errorf("%d atoms", r.Len())
	}
}

func TestAtoms(t *testing.T) {
	sized := func(sizes ...int) (measures []measure.Measure) {
		for _, n := range sizes {
			measures = append(measures, measure.Measure{Masses: slices.Repeat([]float64{1 / float64(n)}, n)})
		}
		return measures
	}
	for want, inputs := range map[int][]measure.Measure{
		49: sized(49, 49, 7), 16: sized(7, 10), 84: sized(slices.Repeat([]int{10, 11}, 10)...),
		1500: sized(append(slices.Repeat([]int{5}, 999), 100_000)...),
	} {
		if got := Atoms(inputs); got != want {
			t.Errorf("%d atoms, want %d", got, want)
		}
	}
}
