package render

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/raster"
	"github.com/barycenter/barycenter/solver/measure"
)

// lattice is a row of evenly spaced values.
type lattice struct {
	first, step float64
	count       int
}

// findLattice returns the lattice of at most limit values that holds one coordinate of all atoms, if any.
func findLattice(measures []measure.Measure, axis, limit int) (lattice, bool) {
	seen := map[float64]bool{}
	var values []float64
	for _, m := range measures {
		for j := range m.Len() {
			x := m.Point(j)[axis]
			if !seen[x] {
				seen[x] = true
				values = append(values, x)
			}
			if len(values) > limit {
				return lattice{}, false
			}
		}
	}
	slices.Sort(values)
	width := values[len(values)-1] - values[0]
	closest := math.Inf(1)
	for i, x := range values[1:] {
		closest = min(closest, x-values[i])
	}
	steps := math.Round(width / closest)
	if steps < 1 || steps >= float64(limit) {
		return lattice{}, false
	}
	l := lattice{first: values[0], step: width / steps, count: int(steps) + 1}
	// Values that were rounded when they were saved are a little off.
	const slack = 0.02
	off := func(x float64) bool { return math.Abs(math.Remainder((x-l.first)/l.step, 1)) > slack }
	return l, !slices.ContainsFunc(values, off)
}

// cells returns the range that the lattice covers if each value stands for a step.
func (l lattice) cells() span {
	return span{low: l.first - l.step/2, high: l.first + l.step*(float64(l.count)-0.5)}
}

// position returns where x lies, counted in cells from the start of the first.
func (l lattice) position(x float64) float64 { return (x-l.first)/l.step + 0.5 }

// indexing takes a value to its index in the lattice.
func (l lattice) indexing() raster.Indexing {
	return raster.Indexing{Slope: 1 / l.step, Intercept: -l.first / l.step}
}

// covering returns the lattice of a step through a value whose cells just cover a range.
func covering(values span, through, step float64) lattice {
	const rounding = 1e-6
	from := math.Floor((values.low-through)/step + 0.5 + rounding)
	to := math.Ceil((values.high-through)/step - 0.5 - rounding)
	return lattice{first: through + from*step, step: step, count: max(int(to-from)+1, 1)}
}

// divided returns the lattice that has the given number of cells within each of l's.
func (l lattice) divided(parts int) lattice {
	step := l.step / float64(parts)
	return lattice{first: l.cells().low + step/2, step: step, count: l.count * parts}
}

// merged returns the lattice in which each cell is the given number of l's.
func (l lattice) merged(cells int) lattice {
	return lattice{
		first: l.first + l.step*float64(cells-1)/2,
		step:  l.step * float64(cells),
		count: (l.count-1)/cells + 1,
	}
}

// bordered returns l with so many more cells at each end.
func (l lattice) bordered(cells int) lattice {
	return lattice{first: l.first - float64(cells)*l.step, step: l.step, count: l.count + 2*cells}
}

// areWholeStepsApart reports whether m's atoms lie, along an axis, on some lattice with the given step.
func areWholeStepsApart(m measure.Measure, axis int, step float64) bool {
	const slack = 1e-3
	first := m.Coords[axis]
	perStep := 1 / step
	for at := axis; at < len(m.Coords); at += m.Dim {
		steps := math.Abs(m.Coords[at]-first) * perStep
		isWhole := math.Abs(steps-math.Floor(steps+0.5)) <= slack
		if !isWhole {
			return false
		}
	}
	return true
}
