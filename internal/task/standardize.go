package task

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// pooledDeviations returns each axis's standard deviation in the equal mixture of the measures, or 1 where it has none.
func pooledDeviations(measures []measure.Measure) []float64 {
	// Offsets from one atom, in units of the largest, keep the digits of data that lie far from the origin or are tiny.
	origin, deviations := measures[0].Point(0), make([]float64, measures[0].Dim)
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
		deviations[a] = reach * math.Sqrt(mean(func(offset float64) float64 { return (offset - centre) / reach * ((offset - centre) / reach) }))
		if !(deviations[a] > 0) {
			deviations[a] = 1
		}
	}
	return deviations
}

// rescale returns coordinates with each axis divided by its scale, or, to undo that, multiplied.
func rescale(coords, scales []float64, undo bool) []float64 {
	if scales == nil {
		return coords
	}
	coords = slices.Clone(coords)
	for point := range slices.Chunk(coords, len(scales)) {
		if undo {
			floats.Mul(point, scales)
		} else {
			floats.Div(point, scales)
		}
	}
	return coords
}

// inOwnUnits returns one of the solver's measures as the user sees it.
func (j *Job) inOwnUnits(m measure.Measure) measure.Measure {
	m.Coords, m.Cell = rescale(m.Coords, j.Scales, true), rescale(m.Cell, j.Scales, true)
	return m
}

// standardized returns the task as the solver sees it.
func (t *Task) standardized() *Task {
	if t.Scales == nil {
		return t
	}
	scaled := *t
	for _, measures := range []*[]measure.Measure{&scaled.Measures, &scaled.TestMeasures} {
		*measures = slices.Clone(*measures)
		for i, m := range *measures {
			(*measures)[i].Coords = rescale(m.Coords, t.Scales, false)
		}
	}
	return &scaled
}

// solverOptions returns the task's options as the solver sees them.
func (t *Task) solverOptions() solver.Options {
	options := t.Options.forSolver(t.Limits)
	options.Support, options.CostMatrix = slices.Clone(options.Support), t.CostMatrix
	for i, point := range options.Support {
		// The solver refuses a point of another dimension.
		if len(point) == len(t.Scales) {
			options.Support[i] = rescale(point, t.Scales, false)
		}
	}
	return options
}
