package restricted

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// coldStart takes the potentials of a pure translation of each input, and guesses the scale of the duals.
func (lp *LP) coldStart() {
	lp.potentials = make([]float64, lp.Atoms())
	means := make([][]float64, len(lp.Inputs))
	centre := make([]float64, lp.Dim)
	for i, input := range lp.Inputs {
		if lp.Cost.Spherical || lp.Cost.Table != nil {
			means[i] = lp.Cost.Middle(input.Coords, input.Masses)
		} else {
			means[i] = input.Measure().Mean()
		}
		floats.AddScaled(centre, lp.Weights[i], means[i])
	}
	if lp.Cost.Spherical {
		centre = lp.Cost.Middle(slices.Concat(means...), lp.Weights)
	}
	var spread float64
	for i, input := range lp.Inputs {
		potentials := lp.Of(i, lp.potentials)
		for j, mass := range input.Masses {
			toMean := lp.Cost.Between(means[i], input.Point(j))
			spread += lp.Weights[i] * mass * toMean
			if lp.Cost.Spherical {
				potentials[j] = lp.Cost.Between(centre, input.Point(j)) - toMean - lp.Cost.Between(centre, means[i])
			}
			if lp.Cost.Quadratic {
				for axis, x := range input.Point(j) {
					potentials[j] += 2 * (means[i][axis] - centre[axis]) * (x - means[i][axis])
				}
			}
		}
	}
	const leastSpread = 1e-250
	if !(spread > leastSpread) {
		spread = 1
	}
	lp.margin = spread * coldMargin
	lp.omega = spread * lp.meanAtoms * coldOmega
}

// Start is a guess at the solution, from a related problem over the same inputs.
type Start struct {
	model.Draft
	// Duals has the potential of every atom.
	Duals         []float64
	omega, margin float64
}

// State returns the iterate as the start for another LP, or nil if it has no mass yet.
func (lp *LP) State() *Start {
	draft := lp.draft(func(col *column) bool { return col.mass > 0 })
	if draft.Len() == 0 {
		return nil
	}
	return &Start{
		Draft:  draft,
		Duals:  slices.Clone(lp.potentials),
		omega:  lp.omega * warmOmega,
		margin: warmMargin * max(lp.cost, lp.margin),
	}
}

// StartAt returns the start at a barycenter with feasible plans, and at duals that are nearly optimal.
func (lp *LP) StartAt(draft model.Draft, duals []float64) *Start {
	return &Start{Draft: draft, Duals: duals, omega: lp.omega * feasibleOmega, margin: lp.margin * feasibleMargin}
}

// warmStart moves each of the start's points, with its arcs, to the nearest candidate.
func (lp *LP) warmStart(ctx context.Context, start *Start) error {
	lp.potentials = slices.Clone(start.Duals)
	points := nearest.NewCloud(lp.Pool, lp.Dim, start.Coords)
	nearness := lp.Cost
	if nearness.Table != nil {
		nearness = ground.W1 // A bin need not be the cheapest to itself.
	}
	snap, err := nearest.Closest(ctx, lp.Pool, nearness, points, lp.candidates)
	if err != nil {
		return err
	}
	members := make([]int32, points.Len())
	for at, picks := range snap.Picks {
		members[at] = picks[0]
	}
	slices.Sort(members)
	members = slices.Compact(members)
	columnOf := make([]int32, points.Len())
	for at, picks := range snap.Picks {
		c, _ := slices.BinarySearch(members, picks[0])
		columnOf[at] = int32(c)
	}
	plans := make([][]network.Arc, len(start.Plans))
	lp.Pool.Each(len(plans), func(i int) {
		for _, a := range start.Plans[i] {
			if a.Mass > 0 {
				plans[i] = append(plans[i], network.Arc{From: columnOf[a.From], To: a.To, Mass: a.Mass})
			}
		}
		plans[i] = network.MergeArcs(plans[i], len(members))
	})
	lp.adopt(members, plans)
	return nil
}

// adopt makes a column for each member, from plans that are sorted. Pricing will give the rows their duals.
func (lp *LP) adopt(members []int32, plans [][]network.Arc) {
	k, count := len(lp.Inputs), 0
	for _, plan := range plans {
		count += len(plan)
	}
	rows := make([]row, k*len(members))
	arcs := make([]arc, 0, count)
	for c, candidate := range members {
		col := column{candidate: candidate, rows: rows[c*k:][:k], adopted: true}
		first := len(arcs)
		for i, plan := range plans {
			for len(plan) > 0 && plan[0].From == int32(c) {
				a := plan[0]
				plan = plan[1:]
				cost := lp.Cost.Between(lp.candidates.Point(int(candidate)), lp.Inputs[i].Point(int(a.To)))
				arcs = append(arcs, arc{atom: lp.First[i] + a.To, mass: a.Mass, cost: cost})
				col.mass += lp.Weights[i] * a.Mass
			}
			plans[i] = plan
			col.rows[i].end = int32(len(arcs) - first)
		}
		col.arcs = arcs[first:]
		lp.columns = append(lp.columns, col)
	}
}

// coarseStart solves the problem roughly with groups of atoms for atoms, and a sample of the candidates. The
// first-order method is slowest at the smooth part of the duals, which the coarse problem gets right.
func (lp *LP) coarseStart(ctx context.Context) (*Start, error) {
	// Inputs and candidates are left as they are where coarsening would leave fewer than these.
	const fewAtoms, fewCandidates = 4, 32
	inputs := make([]network.Side, len(lp.Inputs))
	sizes := make([]int, len(lp.Inputs))
	lp.Pool.Each(len(inputs), func(i int) {
		sizes[i] = 1
		if lp.Inputs[i].Len() > fewAtoms*groupSize {
			sizes[i] = groupSize
		}
		inputs[i] = lp.Inputs[i].Coarsen(lp.Cost, sizes[i])
	})
	in := model.New(lp.Pool, lp.Cost, inputs, lp.Weights)
	var sample []float64
	every := groupSize
	if lp.candidates.Len() < fewCandidates*groupSize {
		every = 1
	}
	for w := 0; w < lp.candidates.Len(); w += every {
		sample = append(sample, lp.candidates.Point(w)...)
	}
	coarse, err := New(ctx, in, sample, nil)
	if err != nil {
		return nil, err
	}
	for range coarseEpochs {
		if err := coarse.Advance(ctx); err != nil {
			return nil, err
		}
		if coarse.Near(coarseGap) {
			break
		}
	}
	lp.Work += coarse.Work
	start := coarse.State()
	if start == nil {
		return nil, nil
	}
	for i, input := range lp.Inputs {
		var plan []network.Arc
		for _, a := range start.Plans[i] {
			for _, j := range input.Members(a.To, sizes[i]) {
				mass := a.Mass * input.Masses[j] / inputs[i].Masses[a.To]
				plan = append(plan, network.Arc{From: a.From, To: j, Mass: mass})
			}
		}
		start.Plans[i] = plan
	}
	if err := lp.Extend(ctx, &lp.prices, coarse.candidates, coarse.prices.Least, 0); err != nil {
		return nil, err
	}
	start.Duals = lp.prices.Transformed
	start.omega = coarse.omega * coarseOmega
	start.margin = coarse.margin * coarseMargin
	return start, nil
}
