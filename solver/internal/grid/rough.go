package grid

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/transport"
)

// roughPlan is plan for a solve that was stopped. It matches the stage's cells instead of the input's atoms, and deals
// each cell's moves to its atoms in turn, which takes a few passes over them.
func (l *layout) roughPlan(ctx context.Context, w *workspace, s stage, t *tree, i int, total int64) transport.Plan {
	in, lattice := &l.inputs[i], s.fields[i].lattice
	cells := make([]int32, in.Len())
	w.pool.Ranges(len(cells), rangeSize, func(from, to int) {
		for j := from; j < to; j++ {
			cells[j] = int32(lattice.nearest(l.place(in, j)))
		}
	})
	masses := make([]float64, lattice.cells())
	for j, mass := range in.Masses {
		masses[cells[j]] += mass
	}
	w.smoothTransform(s.potentials[i], s.support, lattice)
	list := passes(s.support, lattice)
	parcels := make([]parcel, 0, len(masses)+mostForks)
	for cell, mass := range masses {
		if mass > 0 {
			parcels = append(parcels, parcel{place: placeAt(w.trace(list, lattice.node(cell))), atom: int32(cell)})
		}
	}
	positive := slices.DeleteFunc(masses, func(mass float64) bool { return mass == 0 })
	weigh(parcels, total, positive)
	moves := slices.Concat(t.match(ctx, w, parcels)...)
	slices.SortStableFunc(moves, func(a, b move) int { return int(a.to - b.to) })

	// deal visits the plan's arcs. It runs twice: to count them, and to fill them in.
	deal := func(arc func(from int32, to int, mass float64)) {
		// next has each cell's first move that is not used up, and left each move's mass that no atom has yet.
		next := make([]int32, len(masses))
		left := make([]float64, len(moves))
		for at, m := range slices.Backward(moves) {
			next[m.to] = int32(at)
			left[at] = float64(m.mass) / float64(total)
		}
		for j, mass := range in.Masses {
			at := next[cells[j]]
			// A cell's last move takes what rounding leaves.
			for ; mass > left[at] && int(at)+1 < len(moves) && moves[at+1].to == cells[j]; at++ {
				if left[at] > 0 {
					arc(moves[at].from, j, left[at])
				}
				mass -= left[at]
			}
			arc(moves[at].from, j, mass)
			next[cells[j]] = at
			left[at] -= mass
		}
	}
	starts := make([]int32, len(t.leaves)+1)
	deal(func(from int32, _ int, _ float64) { starts[from+1]++ })
	plan := emptyPlan(starts)
	deal(func(from int32, to int, mass float64) {
		at := starts[from]
		plan.From[at], plan.To[at], plan.Mass[at] = int(from), to, mass
		starts[from]++
	})
	return plan
}
