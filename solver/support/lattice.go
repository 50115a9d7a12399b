package support

import (
	"context"
	"math"
	"math/bits"
	"slices"
)

const (
	// maxCellsPerPoint is the emptiest lattice for which a bit set beats a hash set.
	maxCellsPerPoint = 256
	maxStepsPerAxis  = 1 << 20
)

// lattice holds sums of points on a regular grid in bit sets. Its cells are those of the sums of t terms, so
// adding a point is a shift that never wraps round an edge.
type lattice struct {
	freeSpace
	axes  []latticeAxis
	cells float64
}

// latticeAxis has the coordinates origin + span·n/steps, for n from 0 to steps.
type latticeAxis struct {
	origin, span float64
	steps        int
}

type bitSet []uint64

func findLattice(space freeSpace, t int) (lattice, bool) {
	grid := lattice{freeSpace: space, cells: 1}
	for axis, values := range space.values {
		a, ok := fitAxis(values, space.tolerance[axis])
		if !ok {
			return lattice{}, false
		}
		grid.axes = append(grid.axes, a)
		grid.cells *= float64(t*a.steps + 1)
	}
	return grid, true
}

// fitAxis finds the coarsest spacing that holds the sorted values. Each value is a fraction of the span, and
// the number of steps is the least common multiple of their denominators.
func fitAxis(values []float64, tolerance float64) (latticeAxis, bool) {
	a := latticeAxis{origin: values[0], span: values[len(values)-1] - values[0], steps: 1}
	if a.span == 0 {
		a.steps = 0
		return a, true
	}
	for _, x := range values {
		steps := float64(a.steps)
		factor := denominator((x-a.origin)/a.span*steps, tolerance/a.span*steps)
		if factor*steps > maxStepsPerAxis {
			return a, false
		}
		a.steps *= int(factor)
	}
	for _, x := range values {
		if math.Abs(a.at(a.step(x), 1)-x) > tolerance {
			return a, false
		}
	}
	return a, true
}

// denominator returns that of the first convergent of x's continued fraction that is within the tolerance.
func denominator(x, tolerance float64) float64 {
	previous, q := 0.0, 1.0
	rest := x - math.Floor(x)
	for q <= maxStepsPerAxis && math.Abs(q*x-math.Round(q*x)) > q*tolerance {
		var whole float64
		whole, rest = math.Modf(1 / rest)
		previous, q = q, whole*q+previous
	}
	return q
}

func (a latticeAxis) step(x float64) int {
	if a.steps == 0 {
		return 0
	}
	return int(math.Round((x - a.origin) / a.span * float64(a.steps)))
}

// at returns the mean of t coordinates whose steps sum to n.
func (a latticeAxis) at(n, t int) float64 {
	return a.origin + a.span*(float64(n)/float64(max(1, a.steps*t)))
}

func (l lattice) empty() bitSet { return make(bitSet, int(l.cells)/64+2) }

func (l lattice) zero() bitSet {
	set := l.empty()
	set[0] = 1
	return set
}

func (l lattice) addSums(ctx context.Context, sums, base bitSet, term []float64) error {
	first := 0
	for base[len(base)-1] == 0 {
		base = base[:len(base)-1]
	}
	for base[first] == 0 {
		first++
	}
	for ; len(term) > 0; term = term[len(l.axes):] {
		if err := ctx.Err(); err != nil {
			return err
		}
		shift := 0
		for axis, along := range slices.Backward(l.axes) {
			shift = shift*(l.t*along.steps+1) + along.step(term[axis])
		}
		target := sums[first+shift/64:]
		within := uint(shift % 64)
		var carry uint64
		for at, word := range base[first:] {
			target[at] |= word<<within | carry
			carry = word >> (64 - within)
		}
		target[len(base)-first] |= carry
	}
	return nil
}

func (l lattice) means(sums bitSet) Set {
	var coords []float64
	for at, word := range sums {
		for ; word != 0; word &= word - 1 {
			cell := 64*at + bits.TrailingZeros64(word)
			for _, a := range l.axes {
				width := l.t*a.steps + 1
				coords = append(coords, a.at(cell%width, l.t))
				cell /= width
			}
		}
	}
	return l.finish(coords)
}
