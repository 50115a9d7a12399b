// Package clouds makes measures of listed points and masses, whatever format they came in. It guesses whether numbers
// without names may be histograms rather than points, and warns if so.
package clouds

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/solver/measure"
)

// ReadPoints reads a measure as JSON gives it.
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
			return nil, decode.Invalid("point %d has %s but point 0 has %d; give every point the same dimension", j,
				decode.Count(len(point), "coordinate"), c.Dim)
		}
		c.Coords = append(c.Coords, point...)
	}
	how := "JSON, with equal masses"
	if p.Masses != nil {
		how = "JSON, with masses"
	}
	return Entry(r, cmp.Or(p.Name, fallbackName), how, c)
}

// Entry makes a measure of points for which the caller has reserved room. How starts the sentence of its reading.
func Entry(r *session.Session, name, how string, c Cloud) (*session.Entry, error) {
	if err := r.CountMeasure(); err != nil {
		return nil, err
	}
	for at, x := range c.Coords {
		if !(math.Abs(x) <= r.Limits.Coordinate) {
			return nil, decode.Invalid("point %d has the coordinate %g; "+
				"coordinates must be finite and at most %g in magnitude", at/c.Dim, x, r.Limits.Coordinate)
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
		reading += fmt.Sprintf(", which leave %s once equal points are merged and empty ones dropped",
			decode.Count(m.Len(), "atom"))
	}
	input := model.Input{Name: name, Reading: reading + ".", Measure: m, Listing: c.listing(m)}
	return &session.Entry{Input: input}, nil
}
