package render

import (
	"iter"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// thinning yields about limit of the masses, which sum to 1, with their indices. Those of 1/limit or more are
// all kept. A lighter one is kept as often as its share of 1/limit says, and then has that mass.
func thinning(masses []float64, limit int) iter.Seq2[int, float64] {
	// Steps of the golden ratio spread the choice evenly, and cannot fall in with the rows of a grid.
	const goldenStep = 0.6180339887498949
	least := 1 / float64(limit)
	if len(masses) <= limit {
		least = 0
	}
	return func(yield func(int, float64) bool) {
		phase := 0.0
		for j, mass := range masses {
			if mass >= phase*least && !yield(j, max(mass, least)) {
				return
			}
			if phase += goldenStep; phase >= 1 {
				phase--
			}
		}
	}
}

// thinned returns m, or about limit of its atoms that stand for it.
func thinned(m measure.Measure, limit int) measure.Measure {
	if m.Len() <= limit {
		return m
	}
	kept := measure.Measure{Dim: m.Dim, Coords: make([]float64, 0, limit*m.Dim), Masses: make([]float64, 0, limit)}
	for j, mass := range thinning(m.Masses, limit) {
		kept.Coords, kept.Masses = append(kept.Coords, m.Point(j)...), append(kept.Masses, mass)
	}
	return kept
}

// pool returns about limit atoms of the weighted mixture of the first len(weights) measures. The weights sum to 1.
func pool(measures []measure.Measure, weights []float64, limit int) measure.Measure {
	pooled := measure.Measure{Dim: measures[0].Dim}
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		for j, mass := range thinning(measures[i].Masses, int(float64(limit)*weight)+1) {
			pooled.Coords, pooled.Masses = append(pooled.Coords, measures[i].Point(j)...), append(pooled.Masses, mass*weight)
		}
	}
	return thinned(pooled, limit+limit/8)
}

func equalWeights(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }
