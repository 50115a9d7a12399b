// Package clouds makes measures of listed points and masses, whatever format they came in. It guesses whether numbers
// without names may be histograms rather than points, and warns if so.
package clouds

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/solver/measure"
)

// readMassesAlone reads a measure of JSON that has no points.
func readMassesAlone(r *session.Session, name string, masses []float64) (*session.Entry, error) {
	if r.Options.Bins == 0 {
		return nil, decode.Invalid("there are no points; give one for each mass, unless the cost is matrix")
	}
	if bin := slices.IndexFunc(masses, isNegative); bin >= 0 {
		return nil, decode.Invalid("bin %d has the mass %g; masses must not be negative", bin, masses[bin])
	}
	return HistogramEntry(r, name, "JSON, with a mass for each bin", nil, masses)
}

// checkBins refuses so many masses without positions, unless there is one for each bin.
func checkBins(r *session.Session, masses int) error {
	if bins := r.Options.Bins; bins > 0 && masses != bins {
		return decode.Invalid("it has %d masses, but cost_matrix has %s; give a mass for each bin, or give the bins as points", masses, decode.Count(bins, "bin"))
	}
	return nil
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

func (c Cloud) Len() int { return len(c.Coords) / c.Dim }

func (c Cloud) Column(axis int) []float64 {
	values := make([]float64, c.Len())
	for j := range values {
		values[j] = c.Coords[j*c.Dim+axis]
	}
	return values
}

// holds reports whether the coordinates from one axis to before another all pass a test.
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

// HistogramEntry takes over masses. Nil bins are 0, 1, ….
func HistogramEntry(r *session.Session, name, how string, bins, masses []float64) (*session.Entry, error) {
	if err := r.Reserve(len(masses), 1); err != nil {
		return nil, err
	}
	if bins == nil {
		if err := checkBins(r, len(masses)); err != nil {
			return nil, err
		}
		bins = make([]float64, len(masses))
		for j := range bins {
			bins[j] = float64(j)
		}
	}
	if err := ClipMasses(r, name, masses); err != nil {
		return nil, err
	}
	return Entry(r, name, how, Cloud{Dim: 1, Coords: bins, Masses: masses})
}

func ClipMasses(r *session.Session, name string, masses []float64) error {
	var found Tally
	found.Clip(masses)
	return ReportTally(r, found, name, Bin)
}

// Cloud is a measure's points as a file lists them. Nil masses are equal.
type Cloud struct {
	Dim    int
	Coords []float64
	Masses []float64
}

func ReadPoints(r *session.Session, p model.Points, fallbackName string) (*session.Entry, error) {
	if len(p.Points) == 0 && len(p.Masses) > 0 {
		return readMassesAlone(r, cmp.Or(p.Name, fallbackName), p.Masses)
	}
	if len(p.Points) == 0 {
		return nil, decode.Invalid("there are no points; give at least one")
	}
	c := Cloud{Dim: len(p.Points[0]), Masses: p.Masses}
	if err := r.Reserve(len(p.Points), c.Dim); err != nil {
		return nil, err
	}
	for j, point := range p.Points {
		if len(point) != c.Dim {
			return nil, decode.Invalid("point %d has %s but point 0 has %d; give every point the same dimension", j, decode.Count(len(point), "coordinate"), c.Dim)
		}
		c.Coords = append(c.Coords, point...)
	}
	how := "JSON, with equal masses"
	if p.Masses != nil {
		how = "JSON, with masses"
	}
	return Entry(r, cmp.Or(p.Name, fallbackName), how, c)
}

// Entry makes a measure of points for which the caller has reserved room.
func Entry(r *session.Session, name, how string, c Cloud) (*session.Entry, error) {
	if err := r.CountMeasure(); err != nil {
		return nil, err
	}
	for at, x := range c.Coords {
		if !(math.Abs(x) <= r.Limits.Coordinate) {
			return nil, decode.Invalid("point %d has the coordinate %g; coordinates must be finite and at most %g in magnitude", at/c.Dim, x, r.Limits.Coordinate)
		}
	}
	m, err := measure.FromCoords(c.Dim, c.Coords, c.Masses)
	if err != nil {
		return nil, err
	}
	points := len(c.Coords) / c.Dim
	reading := fmt.Sprintf("%s: %s in %s", how, decode.Count(points, "point"), decode.Count(c.Dim, "dimension"))
	if c.Masses != nil {
		reading += " with a total mass of " + legible.Number(floats.Sum(c.Masses), 6)
	}
	if m.Len() < points {
		reading += fmt.Sprintf(", which leave %s once equal points are merged and empty ones dropped", decode.Count(m.Len(), "atom"))
	}
	return &session.Entry{Input: model.Input{Name: name, Reading: reading + ".", Measure: m, Listing: c.listing(m)}}, nil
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
