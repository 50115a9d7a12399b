package grid

import (
	"cmp"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/team"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// planOf sorts a match's moves from so many atoms into a plan, whose masses are shares of the total.
func planOf(crew *team.Team, parts [][]move, sources int, target measure.Measure, total int64) transport.Plan {
	starts := make([]int32, sources+1)
	crew.Each(len(parts), func(part int) {
		for _, m := range parts[part] {
			starts[m.from+1]++
		}
	})
	for from := range sources {
		starts[from+1] += starts[from]
	}
	arcs, unit := starts[sources], 1/float64(total)
	plan := transport.Plan{From: make([]int, arcs), To: make([]int, arcs), Mass: make([]float64, arcs)}
	crew.Each(len(parts), func(part int) {
		for moves := parts[part]; len(moves) > 0; {
			from := moves[0].from
			at, group := starts[from], moves[:starts[from+1]-starts[from]]
			slices.SortFunc(group, func(a, b move) int { return cmp.Compare(a.to, b.to) })
			for _, m := range group {
				plan.From[at], plan.To[at], plan.Mass[at] = int(from), int(m.to), float64(m.mass)*unit
				if m.mass == 1 {
					// An atom may be far lighter than the least parcel.
					plan.Mass[at] = min(unit, target.Masses[m.to])
				}
				at++
			}
			moves = moves[len(group):]
		}
	})
	return plan
}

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
