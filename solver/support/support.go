// Package support builds candidate sets: the points at which a barycenter may have atoms. The constructions
// are those of Wang and Xie, "Closing the Gap: Efficient Algorithms for Discrete Wasserstein Barycenters".
//
// Each constructor returns a Recipe, which bounds the size of its set before building it. The constructors
// expect valid measures of one dimension, and a t in the range that they state.
package support

import (
	"context"
	"math"

	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
)

// Set is a set of distinct points.
type Set struct {
	Dim int
	// Coords lists the points one after another.
	Coords []float64
	// Displacement bounds the Euclidean distance from any point of the set's definition to the nearest one
	// listed. It is the size of rounding.
	Displacement float64
	// Excess is for Tuples under a cost whose centres are found by iteration. It bounds how much more a tuple costs at
	// the point that is listed for it than at its best place.
	Excess float64
}

// Len returns the number of points.
func (s Set) Len() int { return len(s.Coords) / s.Dim }

// Recipe is a set that has not been built.
type Recipe struct {
	bound float64
	build func(context.Context) (Set, error)
}

// Bound returns a number that the set's size does not exceed. It may be infinite.
func (r Recipe) Bound() float64 { return r.bound }

// Build returns the set, or the context's error. Its memory grows with the set's size, so look at Bound first.
func (r Recipe) Build(ctx context.Context) (Set, error) { return r.build(ctx) }

// Atoms is the union of the measures' supports.
func Atoms(measures []measure.Measure) Recipe {
	set := Set{Dim: measures[0].Dim, Coords: union(measures).Coords}
	return Recipe{float64(set.Len()), func(context.Context) (Set, error) { return set, nil }}
}

func union(measures []measure.Measure) *pointset.Set {
	points := pointset.New(make([]float64, measures[0].Dim))
	for _, m := range measures {
		points.AddAll(m.Coords)
	}
	return points
}

// multisetCount returns the number of ways to take t of n things with repeats.
func multisetCount(n, t int) float64 {
	count := 1.0
	for c := 1; c <= t; c++ {
		count = math.Round(count * float64(n+c-1) / float64(c))
	}
	return count
}

// productSum returns the sum, over every choice of t of the sizes, of their product.
func productSum(sizes []int, t int) float64 {
	sums := make([]float64, t+1)
	sums[0] = 1
	for _, size := range sizes {
		for c := t; c > 0; c-- {
			sums[c] += sums[c-1] * float64(size)
		}
	}
	return sums[t]
}
