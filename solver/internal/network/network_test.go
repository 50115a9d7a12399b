package network

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/measure"
)

// randomSide makes ties in costs where it is on a grid, and ties in flows where it is uniform.
func randomSide(random *rand.Rand, atoms, dim int, grid, uniform bool) Side {
	coords, masses := make([]float64, atoms*dim), make([]float64, atoms)
	for at := range coords {
		coords[at] = random.NormFloat64()
		masses[at/dim] = math.Exp(4 * random.NormFloat64())
		if grid {
			coords[at] = math.Round(4 * coords[at])
		}
	}
	if uniform {
		masses = nil
	}
	m, err := measure.FromCoords(dim, coords, masses)
	if err != nil {
		panic(err)
	}
	return NewSide(nil, m)
}

// spread takes a side's points all over the globe.
func (s Side) spread() Side {
	coords := slices.Clone(s.Coords)
	for at := range coords {
		coords[at] = math.Remainder(47*coords[at], float64(180*(1+at%2)))
	}
	return Side{nearest.NewCloud(nil, 2, coords), s.Masses}
}

// tabulated moves the sides' masses to random bins, whose costs are not symmetric and often tie.
func tabulated(random *rand.Rand, source, target Side) (*ground.Cost, Side, Side) {
	bins := max(source.Len(), target.Len())
	entries := make([]float64, bins*bins)
	for at := range entries {
		entries[at] = float64(random.IntN(50))
	}
	binned := func(s Side) Side {
		coords := make([]float64, s.Len())
		for at, bin := range random.Perm(bins)[:s.Len()] {
			coords[at] = float64(bin)
		}
		return Side{nearest.NewCloud(nil, 1, coords), s.Masses}
	}
	return &ground.NewTable(bins, entries).Cost, binned(source), binned(target)
}

// checkOptimal checks feasibility, and that duals which are feasible on every pair have the plan's cost.
func checkOptimal(t *testing.T, cost *ground.Cost, source, target Side, s Solution) {
	t.Helper()
	unsent, unmet, primal := slices.Clone(source.Masses), slices.Clone(target.Masses), 0.0
	for _, a := range s.Arcs {
		unsent[a.From] -= a.Mass
		unmet[a.To] -= a.Mass
		primal += a.Mass * cost.Between(source.Point(int(a.From)), target.Point(int(a.To)))
		if a.Mass <= 0 {
			t.Errorf("arc %v has no mass", a)
		}
	}
	off := floats.Norm(slices.Concat(unsent, unmet), math.Inf(1))
	if off > 1e-13 || len(s.Arcs) >= source.Len()+target.Len() {
		t.Errorf("%d arcs, with marginals off by %g", len(s.Arcs), off)
	}
	dual := floats.Dot(target.Masses, s.Potentials)
	for from, mass := range source.Masses {
		least := math.Inf(1)
		for to, potential := range s.Potentials {
			least = min(least, cost.Between(source.Point(from), target.Point(to))-potential)
		}
		dual += mass * least
	}
	wrongCost := math.Abs(primal-s.Cost) > 1e-13*primal
	wrongDuals := math.Abs(primal-dual) > 1e-10*(1+primal)
	wrongBound := s.Bound > primal || primal-s.Bound > 1e-10*(1+primal)
	if wrongCost || wrongDuals || wrongBound {
		t.Errorf("cost %.15g and bound %.15g, for a plan of cost %.15g and duals of value %.15g",
			s.Cost, s.Bound, primal, dual)
	}
}

func TestSolutionsAreOptimal(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			size := func() int { return int(math.Exp(6.5 * random.Float64())) }
			dim, grid, uniform, n, m := 1+random.IntN(5), seed&1 == 0, seed&2 == 0, size(), size()
			if seed%3 == 0 {
				m = n
			}
			cost := []*ground.Cost{ground.W2, ground.W1, ground.Euclidean, ground.Geographic, nil}[random.IntN(5)]
			switch {
			case cost == ground.Geographic:
				dim = 2
			case cost != nil && seed%5 == 0:
				dim += cost.TabledDim - 1
			}
			source, target := randomSide(random, n, dim, grid, uniform), randomSide(random, m, dim, grid, uniform)
			switch cost {
			case ground.Geographic:
				source, target = source.spread(), target.spread()
			case nil:
				cost, source, target = tabulated(random, source, target)
			}
			cold, err := Solve(context.Background(), nil, cost, source, target, Start{})
			if err != nil {
				t.Fatal(err)
			}
			checkOptimal(t, cost, source, target, cold)

			// A start may be anything: here a damaged plan, arcs from nowhere, and at times duals that are off.
			start := Start{Arcs: slices.Clone(cold.Arcs[:len(cold.Arcs)*(1+random.IntN(4))/4])}
			for range 1 + n/4 {
				from, to := int32(random.IntN(source.Len())), int32(random.IntN(target.Len()))
				start.Arcs = append(start.Arcs, Arc{from, to, random.Float64() / float64(n)})
			}
			if seed&4 == 0 {
				for _, potential := range cold.Potentials {
					start.Potentials = append(start.Potentials, potential+cold.Cost*random.NormFloat64())
				}
			}
			warm, err := Solve(context.Background(), nil, cost, source, target, start)
			if err != nil {
				t.Fatal(err)
			}
			checkOptimal(t, cost, source, target, warm)
		})
	}
}

func TestRelabellingKeepsThePivots(t *testing.T) {
	ctx := context.Background()
	for seed := range uint64(16) {
		random := rand.New(rand.NewPCG(seed, 2))
		grid, uniform := seed&1 == 0, seed&2 == 0
		source := randomSide(random, 20+random.IntN(300), 3, grid, uniform)
		target := randomSide(random, 600, 3, grid, uniform)
		want, err := Solve(ctx, nil, ground.W2, source, target, Start{})
		if err != nil {
			t.Fatal(err)
		}
		p := newPricer(nil, ground.W2, source, target)
		err = p.begin(ctx, Start{})
		for added := true; added && err == nil; {
			p.relabel()
			err = p.optimise(ctx)
			if err == nil {
				added, err = p.price(ctx)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		got, err := p.solution(ctx)
		if err != nil || !slices.Equal(got.Arcs, want.Arcs) || !slices.Equal(got.Potentials, want.Potentials) {
			t.Errorf("seed %d: another solution, of cost %.17g against %.17g, or the error %v",
				seed, got.Cost, want.Cost, err)
		}
	}
}

// The costs within the clusters are 1e-18 of those between them, and still decide the plan.
func TestDistantClustersKeepTheirDigits(t *testing.T) {
	side := func(xs ...float64) Side {
		return NewSide(nil, measure.Measure{Dim: 2, Coords: xs, Masses: slices.Repeat([]float64{0.25}, 4)})
	}
	source, target := side(0, 0, 0, 1, 1e9, 0, 1e9, 1), side(0, 1.5, 0, 0.5, 1e9, 1.5, 1e9, 0.5)
	if s, err := Solve(context.Background(), nil, ground.W2, source, target, Start{}); err != nil || s.Cost != 0.25 {
		t.Errorf("cost %g and error %v, want 0.25", s.Cost, err)
	}
}

func BenchmarkTransport(b *testing.B) {
	sizes := []struct{ atoms, dim int }{{200, 2}, {4096, 2}, {4096, 5}, {1000, 10}, {4096, 10}, {500, 300}}
	for _, size := range sizes {
		b.Run(fmt.Sprintf("%d atoms in %d dimensions", size.atoms, size.dim), func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			source := randomSide(random, size.atoms, size.dim, false, true)
			target := randomSide(random, size.atoms, size.dim, false, true)
			for b.Loop() {
				if _, err := Solve(context.Background(), nil, ground.W2, source, target, Start{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
