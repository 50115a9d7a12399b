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
		Cost:       cost,
		Points:     NewCloud(nil, dim, numbers(points*dim)),
		Sites:      NewCloud(nil, dim, numbers(sites*dim)),
		Potentials: numbers(sites),
		Least:      make([]float64, points),
		Picks:      make([]Picks, points),
		Margin:     0.002,
	}
	for j := range s.Potentials {
		s.Potentials[j] = 0.001*s.Potentials[j] + 0.5*s.Sites.Point(j)[0]
	}
	return s
}

func checkSearch(t *testing.T, s Search, rounding float64) {
	t.Helper()
	if err := Run(context.Background(), nil, s); err != nil {
		t.Fatal(err)
	}
	for w := range s.Points.Len() {
		values := make([]float64, s.Sites.Len())
		for j := range values {
			from, to := s.Points.Point(w), s.Sites.Point(j)
			if s.Reversed {
				from, to = to, from
			}
			values[j] = s.Cost.Between(from, to) - s.Potentials[j]
		}
		sorted := slices.Sorted(slices.Values(values))
		if math.Abs(s.Least[w]-sorted[0]) > rounding {
			t.Fatalf("point %d: least %g, want %g", w, s.Least[w], sorted[0])
		}
		// Ranks have 20 bits, so they may confuse excesses that differ by a millionth.
		for place, j := range s.Picks[w] {
			near := place < len(sorted) && sorted[place]-sorted[0] < s.Margin*(1-1e-5)
			missing := j == None && near
			tooDear := j != None && values[j]-sorted[0] > rounding+(1+1e-5)*min(s.Margin, sorted[place]-sorted[0])
			if missing || tooDear {
				t.Fatalf("point %d: the picks %v are wrong at place %d", w, s.Picks[w], place)
			}
		}
	}
}

// Both the kernels that this CPU uses and the plain ones must match a search of every pair.
func TestSearchMatchesBruteForce(t *testing.T) {
	withEachKernelSet(func() {
		for seed := range uint64(60) {
			random := rand.New(rand.NewPCG(seed, 1))
			points, sites := int(math.Exp(8.5*random.Float64())), int(math.Exp(6*random.Float64()))
			cost := []*ground.Cost{ground.W2, ground.W1, ground.Euclidean}[seed%3]
			s := randomSearch(random, cost, points, sites, 1+random.IntN(9))
			checkSearch(t, s, 1e-14)

			sorted, _ := NewSortedCloud(nil, s.Points.Dim, s.Points.Coords)
			chosen := slices.DeleteFunc(countUp(points), func(w int32) bool { return w > 0 && random.IntN(3) > 0 })
			clouds := []*Cloud{sorted.Subset(nil, chosen), NewCloudInOrder(nil, sorted.Dim, sorted.Coords)}
			for _, s.Points = range clouds {
				checkSearch(t, s, 1e-14)
			}
		}
	})
}

func withEachKernelSet(test func()) {
	for _, chosen = range []kernelSet{plainKernels(), fastestKernels()} {
		test()
	}
}

func TestSearchOnTheGlobeMatchesBruteForce(t *testing.T) {
	regions := []struct{ south, west, height, width float64 }{
		{-90, -180, 180, 360}, {48, 2, 0.01, 0.01}, {-20, 170, 20, 20},
		{80, 0, 10, 360}, {-90, -180, 1e-3, 360}, {10, -100, 60, 130},
	}
	withEachKernelSet(func() {
		for seed := range uint64(24) {
			random, region := rand.New(rand.NewPCG(seed, 2)), regions[seed%6]
			places := func(n int, antipodes bool) *Cloud {
				var coords []float64
				for range n {
					latitude := region.south + region.height*random.Float64()
					longitude := region.west + region.width*random.Float64()
					if antipodes {
						latitude, longitude = -latitude, longitude+180
					}
					coords = append(coords, latitude, math.Remainder(longitude, 360))
				}
				return NewCloud(nil, 2, coords)
			}
			s := randomSearch(random, ground.Geographic, 1+random.IntN(500), 1+random.IntN(150), 2)
			s.Points, s.Sites = places(s.Points.Len(), seed >= 18), places(s.Sites.Len(), false)
			scale := s.Cost.Between(s.Points.Point(0), s.Sites.Point(0))
			for j := range s.Potentials {
				s.Potentials[j] = s.Cost.Between(s.Sites.Point(0), s.Sites.Point(j)) * 0.3
			}
			s.Margin *= scale
			// An angle is shortened by blur, and a cost with it.
			longest := math.Sqrt(s.Cost.DiscretisationError([]float64{region.height, region.width})) + math.Sqrt(scale)
			checkSearch(t, s, 4*blur*ground.EarthRadius*longest)
		}
	})
}

func TestSearchOfATableMatchesBruteForce(t *testing.T) {
	withEachKernelSet(func() {
		for seed := range uint64(40) {
			random := rand.New(rand.NewPCG(seed, 3))
			bins := 1 + random.IntN(200)
			entries := make([]float64, bins*bins)
			for at := range entries {
				entries[at] = random.Float64()
				if seed&1 == 0 {
					entries[at] = math.Abs(float64(at/bins-at%bins)) / float64(bins)
				}
			}
			some := func() *Cloud {
				var coords []float64
				for _, bin := range random.Perm(bins)[:1+random.IntN(bins)] {
					coords = append(coords, float64(bin))
				}
				return NewCloud(nil, 1, coords)
			}
			points, sites := some(), some()
			s := randomSearch(random, &ground.NewTable(bins, entries).Cost, points.Len(), sites.Len(), 1)
			s.Points, s.Sites, s.Reversed, s.Margin = points, sites, seed&2 == 0, 0.05
			checkSearch(t, s, 0)
		}
	})
}

func BenchmarkPricing(b *testing.B) {
	sizes := []struct{ points, sites, dim int }{
		{8000, 200, 2}, {12000, 4096, 5}, {1000, 1000, 300}, {1000, 10000, 300}, {4000, 4000, 30},
	}
	for _, size := range sizes {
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
