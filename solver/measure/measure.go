// Package measure holds discrete probability measures and the ground costs between their atoms.
package measure

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// MaxCoordinate is the largest magnitude of a coordinate. Sums of squared distances stay finite below it.
const MaxCoordinate = 1e100

// Measure is a discrete probability measure on R^Dim. New and FromCoords give one whose atoms are distinct
// and whose masses are positive and sum to 1.
type Measure struct {
	Dim int
	// Coords lists the atoms one after another, Dim numbers each.
	Coords []float64
	Masses []float64
	// Step may give the spacing, along each axis, of a lattice on which the atoms lie, as those of an image do. The
	// method grid then works on that lattice. Without it, it looks for one in the atoms.
	Step []float64
	// Cell is set only on a barycenter from a coarse level of the method grid, such as a stopped solve returns. Each
	// atom then stands for the box around it that has these sides. Costs are those of the atoms all the same.
	Cell []float64
}

// New returns the measure with the given masses at the given points. Nil masses are uniform. Masses are
// normalised, points of mass 0 are dropped, and equal points are merged where the first of them stands.
func New(points [][]float64, masses []float64) (Measure, error) {
	if len(points) == 0 {
		return Measure{}, errNoPoints
	}
	dim := len(points[0])
	coords := make([]float64, 0, dim*len(points))
	for j, point := range points {
		if len(point) != dim {
			return Measure{}, fmt.Errorf("point %d has %d coordinates but point 0 has %d; "+
				"give every point the same dimension", j, len(point), dim)
		}
		coords = append(coords, point...)
	}
	return FromCoords(dim, coords, masses)
}

var errNoPoints = errors.New("there are no points; give at least one")

// FromCoords is New for points that are listed one after another. It does not keep or change its arguments.
func FromCoords(dim int, coords, masses []float64) (Measure, error) {
	if masses == nil && dim > 0 {
		masses = slices.Repeat([]float64{1}, len(coords)/dim)
	}
	raw := Measure{Dim: dim, Coords: coords, Masses: masses}
	if err := raw.checkNumbers(); err != nil {
		return Measure{}, err
	}
	largest := floats.Max(masses)
	if largest == 0 {
		return Measure{}, errors.New("every mass is 0; give at least one point a positive mass")
	}
	// Scaling by a power of two is exact, and keeps the sum from overflowing.
	_, exponent := math.Frexp(largest)
	scaled := make([]float64, len(masses))
	// One factor could overflow where the masses are subnormal.
	half := -exponent / 2
	first, second := math.Ldexp(1, half), math.Ldexp(1, -exponent-half)
	for j, mass := range masses {
		scaled[j] = mass * first * second
	}
	if !raw.ascends() {
		raw.mergeEqual(scaled)
	}

	total := floats.SumCompensated(scaled)
	var atoms int
	for j := range scaled {
		scaled[j] /= total
		if scaled[j] > 0 {
			atoms++
		}
	}
	if atoms == len(scaled) {
		return Measure{Dim: dim, Coords: slices.Clone(coords), Masses: scaled}, nil
	}
	m := Measure{Dim: dim, Coords: make([]float64, 0, dim*atoms), Masses: make([]float64, 0, atoms)}
	for j, share := range scaled {
		if share > 0 {
			m.Coords = append(m.Coords, raw.Point(j)...)
			m.Masses = append(m.Masses, share)
		}
	}
	return m, nil
}

func (m Measure) checkNumbers() error {
	switch {
	case m.Dim < 1:
		return errors.New("the points have no coordinates; give each at least one")
	case len(m.Coords) == 0:
		return errNoPoints
	case len(m.Coords)%m.Dim != 0:
		return fmt.Errorf("%d coordinates do not make whole points of dimension %d", len(m.Coords), m.Dim)
	case len(m.Masses) != len(m.Coords)/m.Dim:
		return fmt.Errorf("there are %d masses for %d points; give one for each point, or none",
			len(m.Masses), len(m.Coords)/m.Dim)
	}
	for at, x := range m.Coords {
		if !(math.Abs(x) <= MaxCoordinate) {
			return fmt.Errorf("point %d has the coordinate %g; coordinates must be finite and at most %g in magnitude",
				at/m.Dim, x, MaxCoordinate)
		}
	}
	for j, mass := range m.Masses {
		if !(mass >= 0) || math.IsInf(mass, 1) {
			return fmt.Errorf("point %d has the mass %g; masses must be finite and not negative", j, mass)
		}
	}
	return nil
}

// Validate reports why m is not a probability measure with positive masses, or nil if it is one.
func (m Measure) Validate() error {
	if err := m.checkNumbers(); err != nil {
		return err
	}
	if j := slices.Index(m.Masses, 0); j >= 0 {
		return fmt.Errorf("point %d has no mass; measure.New drops such points", j)
	}
	if total := floats.SumCompensated(m.Masses); math.Abs(total-1) > 1e-14 {
		return fmt.Errorf("the masses sum to %v, not 1; measure.New normalises them", total)
	}
	isNoLength := func(step float64) bool { return !(step > 0) || math.IsInf(step, 1) }
	if m.Step != nil && (len(m.Step) != m.Dim || slices.ContainsFunc(m.Step, isNoLength)) {
		return fmt.Errorf("the steps are %v; give a positive one for each of the %d axes, or none", m.Step, m.Dim)
	}
	return nil
}

// Len returns the number of atoms.
func (m Measure) Len() int { return len(m.Masses) }

// Point returns the coordinates of atom j. They share m's memory.
func (m Measure) Point(j int) []float64 {
	return m.Coords[j*m.Dim : (j+1)*m.Dim : (j+1)*m.Dim]
}

// Points returns every atom's coordinates. They share m's memory.
func (m Measure) Points() [][]float64 {
	points := make([][]float64, m.Len())
	for j := range points {
		points[j] = m.Point(j)
	}
	return points
}

// Mean returns the centre of mass.
func (m Measure) Mean() []float64 {
	// Summing offsets from the first atom keeps the digits of data that lie far from the origin.
	first := m.Point(0)
	mean := make([]float64, m.Dim)
	for j, mass := range m.Masses {
		for a, x := range m.Point(j) {
			mean[a] += mass * (x - first[a])
		}
	}
	floats.Add(mean, first)
	return mean
}
