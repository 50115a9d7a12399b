package descent

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
)

// Result is a barycenter with feasible plans, which are not proven optimal.
type Result struct {
	measure.Measure
	// Transports go to each input. They have sorted arcs and a cost, but no bound and no potentials.
	Transports []network.Solution
	Objective  float64
}

const slotsAtOnce = 256

// Result puts an atom at the centre of each slot's portions. It takes time linear in the size of the plans.
func (d *Descent) Result() Result {
	plans := make([][]network.Arc, len(d.inputs))
	d.pool.Each(len(plans), func(i int) {
		p := &d.portions[i]
		plans[i] = make([]network.Arc, 0, d.slots+len(p.pieces)+1-len(p.ends))
		for slot := range d.slots {
			plans[i] = p.appendArcs(plans[i], slot, d.perSlot)
		}
	})
	masses := slices.Repeat([]float64{1 / float64(d.slots)}, d.slots)
	return d.inTruth().centred(masses, plans)
}

// centred puts each atom at the centre of all that it sends mass to, and merges those that meet. It uses up the plans,
// which are sorted by source.
func (d *Descent) centred(masses []float64, plans [][]network.Arc) Result {
	centres := make([]float64, len(masses)*d.dim)
	d.pool.Ranges(len(masses), slotsAtOnce, func(from, to int) { d.findAtoms(centres, plans, from, to) })
	r := Result{Measure: measure.Measure{Dim: d.dim}, Transports: make([]network.Solution, len(plans))}
	points := pointset.New(make([]float64, d.dim))
	atoms := make([]int32, len(masses))
	var sums []network.Sum
	for j, mass := range masses {
		atoms[j] = int32(points.Add(centres[j*d.dim:][:d.dim]))
		if int(atoms[j]) == len(sums) {
			sums = append(sums, network.Sum{})
		}
		sums[atoms[j]].Add(mass)
	}
	r.Coords = points.Coords
	r.Masses = make([]float64, len(sums))
	for j := range sums {
		r.Masses[j] = sums[j].Value()
	}
	d.pool.Each(len(plans), func(i int) {
		var cost network.Sum
		for at := range plans[i] {
			a := &plans[i][at]
			a.From = atoms[a.From]
			cost.Add(a.Mass * d.cost.Between(r.Point(int(a.From)), d.inputs[i].Point(int(a.To))))
		}
		r.Transports[i] = network.Solution{Arcs: network.MergeArcs(plans[i], r.Len()), Cost: cost.Value()}
		plans[i] = nil
	})
	for i, weight := range d.weights {
		r.Objective += weight * r.Transports[i].Cost
	}
	return r
}

// findAtoms sets the centres of a range of sources.
func (d *Descent) findAtoms(centres []float64, plans [][]network.Arc, from, to int) {
	rest := make([][]network.Arc, len(plans))
	for i, plan := range plans {
		first, _ := slices.BinarySearchFunc(plan, from, func(a network.Arc, from int) int { return int(a.From) - from })
		rest[i] = plan[first:]
	}
	var points [][]float64
	var weights []float64
	var pieces []piece
	centrer := ground.Centrer{Cost: d.cost}
	for source := from; source < to; source++ {
		points, weights = points[:0], weights[:0]
		for i, weight := range d.weights {
			for len(rest[i]) > 0 && int(rest[i][0].From) == source {
				arc := rest[i][0]
				rest[i] = rest[i][1:]
				points = append(points, d.inputs[i].Point(int(arc.To)))
				weights = append(weights, weight*arc.Mass)
			}
		}
		floats.Scale(1/floats.Sum(weights), weights)
		centre := centres[source*d.dim:][:d.dim]
		switch {
		case d.cost.Quadratic:
			mean(centre, points, weights)
		case d.cost.OnCoordinates:
			pieces = resize(pieces, len(points))
			median(centre, points, weights, pieces)
		default:
			centrer.Centre(centre, points, weights)
		}
	}
}

// mean adds up offsets from the heaviest point, which keeps the mean of equal points exact. The centre starts as 0.
func mean(centre []float64, points [][]float64, weights []float64) {
	anchor := points[floats.MaxIdx(weights)]
	for at, point := range points {
		for axis, x := range point {
			centre[axis] += weights[at] * (x - anchor[axis])
		}
	}
	floats.Add(centre, anchor)
}

// median selects, and does not sort, as a slot may hold thousands of points.
func median(centre []float64, points [][]float64, weights []float64, pieces []piece) {
	const unitsInAll = 1 << 60
	for axis := range centre {
		for at, point := range points {
			pieces[at] = piece{units: int64(weights[at] * unitsInAll), key: point[axis]}
		}
		at, _ := selectLowest(pieces, unitsInAll/2, true)
		centre[axis] = pieces[at].key
	}
}
