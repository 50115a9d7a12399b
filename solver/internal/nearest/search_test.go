package nearest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

func randomSearch(random *rand.Rand, cost *ground.Cost, points, sites, dim int) Search {
	numbers := func(n int) []float64 {
		list := make([]float64, n)
		for at := range list {
			list[at] = random.Float64()
		}
		return list
	}
	s := Search{
		Cost: cost, Points: NewCloud(nil, dim, numbers(points*dim)), Sites: NewCloud(nil, dim, numbers(sites*dim)), Potentials: numbers(sites),
		Least: make([]float64, points), Picks: make([]Picks, points), Margin: 0.002,
	}
	for j := range s.Potentials {
		s.Potentials[j] = 0.001*s.Potentials[j] + 0.5*s.Sites.Point(j)[0]
	}
	return s
}

func checkSearch(t *testing.T, s Search) {
	t.Helper()
	if err := Run(context.Background(), nil, s); err != nil {
		t.Fatal(err)
	}
	for w := range s.Points.Len() {
		values := make([]float64, s.Sites.Len())
		for j := range values {
			values[j] = s.Cost.Between(s.Points.Point(w), s.Sites.Point(j)) - s.Potentials[j]
		}
		sorted := slices.Sorted(slices.Values(values))
		if math.Abs(s.Least[w]-sorted[0]) > 1e-14 {
			t.Fatalf("point %d: least %g, want %g", w, s.Least[w], sorted[0])
		}
		// Ranks have 20 bits, so they may confuse excesses that differ by a millionth.
		for place, j := range s.Picks[w] {
			near := place < len(sorted) && sorted[place]-sorted[0] < s.Margin*(1-1e-5)
			if (j == None && near) || (j != None && values[j]-sorted[0] > 1e-14+(1+1e-5)*min(s.Margin, sorted[place]-sorted[0])) {
				t.Fatalf("point %d: the picks %v are wrong at place %d", w, s.Picks[w], place)
			}
		}
	}
}

// Both the kernels that this CPU uses and the plain ones must match a search of every pair.
func TestSearchMatchesBruteForce(t *testing.T) {
	fastW2, fastW1 := chosenW2, chosenW1
	defer func() { chosenW2, chosenW1 = fastW2, fastW1 }()
	for _, plain := range []bool{false, true} {
		if plain {
			chosenW2, chosenW1 = plainKernels(axisCost{}), plainKernels(axisCost{absolute: true})
		}
		for seed := range uint64(60) {
			random := rand.New(rand.NewPCG(seed, 1))
			points, sites := int(math.Exp(8.5*random.Float64())), int(math.Exp(6*random.Float64()))
			s := randomSearch(random, []*ground.Cost{ground.W2, ground.W1}[seed%2], points, sites, 1+random.IntN(9))
			checkSearch(t, s)

			sorted, _ := NewSortedCloud(nil, s.Points.Dim, s.Points.Coords)
			chosen := slices.DeleteFunc(countUp(points), func(w int32) bool { return w > 0 && random.IntN(3) > 0 })
			for _, s.Points = range []*Cloud{sorted.Subset(nil, chosen), NewCloudInOrder(nil, sorted.Dim, sorted.Coords)} {
				checkSearch(t, s)
			}
		}
	}
}

func BenchmarkPricing(b *testing.B) {
	for _, size := range []struct{ points, sites, dim int }{{8000, 200, 2}, {12000, 4096, 5}} {
		b.Run(fmt.Sprintf("%d by %d in %d dimensions", size.points, size.sites, size.dim), func(b *testing.B) {
			s := randomSearch(rand.New(rand.NewPCG(1, 1)), ground.W2, size.points, size.sites, size.dim)
			s.Picks, s.Margin = nil, 0
			for b.Loop() {
				if err := Run(context.Background(), nil, s); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*size.points), "ns/point")
		})
	}
}
