package descent

import (
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/measure"
)

// Only a cost that is a sum over axes has a quick step. Under any other cost the portions are dealt as under W2, and
// the true cost then places the atoms and prices the plans.

// actual is the problem that was asked.
type actual struct {
	cost   *ground.Cost
	inputs []measure.Measure
}

// proxy returns the cost and the inputs to deal by. Points on the globe become points in space, and a table's bins
// become points on a line, in the order of its layout.
func (a actual) proxy() (*ground.Cost, []measure.Measure) {
	if a.cost.Separable {
		return a.cost, a.inputs
	}
	inputs := make([]measure.Measure, len(a.inputs))
	for i, m := range a.inputs {
		inputs[i] = m
		switch {
		case a.cost.Spherical:
			inputs[i].Dim = 3
			inputs[i].Coords = ground.Embed(m.Coords, ground.EarthRadius)
		case a.cost.Table != nil:
			inputs[i].Coords = make([]float64, m.Len())
			for j, bin := range m.Coords {
				inputs[i].Coords[j] = float64(a.cost.Table.Layout().Place[int(bin)])
			}
		}
	}
	return ground.W2, inputs
}

// inTruth returns a view of the descent that places and prices atoms by the actual problem.
func (d *Descent) inTruth() *Descent {
	if d.cost == d.actual.cost {
		return d
	}
	view := *d
	view.cost, view.inputs = d.actual.cost, d.actual.inputs
	view.dim = view.inputs[0].Dim
	return &view
}
