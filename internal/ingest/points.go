package ingest

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/jsondata"
	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/solver/measure"
)

// Points is a measure as JSON gives it.
type Points = jsondata.Points

// cloud is a measure's points as a file lists them. Nil masses are equal.
type cloud struct {
	dim    int
	coords []float64
	masses []float64
}

func (r *reader) readPoints(p Points, fallbackName string) (*entry, error) {
	if len(p.Points) == 0 && len(p.Masses) > 0 {
		return r.readMassesAlone(cmp.Or(p.Name, fallbackName), p.Masses)
	}
	if len(p.Points) == 0 {
		return nil, decode.Invalid("there are no points; give at least one")
	}
	c := cloud{dim: len(p.Points[0]), masses: p.Masses}
	if err := r.reserve(len(p.Points), c.dim); err != nil {
		return nil, err
	}
	for j, point := range p.Points {
		if len(point) != c.dim {
			return nil, decode.Invalid("point %d has %s but point 0 has %d; give every point the same dimension", j, decode.Count(len(point), "coordinate"), c.dim)
		}
		c.coords = append(c.coords, point...)
	}
	how := "JSON, with equal masses"
	if p.Masses != nil {
		how = "JSON, with masses"
	}
	return r.cloudEntry(cmp.Or(p.Name, fallbackName), how, c)
}

// cloudEntry makes a measure of points for which the caller has reserved room.
func (r *reader) cloudEntry(name, how string, c cloud) (*entry, error) {
	if err := r.countMeasure(); err != nil {
		return nil, err
	}
	for at, x := range c.coords {
		if !(math.Abs(x) <= r.limits.Coordinate) {
			return nil, decode.Invalid("point %d has the coordinate %g; coordinates must be finite and at most %g in magnitude", at/c.dim, x, r.limits.Coordinate)
		}
	}
	m, err := measure.FromCoords(c.dim, c.coords, c.masses)
	if err != nil {
		return nil, err
	}
	points := len(c.coords) / c.dim
	reading := fmt.Sprintf("%s: %s in %s", how, decode.Count(points, "point"), decode.Count(c.dim, "dimension"))
	if c.masses != nil {
		reading += " with a total mass of " + legible.Number(floats.Sum(c.masses), 6)
	}
	if m.Len() < points {
		reading += fmt.Sprintf(", which leave %s once equal points are merged and empty ones dropped", decode.Count(m.Len(), "atom"))
	}
	return &entry{Input: Input{Name: name, Reading: reading + ".", Measure: m, Listing: c.listing(m)}}, nil
}

// listing relates the points to the measure that was made of them. Masses on a line are a histogram.
func (c cloud) listing(m measure.Measure) (listing Listing) {
	if len(m.Coords) < len(c.coords) {
		listing.Rows = m.Locate(c.coords)
	}
	if c.dim == 1 && c.masses != nil {
		listing.Bins = c.coords
	}
	return listing
}
