package render

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

// ink describes the masses of the inputs' pixels or voxels. It is the yardstick that tells an atom which stands for
// one such cell from one which stands for many.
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

// typicalMass returns the mean of m's masses, in which each counts by its own mass.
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

// width returns the width of an atom's bell in the inputs' cells, which is no less than least. An atom that holds
// many cells' worth of mass, as in a sparse barycenter, covers as many. But it must still read as a dot in a picture
// whose side has so many cells.
func (k ink) width(mass, least float64, dim, side int) float64 {
	const snug = 0.87   // A bell's width, as a share of the side of the square or cube that it stands for.
	const widest = 0.07 // As a share of the picture's side.
	cells := mass * k.cells
	if cells <= least {
		return least
	}
	cubeSide := math.Pow(cells, 1/float64(dim))
	return max(least, min(snug*cubeSide, widest*float64(side)))
}

// fineness returns the parts into which to divide each of so many cells along a side, to tell apart the
// atoms that lie between them.
func fineness(side int) int {
	const mostParts, enough = 6, 512
	return min(max(enough/side, 1), mostParts)
}
