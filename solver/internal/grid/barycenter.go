package grid

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// picture returns the stage's density as a measure on its support, row by row.
func (l *layout) picture(s stage) measure.Measure {
	centre := l.centre(s.weights)
	atoms := 0
	for _, mass := range s.density {
		if mass > 0 {
			atoms++
		}
	}
	m := measure.Measure{Dim: l.dim, Coords: make([]float64, 0, l.dim*atoms), Masses: make([]float64, 0, atoms)}
	node := func(a, j int) float64 { return centre[a] + l.unit*s.support[a].node(j) }
	n := s.support[0].n
	for row := range s.support.rows() {
		p := point{0, node(1, row%s.support[1].n), node(2, row/s.support[1].n)}
		for j, mass := range s.density[row*n:][:n] {
			if mass > 0 {
				p[0] = node(0, j)
				m.Coords = append(m.Coords, p[:l.dim]...)
				m.Masses = append(m.Masses, float64(mass))
			}
		}
	}
	floats.Scale(1/floats.SumCompensated(m.Masses), m.Masses)
	areInputsPixels := l.images && s.level == 0
	if !areInputsPixels {
		for _, a := range s.support[:l.dim] {
			m.Cell = append(m.Cell, l.unit*a.step)
		}
	}
	return m
}

// image returns the barycenter whose atoms are the stage's cells. The only error is the context's.
func (l *layout) image(ctx context.Context, s stage, plan planner) (*model.Barycenter, error) {
	m := l.picture(s)
	centre := l.centre(s.weights)
	total := wholeMass(1)
	leaves := make([]parcel, m.Len())
	for j := range leaves {
		leaves[j].atom = int32(j)
		for a, x := range m.Point(j) {
			leaves[j].place[a] = float32((x - centre[a]) / l.unit)
		}
	}
	weigh(leaves, total, m.Masses)
	m.Masses = shares(leaves, total)
	plans, err := l.plans(ctx, s, leaves, total, plan)
	if err != nil {
		return nil, err
	}
	return l.priced(s, m, plans), nil
}

// cloud returns a barycenter with an atom for each of the largest input's, at the mean of all that is matched with it.
// The only error is the context's.
func (l *layout) cloud(ctx context.Context, s stage) (*model.Barycenter, error) {
	largest := slices.IndexFunc(l.inputs, func(in input) bool { return in.Len() == l.largest })
	leader := l.inputs[largest]
	total := wholeMass(l.largest)
	m := measure.Measure{Dim: l.dim, Coords: make([]float64, 0, len(leader.Coords))}
	leaves := make([]parcel, 0, l.largest)
	err := s.eachInput(ctx, 1, func(_ int, w *workspace) {
		for _, p := range l.parcelsOf(w, s, largest, total) {
			// A heavy atom meets many of the others' atoms, and must not gather them in one place. So it gets as many
			// copies as it has the mass of average atoms.
			averageAtoms := float64(p.mass) / float64(total) * float64(l.largest)
			for copies := max(1, int64(math.Round(averageAtoms))); copies > 0; copies-- {
				leaves = append(leaves, parcel{p.place, int32(len(leaves)), p.mass / copies})
				m.Coords = append(m.Coords, leader.Point(int(p.atom))...)
				p.mass -= p.mass / copies
			}
		}
	})
	if err != nil {
		return nil, err
	}
	m.Masses = shares(leaves, total)
	plans, err := l.plans(ctx, s, leaves, total, l.plan)
	if err != nil {
		return nil, err
	}
	l.moveToMeans(s, m, plans)
	m = mergeEqual(m, plans)
	return l.priced(s, m, plans), nil
}

// shares returns the parcels' masses as shares of the total.
func shares(parcels []parcel, total int64) []float64 {
	masses := make([]float64, len(parcels))
	for j, p := range parcels {
		masses[j] = float64(p.mass) / float64(total)
	}
	return masses
}

// planner matches a tree's leaves with an input.
type planner func(ctx context.Context, w *workspace, s stage, t *tree, input int, total int64) transport.Plan

// plans matches the leaves, which it reorders, with every input.
func (l *layout) plans(
	ctx context.Context, s stage, leaves []parcel, total int64, plan planner,
) ([]transport.Plan, error) {
	t := newTree(s.pool, l.dim, leaves)
	plans := make([]transport.Plan, len(l.inputs))
	err := s.eachInput(ctx, len(plans), func(i int, w *workspace) { plans[i] = plan(ctx, w, s, t, i, total) })
	return plans, err
}

// plan is the usual planner, which matches the input's own atoms.
func (l *layout) plan(ctx context.Context, w *workspace, s stage, t *tree, i int, total int64) transport.Plan {
	moves := t.match(ctx, w, l.parcelsOf(w, s, i, total))
	if ctx.Err() != nil {
		return transport.Plan{}
	}
	return planOf(w.pool, moves, len(t.leaves), l.inputs[i].Measure, total)
}

// moveToMeans puts each atom where its plans cost least. It sums offsets, so that equal points keep their bits.
func (l *layout) moveToMeans(s stage, m measure.Measure, plans []transport.Plan) {
	s.pool.Ranges(m.Len(), rangeSize, func(from, to int) {
		offsets := make([]float64, (to-from)*l.dim)
		for i, plan := range plans {
			for e := sort.SearchInts(plan.From, from); e < len(plan.From) && plan.From[e] < to; e++ {
				atom := plan.From[e]
				share := s.weights[i] * plan.Mass[e] / m.Masses[atom]
				for a, x := range l.inputs[i].Point(plan.To[e]) {
					offsets[(atom-from)*l.dim+a] += share * (x - m.Coords[atom*l.dim+a])
				}
			}
		}
		floats.Add(m.Coords[from*l.dim:to*l.dim], offsets)
	})
}

// mergeEqual joins atoms that lie in one place, and changes the plans to suit.
func mergeEqual(m measure.Measure, plans []transport.Plan) measure.Measure {
	set := pointset.New(make([]float64, m.Dim))
	merged := make([]int32, m.Len())
	for j := range merged {
		merged[j] = int32(set.Add(m.Point(j)))
	}
	if set.Len() == m.Len() {
		return m
	}
	sums := make([]network.Sum, set.Len())
	for j, mass := range m.Masses {
		sums[merged[j]].Add(mass)
	}
	for i, plan := range plans {
		plans[i] = renumbered(plan, merged, set.Len())
	}
	m.Coords, m.Masses = set.Coords, m.Masses[:set.Len()]
	for j := range sums {
		m.Masses[j] = sums[j].Value()
	}
	return m
}

// priced returns the barycenter with the costs of its plans.
func (l *layout) priced(s stage, m measure.Measure, plans []transport.Plan) *model.Barycenter {
	costs := make([]float64, len(plans))
	s.pool.Each(len(plans), func(i int) { costs[i] = costOf(plans[i], m, l.inputs[i].Measure) })
	return model.FromPlans(m, s.weights, plans, costs, true)
}
