package render

import (
	"iter"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// subsample yields about limit of the masses, which sum to 1, with their indices. Those of 1/limit or more are
// all kept. A lighter one is kept as often as its share of 1/limit says, and then has that mass.
func subsample(masses []float64, limit int) iter.Seq2[int, float64] {
	// Steps of the golden ratio spread the choice evenly, and cannot fall in with the rows of a grid.
	const goldenStep = 0.6180339887498949
	least := 1 / float64(limit)
	if len(masses) <= limit {
		least = 0
	}
	return func(yield func(int, float64) bool) {
		phase := 0.0
		for j, mass := range masses {
			isKept := mass >= phase*least
			if isKept && !yield(j, max(mass, least)) {
				return
			}
			phase += goldenStep
			if phase >= 1 {
				phase--
			}
		}
	}
}

// subsampled returns m, or about limit of its atoms that stand for it.
func subsampled(m measure.Measure, limit int) measure.Measure {
	if m.Len() <= limit {
		return m
	}
	kept := measure.Measure{Dim: m.Dim, Coords: make([]float64, 0, limit*m.Dim), Masses: make([]float64, 0, limit)}
	for j, mass := range subsample(m.Masses, limit) {
		kept.Coords = append(kept.Coords, m.Point(j)...)
		kept.Masses = append(kept.Masses, mass)
	}
	return kept
}

// sampleMixture returns about limit atoms of the weighted mixture of the first len(weights) measures. The weights sum
// to 1.
func sampleMixture(measures []measure.Measure, weights []float64, limit int) measure.Measure {
	mixture := measure.Measure{Dim: measures[0].Dim}
	for i, weight := range weights {
		if weight == 0 {
			continue
		}
		atoms := int(float64(limit)*weight) + 1
		for j, mass := range subsample(measures[i].Masses, atoms) {
			mixture.Coords = append(mixture.Coords, measures[i].Point(j)...)
			mixture.Masses = append(mixture.Masses, mass*weight)
		}
	}
	// Each measure gives at least one atom, so very many give too many.
	return subsampled(mixture, limit+limit/8)
}

func equalWeights(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }
