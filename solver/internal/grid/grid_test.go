package grid

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// blotch returns a cube of cells, of which some have random masses.
func blotch(random *rand.Rand, side, dim int) measure.Measure {
	var coords, masses []float64
	for cell := range int(math.Pow(float64(side), float64(dim))) {
		for range dim {
			coords = append(coords, float64(cell%side))
			cell /= side
		}
		masses = append(masses, max(0, random.Float64()-0.3))
	}
	m, err := measure.FromCoords(dim, coords, masses)
	if err != nil {
		panic(err)
	}
	return m
}

// threeBlotches returns blotches of different sizes.
func threeBlotches(random *rand.Rand, side, dim int) []measure.Measure {
	return []measure.Measure{blotch(random, side, dim), blotch(random, side/2, dim), blotch(random, side*3/4, dim)}
}

func nodes(l lattice) (all []point) {
	for cell := range l.cells() {
		all = append(all, l.node(cell))
	}
	return all
}

func TestTransformIsTheLeastOverAllNodes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		source, target := lattice{{n: 1}, {n: 1}, {n: 1}}, lattice{{n: 1}, {n: 1}, {n: 1}}
		for a := range 2 + trial%2 {
			for _, l := range []*lattice{&source, &target} {
				l[a] = axis{1 + random.IntN(22-12*(trial%2)), 5 * random.NormFloat64(), 0.2 + random.Float64()}
			}
		}
		f := make([]float64, source.cells())
		for j := range f {
			f[j] = 9 * random.NormFloat64()
			if j > 0 && random.IntN(3) == 0 {
				f[j] = absent
			}
		}
		phi, from := new(workspace).transform(f, source, target), nodes(source)
		for cell, x := range nodes(target) {
			least := math.Inf(1)
			for j, w := range from {
				if f[j] != absent {
					least = min(least, (w[0]-x[0])*(w[0]-x[0])+(w[1]-x[1])*(w[1]-x[1])+(w[2]-x[2])*(w[2]-x[2])-f[j])
				}
			}
			if allowed := rounding(50, source, target, 0); math.Abs(phi[cell]-least) > allowed {
				t.Fatalf("trial %d, cell %d: %.17g is not within %g of %.17g", trial, cell, phi[cell], allowed, least)
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	pool := workpool.New(0)
	defer pool.Close()
	for name, size := range map[string][2]int{"image": {512, 2}, "volume": {64, 3}} {
		random := rand.New(rand.NewPCG(1, 2))
		measures := threeBlotches(random, size[0], size[1])
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				New(pool, measures).Solve(context.Background(), []float64{0.5, 0.3, 0.2}, Settings{TargetGap: 0.01})
			}
		})
	}
}

func TestRoughPlansAreFeasibleAndNearTheLevelsOwn(t *testing.T) {
	ctx, random, weights := context.Background(), rand.New(rand.NewPCG(1, 2)), []float64{0.5, 0.3, 0.2}
	for dim, side := range map[int]int{2: 120, 3: 34} {
		measures := threeBlotches(random, side, dim)
		s := New(nil, measures)
		for _, stage := range s.stages(ctx, weights) {
			whole, _ := s.whole(ctx, stage)
			rough, _ := s.image(ctx, stage, s.roughPlan)
			if rough.Objective > whole.Objective+stage.support.squaredCell() {
				t.Errorf("%d cells: %g is far above %g", stage.support.cells(), rough.Objective, whole.Objective)
			}
			for i, m := range measures {
				plan, sent, received := rough.Plan(i), make([]float64, rough.Len()), make([]float64, m.Len())
				for e, mass := range plan.Mass {
					sent[plan.From[e]] += mass
					received[plan.To[e]] += mass
				}
				sentOff, receivedOff := floats.Distance(sent, rough.Masses, 1), floats.Distance(received, m.Masses, 1)
				if floats.Min(plan.Mass) <= 0 || sentOff > 1e-13 || receivedOff > 1e-13 {
					t.Errorf("%d cells: plan %d is not feasible", stage.support.cells(), i)
				}
			}
		}
	}
}
