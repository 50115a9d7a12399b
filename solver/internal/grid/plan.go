package grid

import (
	"cmp"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// planOf sorts a match's moves from so many atoms into a plan, whose masses are shares of the total.
func planOf(pool *workpool.Pool, parts [][]move, sources int, target measure.Measure, total int64) transport.Plan {
	starts := make([]int32, sources+1)
	pool.Each(len(parts), func(part int) {
		parts[part] = tidy(parts[part])
		for _, m := range parts[part] {
			starts[m.from+1]++
		}
	})
	plan := emptyPlan(starts)
	unit := 1 / float64(total)
	pool.Each(len(parts), func(part int) {
		for _, m := range parts[part] {
			at := starts[m.from]
			starts[m.from]++
			plan.From[at], plan.To[at], plan.Mass[at] = int(m.from), int(m.to), float64(m.mass)*unit
			if m.mass == 1 {
				// An atom may be far lighter than the least parcel.
				plan.Mass[at] = min(unit, target.Masses[m.to])
			}
		}
	})
	return plan
}

// tidy sorts each leaf's moves, and joins those that go to parts of one atom.
func tidy(moves []move) []move {
	kept := moves[:0]
	for len(moves) > 0 {
		count := 1
		for count < len(moves) && moves[count].from == moves[0].from {
			count++
		}
		slices.SortFunc(moves[:count], func(a, b move) int { return cmp.Compare(a.to, b.to) })
		for at, m := range moves[:count] {
			if at > 0 && m.to == kept[len(kept)-1].to {
				kept[len(kept)-1].mass += m.mass
			} else {
				kept = append(kept, m)
			}
		}
		moves = moves[count:]
	}
	return kept
}

// renumbered returns the plan whose sources have new numbers below count. Several may have the same.
func renumbered(plan transport.Plan, numbers []int32, count int) transport.Plan {
	arcs := make([]network.Arc, len(plan.Mass))
	for e, mass := range plan.Mass {
		arcs[e] = network.Arc{From: numbers[plan.From[e]], To: int32(plan.To[e]), Mass: mass}
	}
	plan.From, plan.To, plan.Mass = network.Columns(network.MergeArcs(arcs, count))
	return plan
}

// emptyPlan turns counts of arcs, which follow a 0, into their starts, and returns room for them all.
func emptyPlan(starts []int32) transport.Plan {
	for at := range starts[1:] {
		starts[at+1] += starts[at]
	}
	arcs := starts[len(starts)-1]
	return transport.Plan{From: make([]int, arcs), To: make([]int, arcs), Mass: make([]float64, arcs)}
}

// costOf returns a plan's cost under W2. It adds short blocks plainly, and their sums with compensation.
func costOf(plan transport.Plan, source, target measure.Measure) float64 {
	const block = 16
	var total network.Sum
	dim := source.Dim
	for first := 0; first < len(plan.Mass); first += block {
		var part float64
		for e := first; e < min(first+block, len(plan.Mass)); e++ {
			from, to := source.Coords[plan.From[e]*dim:][:dim], target.Coords[plan.To[e]*dim:][:dim]
			var cost float64
			for a, x := range from {
				cost += (x - to[a]) * (x - to[a])
			}
			part += plan.Mass[e] * cost
		}
		total.Add(part)
	}
	return total.Value()
}

// identity returns the plan from a measure to itself.
func identity(m measure.Measure) transport.Plan {
	atoms := make([]int, m.Len())
	for j := range atoms {
		atoms[j] = j
	}
	return transport.Plan{From: atoms, To: slices.Clone(atoms), Mass: slices.Clone(m.Masses)}
}
