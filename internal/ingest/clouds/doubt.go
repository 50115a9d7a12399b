package clouds

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// MostUsualAxes is the most columns that an array of points is taken to have.
const MostUsualAxes = 16

// EnoughToTell is how many rows it takes to show a pattern that is no accident.
const EnoughToTell = 5

// IsAmount reports whether a number could be a mass.
func IsAmount(x float64) bool { return x >= 0 }

// SumsToOne reports whether values could be probabilities that were rounded to a few digits.
func SumsToOne(values []float64) bool {
	return len(values) > 1 && !slices.ContainsFunc(values, isNegative) && math.Abs(floats.Sum(values)-1) < 1e-4
}

// ListsHistograms reports whether the first coordinate only rises or only falls, and the others are amounts: what
// is negative in them is a small part, as noise about a baseline is.
func (c Cloud) ListsHistograms() bool {
	const mostNoise = 0.1
	if c.Dim < 2 || c.Masses != nil || c.Len() < 2 {
		return false
	}
	rises := c.Coords[c.Dim] > c.Coords[0]
	for at := c.Dim; at < len(c.Coords); at += c.Dim {
		if step := c.Coords[at] - c.Coords[at-c.Dim]; step == 0 || step > 0 != rises {
			return false
		}
	}
	for axis := 1; axis < c.Dim; axis++ {
		var t Tally
		t.Clip(c.Column(axis))
		if t.below >= mostNoise*t.above {
			return false
		}
	}
	return true
}

// EndsInColors reports whether the points look like a scan's: x, y and z, then colours of a byte each, or normals.
func (c Cloud) EndsInColors() bool {
	isWhole := func(x float64) bool { return !HasFraction(x) }
	isByte := func(x float64) bool { return 0 <= x && x <= 255 && isWhole(x) }
	if !slices.Contains([]int{6, 7, 9}, c.Dim) || c.Holds(0, 3, isWhole) {
		return false
	}
	for point := range slices.Chunk(c.Coords, c.Dim) {
		last := point[c.Dim-3:]
		isNoNormal := math.Abs(floats.Dot(last, last)-1) > 1e-2
		if isNoNormal {
			return c.Holds(c.Dim-3, c.Dim, isByte)
		}
	}
	return true
}

// DoubtNumbers warns of a cloud whose columns have no telling names, and reports whether it did. Mass is the remedy
// that takes the second of two columns for masses.
func DoubtNumbers(r *session.Session, file string, c Cloud, mass model.Remedy) bool {
	switch {
	case c.Masses != nil || model.IsSet(r.Options.ArrayLayout):
		return false
	case c.Dim == 1 && SumsToOne(c.Coords):
		r.WarnOf(file, "The numbers in %s sum to 1, and were read as points on a line. "+
			"If they are masses on the bins 0, 1, …, set array_layout to histogram.").
			Offer("Read as a histogram", "array_layout", string(model.LayoutHistogram))
	case c.Len() >= EnoughToTell && c.ListsHistograms():
		DoubtHistograms(r, file, c, mass)
	case c.Dim >= EnoughToTell && SumsToOne(c.Coords[:c.Dim]) && SumsToOne(c.Coords[len(c.Coords)-c.Dim:]):
		r.WarnOf(file, "The rows of %s sum to 1, and were read as points. "+
			"If each is a histogram, set array_layout to histogram.").
			Offer("A histogram to a row", "array_layout", string(model.LayoutHistogram))
	default:
		return false
	}
	return true
}

// DoubtHistograms warns of points for which ListsHistograms holds. Mass is as for DoubtNumbers.
func DoubtHistograms(r *session.Session, file string, c Cloud, mass model.Remedy) {
	if c.Dim == 2 && c.Holds(1, 2, IsAmount) {
		r.WarnOf(file, "The two columns of %s were read as points in a plane, but the first is in order, "+
			"as in a histogram or a spectrum. If the second holds masses, set %s to %s.",
			mass.Option, mass.Value).Offer("Read as a histogram", mass.Option, mass.Value)
		return
	}
	r.WarnOf(file, "The rows of %s were read as points, but the first column is in order. "+
		"If each other one holds a histogram or a spectrum, set array_layout to histogram-columns.").
		Offer("A histogram to a column", "array_layout", string(model.LayoutHistogramColumns))
}

// HasFraction reports whether a number is not whole.
func HasFraction(x float64) bool { return x != math.Trunc(x) }

func isNegative(x float64) bool { return x < 0 }
