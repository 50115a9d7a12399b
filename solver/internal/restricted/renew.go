package restricted

import (
	"slices"

	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/pointset"
)

// Potentials returns the iterate's potential of every atom. The next epoch changes them.
func (lp *LP) Potentials() []float64 { return lp.potentials }

// Candidates returns the candidates.
func (lp *LP) Candidates() *nearest.Cloud { return lp.candidates }

// Tightest follows Advance. It returns, atom after atom, the candidate that constrains its potential most.
func (lp *LP) Tightest() []float64 {
	points := make([]float64, 0, lp.Atoms()*lp.Dim)
	for _, picks := range lp.prices.Tightest {
		points = append(points, lp.candidates.Point(int(picks[0]))...)
	}
	return points
}

// Renew follows Advance. The candidates become the columns, the others that are nearly tight, and the given
// points. The iterate stays as it is, and Bound starts again.
func (lp *LP) Renew(points []float64) {
	kept := pointset.New(pointset.Tolerance(lp.Measures(), len(lp.Inputs)))
	// The first points are the columns', and columnAt has the column of each.
	columnAt := make([]int, 0, len(lp.columns))
	for c := range lp.columns {
		at := kept.Add(lp.candidates.Point(int(lp.columns[c].candidate)))
		if at == len(columnAt) {
			columnAt = append(columnAt, c)
		}
	}
	for w, reduced := range lp.prices.Reduced {
		if reduced < lp.margin {
			kept.Add(lp.candidates.Point(w))
		}
	}
	kept.AddAll(points)
	var origin []int32
	lp.candidates, origin = nearest.NewSortedCloud(lp.Pool, lp.Dim, kept.Coords)
	old := slices.Clone(lp.columns)
	lp.columns = lp.columns[:0]
	for w, at := range origin {
		if int(at) < len(columnAt) {
			col := old[columnAt[at]]
			col.candidate = int32(w)
			lp.columns = append(lp.columns, col)
		}
	}
	lp.Bound = 0
	lp.priced = false
}
