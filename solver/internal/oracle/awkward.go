package oracle

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

// Awkward returns a tiny problem of the given dimension, with positive weights that sum to 1. It mixes ties, collinear
// points, repeated measures, tiny weights and masses, and wide scales.
func Awkward(random *rand.Rand, dim int) Problem {
	sometimes := func(oneIn int) bool { return random.IntN(oneIn) == 0 }
	power := func(low, high int) float64 { return math.Pow10(low + random.IntN(high-low+1)) }
	problem := Problem{Cost: []measure.Cost{measure.W2, measure.W1}[random.IntN(2)]}
	k := 1 + random.IntN(4)
	lattice := sometimes(3)
	collinear := sometimes(5)
	mixedScales := sometimes(6)
	weighted := sometimes(2)
	tiny := sometimes(4)
	scale, offset := 1.0, 0.0
	if sometimes(3) {
		scale = power(-30, 30)
	}
	if sometimes(5) {
		offset = scale * power(1, 7)
	}
	for i := range k {
		var coords, masses []float64
		for range 1 + random.IntN(min(4, 7-k)) {
			size, along := scale, random.Float64()
			if mixedScales {
				size *= power(-4, 4)
			}
			for axis := range dim {
				x := random.Float64()
				if collinear {
					x = along * float64(axis+1)
				}
				if lattice {
					x = math.Floor(3 * x)
				}
				coords = append(coords, offset+size*x)
			}
			masses = append(masses, float64(1+random.IntN(3)))
			if tiny && sometimes(3) {
				masses[len(masses)-1] = power(-25, -3)
			}
		}
		m, err := measure.FromCoords(dim, coords, masses)
		if err != nil {
			panic(err)
		}
		if i > 0 && sometimes(8) {
			m = problem.Measures[0]
		}
		problem.Measures = append(problem.Measures, m)
		problem.Weights = append(problem.Weights, 1)
		if weighted {
			problem.Weights[i] = []float64{1, 2, 0.1 + random.Float64(), power(-12, -3)}[random.IntN(4)]
		}
	}
	floats.Scale(1/floats.Sum(problem.Weights), problem.Weights)
	return problem
}

// Extent returns the cost across the box that holds all atoms. Rounding is relative to it.
func (p Problem) Extent() float64 {
	low, high := slices.Clone(p.Measures[0].Point(0)), slices.Clone(p.Measures[0].Point(0))
	for _, m := range p.Measures {
		for at, x := range m.Coords {
			low[at%m.Dim], high[at%m.Dim] = min(low[at%m.Dim], x), max(high[at%m.Dim], x)
		}
	}
	return p.Cost.Between(low, high)
}

// Samples returns k samples of differently stretched and moved Gaussians, with sizes from least to most.
func Samples(random *rand.Rand, k, least, most, dim int) []measure.Measure {
	samples := make([]measure.Measure, k)
	for i := range samples {
		coords := make([]float64, dim*(least+random.IntN(most-least+1)))
		for axis := range dim {
			shift, stretch, lean := random.NormFloat64()/2, 0.5+random.Float64(), random.NormFloat64()/2
			for at := axis; at < len(coords); at += dim {
				coords[at] = shift + stretch*random.NormFloat64() + lean*coords[at-axis]
			}
		}
		masses := slices.Repeat([]float64{float64(dim) / float64(len(coords))}, len(coords)/dim)
		samples[i] = measure.Measure{Dim: dim, Coords: coords, Masses: masses}
	}
	return samples
}
