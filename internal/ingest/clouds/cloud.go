package clouds

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/solver/measure"
)

// Cloud is a measure's points as a file lists them. Nil masses are equal.
type Cloud struct {
	Dim    int
	Coords []float64
	Masses []float64
}

// Len counts the points.
func (c Cloud) Len() int { return len(c.Coords) / c.Dim }

// Column copies one coordinate of every point.
func (c Cloud) Column(axis int) []float64 {
	values := make([]float64, c.Len())
	for j := range values {
		values[j] = c.Coords[j*c.Dim+axis]
	}
	return values
}

// Holds reports whether the coordinates from one axis to before another all pass a test.
func (c Cloud) Holds(from, to int, test func(float64) bool) bool {
	for point := range slices.Chunk(c.Coords, c.Dim) {
		for _, x := range point[from:to] {
			if !test(x) {
				return false
			}
		}
	}
	return true
}

// DistinctMeasure is measure.FromCoords for distinct points with positive masses. It takes over c's memory.
func (c Cloud) DistinctMeasure() (measure.Measure, error) {
	total := floats.SumCompensated(c.Masses)
	if len(c.Masses) == 0 || !(floats.Min(c.Masses)/total > 0) {
		// The sum overflows, or a share underflows.
		return measure.FromCoords(c.Dim, c.Coords, c.Masses)
	}
	for j := range c.Masses {
		c.Masses[j] /= total
	}
	return measure.Measure{Dim: c.Dim, Coords: slices.Clip(c.Coords), Masses: slices.Clip(c.Masses)}, nil
}

// listing relates the points to the measure that was made of them. Masses on a line are a histogram.
func (c Cloud) listing(m measure.Measure) (listing model.Listing) {
	if len(m.Coords) < len(c.Coords) {
		listing.Rows = m.Locate(c.Coords)
	}
	if c.Dim == 1 && c.Masses != nil {
		listing.Bins = c.Coords
	}
	return listing
}
