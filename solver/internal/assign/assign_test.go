package assign

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

func randomProblem(random *rand.Rand, n, dim int, ties bool) *Problem {
	p, point := &Problem{}, make([]float32, dim)
	draw := func(point []float32) {
		for axis := range point {
			point[axis] = float32(random.NormFloat64())
			if ties {
				point[axis] = float32(random.IntN(3))
			}
		}
	}
	p.Reset(n, dim)
	for j := range n {
		draw(p.Row(j))
		draw(point)
		p.SetColumn(j, point)
	}
	return p
}

func TestEachRowGetsAColumnWithinTheSlackOfItsBest(t *testing.T) {
	defer func(fastest kernels) { chosen = fastest }(chosen)
	both := []kernels{chosen, plainKernels}
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 1))
		n, dim, cost := 1+random.IntN(70), 1+random.IntN(12), ground.All[seed/2%2]
		chosen = both[seed%2]
		p := randomProblem(random, n, dim, seed%5 == 0)
		p.Fill(cost)
		const slack = 0.01
		if err := p.Solve(t.Context(), 1, slack); err != nil {
			t.Fatal(err)
		}
		columns := slices.Compact(slices.Sorted(slices.Values(p.Match)))
		if len(columns) != n || int(columns[n-1]) != n-1 {
			t.Fatalf("seed %d: %v is no matching", seed, p.Match)
		}
		row, column := make([]float64, dim), make([]float64, dim)
		for i, own := range p.Match {
			for j := range n {
				for axis := range dim {
					row[axis] = float64(p.Row(i)[axis])
					column[axis] = float64(p.columns[(j/columnStep*dim+axis)*columnStep+j%columnStep])
				}
				if want := cost.Between(row, column); math.Abs(float64(p.Cost(i, j))-want) > 1e-5*want {
					t.Fatalf("seed %d: the cost %g, want %g", seed, p.Cost(i, j), want)
				}
				if lead := p.Cost(i, int(own)) + p.Prices[own] - p.Cost(i, j) - p.Prices[j]; lead > 1.01*slack {
					t.Fatalf("seed %d: row %d would gain %g from column %d", seed, i, lead, j)
				}
			}
		}
	}
}
