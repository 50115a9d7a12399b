package task

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

// pooledDeviations returns each axis's standard deviation in the equal mixture of the measures, or 1 where it has none.
func pooledDeviations(measures []measure.Measure) []float64 {
	// Offsets from one atom, in units of the largest, keep the digits of data that are far from the origin or tiny.
	origin := measures[0].Point(0)
	deviations := make([]float64, measures[0].Dim)
	for a := range deviations {
		mean := func(f func(offset float64) float64) (sum float64) {
			for _, m := range measures {
				for j, mass := range m.Masses {
					sum += mass * f(m.Coords[j*m.Dim+a]-origin[a])
				}
			}
			return sum / float64(len(measures))
		}
		var reach float64
		centre := mean(func(offset float64) float64 {
			reach = max(reach, math.Abs(offset))
			return offset
		})
		relativeVariance := mean(func(offset float64) float64 {
			relative := (offset - centre) / reach
			return relative * relative
		})
		deviations[a] = reach * math.Sqrt(relativeVariance)
		if !(deviations[a] > 0) {
			deviations[a] = 1
		}
	}
	return deviations
}

// divideAxes returns coordinates with each axis divided by its scale. Without scales they stay as they are.
func divideAxes(coords, scales []float64) []float64 { return rescale(coords, scales, floats.Div) }

// multiplyAxes undoes divideAxes.
func multiplyAxes(coords, scales []float64) []float64 { return rescale(coords, scales, floats.Mul) }

func rescale(coords, scales []float64, apply func(point, scales []float64)) []float64 {
	if scales == nil {
		return coords
	}
	coords = slices.Clone(coords)
	for point := range slices.Chunk(coords, len(scales)) {
		apply(point, scales)
	}
	return coords
}

// inOwnUnits returns one of the solver's measures as the user sees it.
func (j *Job) inOwnUnits(m measure.Measure) measure.Measure {
	m.Coords = multiplyAxes(m.Coords, j.Scales)
	m.Cell = multiplyAxes(m.Cell, j.Scales)
	return m
}
