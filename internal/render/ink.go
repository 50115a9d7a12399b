package render

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

// ink describes the masses of the inputs' pixels or voxels. By it, an atom that stands for one such cell is
// told from one that stands for many.
type ink struct {
	// cells is the number that a typical input would cover at its full strength.
	cells float64
	// heaviest is the greatest mass of any input's atom.
	heaviest float64
}

func inkOf(inputs []measure.Measure) ink {
	var k ink
	for _, m := range inputs {
		peak := floats.Max(m.Masses)
		k.cells += 1 / peak / float64(len(inputs))
		k.heaviest = max(k.heaviest, peak)
	}
	return k
}

// typicalMass returns the mean mass of the atom in which a grain of m lies.
func typicalMass(m measure.Measure) float64 { return floats.Dot(m.Masses, m.Masses) }

// isRaster reports whether m is an image or a volume with the given steps between its cells, whose lattice may be
// shifted against the inputs'. A few heavy atoms are none, wherever they lie.
func (k ink) isRaster(m measure.Measure, steps ...float64) bool {
	const mostOverweight = 4
	for axis, step := range steps {
		if !areWholeStepsApart(m, axis, step) {
			return false
		}
	}
	return typicalMass(m) <= mostOverweight*k.heaviest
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
