package free

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// Slide does under a table what splitting and recentring do in space. Each atom offers its mass to the few bins that
// would serve it best. A bin takes the tuples that cost less there, from those that gain most. The plans are sorted by
// source.
func Slide(in *model.Instance, d model.Draft) model.Draft {
	table := in.Cost.Table
	parts := make([][][]network.Arc, (d.Len()+atomsAtOnce-1)/atomsAtOnce)
	in.Pool.Ranges(d.Len(), atomsAtOnce, func(from, to int) {
		s := slider{Instance: in, costs: make([]float64, table.Bins)}
		s.plans = make([][]network.Arc, len(d.Plans))
		s.rest = make([][]network.Arc, len(d.Plans))
		model.Rows(d.Plans, from, to, func(source int32, rows [][]network.Arc) { s.slide(int(d.Coords[source]), rows) })
		parts[from/atomsAtOnce] = s.plans
	})
	out := model.Draft{Measure: measure.Measure{Dim: 1}, Potentials: d.Potentials}
	out.Plans = make([][]network.Arc, len(d.Plans))
	// Each bin has its mass, and its index among the atoms of out.
	masses, atoms := make([]float64, table.Bins), make([]int32, table.Bins)
	for _, part := range parts {
		for i, plan := range part {
			for _, a := range plan {
				masses[a.From] += in.Weights[i] * a.Mass
			}
		}
	}
	for bin, mass := range masses {
		atoms[bin] = int32(out.Len())
		if mass > 0 {
			out.Coords = append(out.Coords, float64(bin))
			out.Masses = append(out.Masses, mass)
		}
	}
	in.Pool.Each(len(out.Plans), func(i int) {
		var plan []network.Arc
		for _, part := range parts {
			for _, a := range part[i] {
				if masses[a.From] > 0 {
					plan = append(plan, network.Arc{From: atoms[a.From], To: a.To, Mass: a.Mass})
				}
			}
		}
		out.Plans[i] = network.MergeArcs(plan, out.Len())
	})
	return out
}

// slider collects plans whose sources are bins.
type slider struct {
	*model.Instance
	plans [][]network.Arc
	// rest has the arcs of the atom in hand that no other bin has taken, and costs what each bin would cost it.
	rest  [][]network.Arc
	costs []float64
}

func (s *slider) slide(own int, rows [][]network.Arc) {
	const offers = 6
	layout := s.Cost.Table.Layout()
	clear(s.costs)
	for i, row := range rows {
		for _, a := range row {
			toBin := layout.Backward.Row(int(s.Inputs[i].Coords[a.To]))
			floats.AddScaled(s.costs, s.Weights[i]*a.Mass, toBin[:len(s.costs)])
		}
	}
	copy(s.rest, rows)
	for range min(offers, len(s.costs)) {
		place := floats.MinIdx(s.costs)
		s.costs[place] = model.Absent
		if int32(place) != layout.Place[own] {
			s.offer(own, slices.Index(layout.Place, int32(place)))
		}
	}
	for i, row := range s.rest {
		for _, a := range row {
			s.plans[i] = append(s.plans[i], network.Arc{From: int32(own), To: a.To, Mass: a.Mass})
		}
	}
}

// offer moves what it pays to move, of the rest of an atom, to another bin.
func (s *slider) offer(own, bin int) {
	table := s.Cost.Table
	here, there := table.Entries[own*table.Bins:], table.Entries[bin*table.Bins:]
	rise := func(i int, a network.Arc) float64 {
		return there[int(s.Inputs[i].Coords[a.To])] - here[int(s.Inputs[i].Coords[a.To])]
	}
	for i, row := range s.rest {
		if len(row) > 1 {
			slices.SortFunc(row, func(a, b network.Arc) int { return cmp.Compare(rise(i, a), rise(i, b)) })
		}
	}
	for {
		mass, change := 1.0, 0.0
		for i, row := range s.rest {
			if len(row) == 0 {
				return
			}
			mass = min(mass, row[0].Mass)
			change += s.Weights[i] * rise(i, row[0])
		}
		if change >= 0 {
			return
		}
		for i, row := range s.rest {
			plan := s.plans[i]
			if last := len(plan) - 1; last >= 0 && plan[last].From == int32(bin) && plan[last].To == row[0].To {
				plan[last].Mass += mass
			} else {
				s.plans[i] = append(plan, network.Arc{From: int32(bin), To: row[0].To, Mass: mass})
			}
			row[0].Mass -= mass
			if row[0].Mass <= model.RoundingResidue*mass {
				s.rest[i] = row[1:]
			}
		}
	}
}
