// Package parts takes a problem apart where its atoms lie in groups that are far from each other, and every input has
// the same mass in each. No optimal plan then leads from one group to another, so each is a problem of its own, at its
// own scale. In the whole, the costs between groups would swamp the digits of those within them.
//
// docs/bounds.md has the proof. It needs a cost that is a distance or its square, and so not a table.
package parts

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

const (
	// mostParts limits the search, which takes a pass over all atoms for each.
	mostParts = 256
	// farApart is the least distance between the groups' centres, in radii. The proof needs 14.
	farApart = 100
	// sameMass is the share of itself by which rounding may part two inputs' masses in a group.
	sameMass = 0x1p-48
)

// Part is the problem within one group.
type Part struct {
	// Measures have the inputs' atoms in the group, less origin. Their masses sum to 1.
	Measures []measure.Measure
	origin   []float64
	// mass is the group's share of every input, and atoms has the inputs' indices of the measures' atoms.
	mass  float64
	atoms [][]int32
}

// Split is a problem in parts.
type Split struct {
	Parts  []Part
	cost   *ground.Cost
	inputs []measure.Measure
	// reach is the greatest cost from an atom to its group's centre.
	reach float64
}

// Find returns the finest split of the inputs, or nil if they have none or the context ends. It is a farthest-first
// traversal: the next centre is the atom that is farthest from all so far. Any two centres are then at least as far
// apart as the last was from the others.
func Find(ctx context.Context, cost *ground.Cost, inputs []measure.Measure) (finest *Split) {
	var points [][]float64
	most := mostParts
	for _, m := range inputs {
		points = append(points, m.Points()...)
		most = min(most, m.Len())
	}
	ratio := float64(farApart)
	if !cost.Metric {
		ratio *= ratio
	}
	var centres [][]float64
	// Each point has its group, and its cost to that group's centre.
	groups := make([]int, len(points))
	toCentre := slices.Repeat([]float64{math.Inf(1)}, len(points))
	farthest := 0
	for len(centres) < most && toCentre[farthest] > 0 {
		if ctx.Err() != nil {
			return nil
		}
		centre, apart := points[farthest], toCentre[farthest]
		for at, point := range points {
			between := cost.Between(centre, point)
			if between < toCentre[at] {
				groups[at], toCentre[at] = len(centres), between
			}
		}
		centres = append(centres, centre)
		farthest = floats.MaxIdx(toCentre)
		if len(centres) == 1 || apart <= ratio*toCentre[farthest] {
			continue
		}
		split := &Split{cost: cost, inputs: inputs, reach: toCentre[farthest]}
		if balanced := split.fill(centres, groups); !balanced {
			break // Masses that differ in some groups differ in finer ones too.
		}
		finest = split
	}
	return finest
}

// fill makes the parts from each atom's group. It reports false if the inputs' masses in a group differ.
func (s *Split) fill(centres [][]float64, groups []int) bool {
	s.Parts = make([]Part, len(centres))
	for at, centre := range centres {
		s.Parts[at] = Part{origin: s.originNear(centre), atoms: make([][]int32, len(s.inputs))}
	}
	for i, input := range s.inputs {
		for j, group := range groups[:input.Len()] {
			s.Parts[group].atoms[i] = append(s.Parts[group].atoms[i], int32(j))
		}
		groups = groups[input.Len():]
		total := floats.SumCompensated(input.Masses)
		for at := range s.Parts {
			part := &s.Parts[at]
			mass := part.take(input, part.atoms[i]) / total
			if i == 0 {
				part.mass = mass
			}
			if mass == 0 || math.Abs(mass-part.mass) > sameMass*mass {
				return false
			}
		}
	}
	return true
}

// originNear returns a group's centre on the axes where subtracting it is exact (Sterbenz's lemma), or else 0.
func (s *Split) originNear(centre []float64) []float64 {
	origin := make([]float64, len(centre))
	radius := s.reach
	if !s.cost.Metric {
		radius = math.Sqrt(s.reach)
	}
	for axis, x := range centre {
		if !s.cost.Spherical && math.Abs(x) > 4*radius {
			origin[axis] = x
		}
	}
	return origin
}

// take adds the measure of some of an input's atoms, and returns their mass.
func (p *Part) take(input measure.Measure, atoms []int32) float64 {
	m := measure.Measure{Dim: input.Dim}
	for _, j := range atoms {
		m.Coords = append(m.Coords, input.Point(int(j))...)
		m.Masses = append(m.Masses, input.Masses[j])
		floats.Sub(m.Point(m.Len()-1), p.origin)
	}
	mass := floats.SumCompensated(m.Masses)
	model.Normalise(m.Masses)
	p.Measures = append(p.Measures, m)
	return mass
}

// Join returns the barycenter and the bound of the whole, from those of each part.
func (s *Split) Join(weights []float64, outcomes []model.Outcome) model.Outcome {
	m := measure.Measure{Dim: s.inputs[0].Dim}
	plans := make([][]network.Arc, len(s.inputs))
	var bound network.Sum
	var approximate bool
	for at, part := range s.Parts {
		b := outcomes[at].Best
		first := int32(m.Len())
		for j, mass := range b.Masses {
			m.Coords = append(m.Coords, b.Point(j)...)
			m.Masses = append(m.Masses, part.mass*mass)
			floats.Add(m.Point(m.Len()-1), part.origin)
		}
		for i, atoms := range part.atoms {
			for _, a := range b.Arcs(i) {
				inWhole := network.Arc{From: first + a.From, To: atoms[a.To], Mass: part.mass * a.Mass}
				plans[i] = append(plans[i], inWhole)
			}
		}
		bound.Add(part.mass * outcomes[at].Bound)
		approximate = approximate || b.Approximate
	}
	transports := make([]network.Solution, len(plans))
	for i, plan := range plans {
		transports[i] = model.Priced(s.cost, m, s.inputs[i], plan)
	}
	// Twice the mass that rounding has misplaced finds new partners, at up to nine times the reach.
	const misplaced = 4 * sameMass
	proven := max(0, bound.Value()*(1-misplaced)-18*misplaced*s.reach)
	return model.Outcome{Best: model.NewBarycenter(m, weights, transports, approximate), Bound: proven}
}
