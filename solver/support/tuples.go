package support

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
)

// Tuples holds an optimal barycenter (Lemma 1 and section 6.2). It has the best place for every choice of one
// atom from each measure: their weighted mean under W2, and their weighted median, axis by axis, under W1.
// The weights must be positive and sum to 1, and the cost must not be Matrix.
func Tuples(measures []measure.Measure, weights []float64, cost measure.Cost) Recipe {
	count := 1.0
	for _, m := range measures {
		count *= float64(m.Len())
	}
	under := ground.Named(string(cost))
	if under.OnCoordinates {
		if grid := Subspace(measures, nil); grid.bound <= count {
			return grid
		}
	}
	switch {
	case !under.Quadratic:
		return Recipe{count, func(ctx context.Context) (Set, error) { return centres(ctx, under, measures, weights) }}
	case slices.Min(weights) == slices.Max(weights):
		return Draw(measures, countUp(len(measures)))
	}
	return Recipe{count, func(ctx context.Context) (Set, error) {
		space := newFreeSpace(measures, len(measures))
		sums := space.zero()
		for i, m := range measures {
			base := sums
			sums = space.empty()
			if err := addScaled(ctx, sums, base, weights[i], m.Coords); err != nil {
				return Set{}, err
			}
		}
		return space.means(sums), nil
	}}
}

func centres(ctx context.Context, cost *ground.Cost, measures []measure.Measure, weights []float64) (Set, error) {
	dim := measures[0].Dim
	points := pointset.New(make([]float64, dim))
	centrer := ground.Centrer{Cost: cost}
	centre := make([]float64, dim)
	tuple := make([][]float64, len(measures))
	var excess float64
	var walk func(i int)
	walk = func(i int) {
		if i == len(measures) {
			centrer.Centre(centre, tuple, weights)
			points.Add(centre)
			excess = max(excess, centrer.Excess)
			return
		}
		for j := 0; j < measures[i].Len() && ctx.Err() == nil; j++ {
			tuple[i] = measures[i].Point(j)
			walk(i + 1)
		}
	}
	walk(0)
	return Set{Dim: dim, Coords: points.Coords, Excess: excess}, ctx.Err()
}
