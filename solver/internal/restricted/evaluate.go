package restricted

import (
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// Draft returns the iterate's barycenter, which is empty if no column has mass yet. It leaves out as negligible the
// columns on whose mass the inputs disagree by far more than that mass.
func (lp *LP) Draft() model.Draft {
	const negligible = 0.01
	d := lp.draft(func(col *column) bool { return col.mass > negligible*lp.disagreement(col) })
	for i := range lp.Inputs {
		d.Potentials = append(d.Potentials, lp.Of(i, lp.potentials))
	}
	return d
}

func (lp *LP) draft(keep func(*column) bool) model.Draft {
	d := model.Draft{Measure: measure.Measure{Dim: lp.Dim}, Plans: make([][]network.Arc, len(lp.Inputs))}
	keeps := make([]bool, len(lp.columns))
	lp.Pool.Ranges(len(keeps), 1024, func(from, to int) {
		for c := from; c < to; c++ {
			keeps[c] = keep(&lp.columns[c])
		}
	})
	var kept []*column
	for c := range lp.columns {
		if keeps[c] {
			col := &lp.columns[c]
			kept = append(kept, col)
			d.Coords = append(d.Coords, lp.candidates.Point(int(col.candidate))...)
			d.Masses = append(d.Masses, col.mass)
		}
	}
	lp.Pool.Each(len(d.Plans), func(i int) {
		arcs := 0
		for _, col := range kept {
			arcs += len(col.row(i))
		}
		plan := make([]network.Arc, 0, arcs)
		for from, col := range kept {
			for _, a := range col.row(i) {
				plan = append(plan, network.Arc{From: int32(from), To: a.atom - lp.First[i], Mass: a.mass})
			}
		}
		d.Plans[i] = plan
	})
	return d
}

// row returns the column's arcs into input i.
func (col *column) row(i int) []arc {
	if i == 0 {
		return col.arcs[:col.rows[0].end]
	}
	return col.arcs[col.rows[i-1].end:col.rows[i].end]
}

// disagreement returns the weighted mean distance of the rows' masses from the column's.
func (lp *LP) disagreement(col *column) (mean float64) {
	for i, weight := range lp.Weights {
		difference := -col.mass
		for _, a := range col.row(i) {
			difference += a.mass
		}
		mean += weight * max(difference, -difference)
	}
	return mean
}
