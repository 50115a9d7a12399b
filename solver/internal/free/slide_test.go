package free

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/line"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// On a path under the distance, the optimum over the bins is that on the line, which sorting gives.
func TestSlidingComesNearTheOptimumOnAPath(t *testing.T) {
	const bins = 60
	random, entries, coords := rand.New(rand.NewPCG(1, 1)), make([]float64, bins*bins), make([]float64, bins)
	for at := range entries {
		entries[at], coords[at%bins] = math.Abs(float64(at/bins-at%bins)), float64(at%bins)
	}
	weights, sides := []float64{0.2, 0.35, 0.45}, make([]network.Side, 3)
	for i := range sides {
		masses := make([]float64, bins)
		for bin := range masses {
			masses[bin] = random.ExpFloat64()
		}
		model.Normalise(masses)
		sides[i] = network.NewSide(nil, measure.Measure{Dim: 1, Coords: coords, Masses: masses})
	}
	in := model.New(nil, &ground.NewTable(bins, entries).Cost, sides, weights)
	b, err := in.Evaluate(t.Context(), sides[0].Measure(), nil)
	for round := 0; round < 20 && err == nil; round++ {
		slid := Slide(in, in.Draft(b))
		if cost := plansCost(in, slid); cost > b.Objective*(1+1e-12) {
			t.Fatalf("sliding raised the cost from %v to %v", b.Objective, cost)
		}
		b, err = in.Finish(t.Context(), slid)
	}
	if want := line.Solve(nil, ground.W1, in.Measures(), weights, 3*bins).Bound; err != nil || b.Objective > want*1.02 {
		t.Errorf("got %v and %v, want %v", b.Objective, err, want)
	}
}
