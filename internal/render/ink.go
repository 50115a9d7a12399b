package render

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

// ink describes the masses of the inputs' pixels or voxels. By it, an atom that stands for one such cell is
// told from one that stands for many.
type ink struct {
	// cells is the number that a typical input would cover at its full strength.
	cells float64
	// lightest is the least typical mass of an atom in any input, and heaviest the greatest mass of all.
	lightest, heaviest float64
}

func inkOf(inputs []measure.Measure) ink {
	k := ink{lightest: 1}
	for _, m := range inputs {
		peak := floats.Max(m.Masses)
		k.cells += 1 / peak / float64(len(inputs))
		k.lightest, k.heaviest = min(k.lightest, typicalMass(m)), max(k.heaviest, peak)
	}
	return k
}

// typicalMass returns the mean mass of the atom in which a grain of m lies.
func typicalMass(m measure.Measure) float64 { return floats.Dot(m.Masses, m.Masses) }

// cellsOf returns the lattices whose cells m fills, if there are any. They cover the inputs' cells, and have
// their steps or multiples of them, but may be shifted. The size is that of one cell, in the inputs' cells.
func (k ink) cellsOf(m measure.Measure, inputCells []lattice) (cells []lattice, size int, ok bool) {
	const leastAtoms, mostOverweight = 16, 4
	strides := make([]int, len(inputCells))
	for a, l := range inputCells {
		if strides[a] = strideAlong(m, a, l.step); strides[a] == 0 {
			return nil, 0, false
		}
	}
	// Atoms may be several steps apart by chance. Those of a coarser lattice are also heavier.
	typical := typicalMass(m)
	isCoarse := m.Len() >= leastAtoms && typical >= 0.75*float64(slices.Max(strides))*k.lightest
	size = 1
	for a, l := range inputCells {
		if !isCoarse {
			strides[a] = 1
		}
		cells, size = append(cells, covering(l.cells(), m.Coords[a], l.step*float64(strides[a]))), size*strides[a]
	}
	return cells, size, typical <= mostOverweight*float64(size)*k.heaviest
}

// width returns that of an atom's bell, in the inputs' cells. An atom that holds many cells' worth of mass, as
// in a sparse barycenter, covers as many, as long as it still reads as a dot on a side of so many cells.
func (k ink) width(mass, least float64, dim, side int) float64 {
	const snug, widest = 0.87, 0.07
	cells := mass * k.cells
	if cells <= least {
		return least
	}
	return max(least, min(snug*math.Pow(cells, 1/float64(dim)), widest*float64(side)))
}

// fineness returns the parts into which to divide each of so many cells along a side, to tell apart the
// atoms that lie between them.
func fineness(side int) int {
	const mostParts, enough = 6, 512
	return min(max(enough/side, 1), mostParts)
}
