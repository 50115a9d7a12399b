package descent

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

// Polish returns Result, improved by exact transports within blocks of atoms. Sweeps keep portions whole, and these
// take them apart, so there is nothing to do if all are pure and were dealt by the true cost.
// If the context ends, it keeps what it has gained.
func (d *Descent) Polish(ctx context.Context) Result {
	r := d.Result()
	hasMixed := func(p portions) bool { return len(p.pieces) > 0 }
	if d.cost == d.actual.cost && !slices.ContainsFunc(d.portions, hasMixed) {
		return r
	}
	d = d.inTruth()
	const mostRounds, leastGain = 12, 1e-3
	shapeCost := r.Objective - d.distanceApart()
	limit := d.Work + d.Budget/2
	for round := 0; round < mostRounds && d.Work < limit && ctx.Err() == nil; round++ {
		next := d.transportInBlocks(ctx, r, round)
		gain := r.Objective - next.Objective
		if gain > 0 {
			r = next
		}
		if gain <= leastGain*shapeCost {
			break
		}
	}
	return r
}

// distanceApart returns what the distance between the inputs' means adds to every objective under W2.
func (d *Descent) distanceApart() (cost float64) {
	if !d.cost.Quadratic || d.means == nil {
		return 0
	}
	centre := make([]float64, d.dim)
	mean(centre, d.means, d.weights)
	for i, weight := range d.weights {
		cost += weight * d.cost.Between(centre, d.means[i])
	}
	return cost
}

// transportInBlocks solves the transports from each block of atoms to what it sends mass to, and moves the atoms.
func (d *Descent) transportInBlocks(ctx context.Context, r Result, seed int) Result {
	const blockArcs, fewAtoms, arcWork = 3000, 32, 7000
	k, arcs := len(d.inputs), 0
	for _, t := range r.Transports {
		arcs += len(t.Arcs)
	}
	d.Work += float64(arcs) * (arcWork + 100*float64(d.dim))
	count := 1 + min(arcs/k/blockArcs, r.Len()/fewAtoms)
	blocks := cutBlocks(d.pool, d.dim, r.Coords, count, seed)
	// Each block becomes a source of mass 1, and totals has the mass that it had.
	sources := make([]network.Side, len(blocks))
	totals := make([]float64, len(blocks))
	// home has each atom's block, and place its number there.
	home, place := make([]int32, r.Len()), make([]int32, r.Len())
	d.pool.Each(len(blocks), func(at int) {
		m := measure.Measure{Dim: d.dim}
		for j, p := range blocks[at] {
			home[p.atom], place[p.atom] = int32(at), int32(j)
			m.Coords = append(m.Coords, r.Point(int(p.atom))...)
			m.Masses = append(m.Masses, r.Masses[p.atom])
		}
		totals[at] = floats.SumCompensated(m.Masses)
		floats.Scale(1/totals[at], m.Masses)
		sources[at] = network.NewSide(nil, m)
	})
	// parts has the arcs from each block into each input, with sources numbered within the block.
	parts := make([][]network.Arc, k*len(blocks))
	d.pool.Each(k, func(i int) {
		for _, a := range r.Transports[i].Arcs {
			part := &parts[i*len(blocks)+int(home[a.From])]
			*part = append(*part, network.Arc{From: place[a.From], To: a.To, Mass: a.Mass})
		}
	})
	d.pool.Each(len(parts), func(at int) {
		input, block := at/len(blocks), at%len(blocks)
		parts[at] = resolve(ctx, d.cost, sources[block], d.inputs[input], parts[at], totals[block])
		for arc := range parts[at] {
			parts[at][arc].From = blocks[block][parts[at][arc].From].atom
		}
	})
	plans := make([][]network.Arc, k)
	d.pool.Each(k, func(i int) {
		own := parts[i*len(blocks):][:len(blocks)]
		plans[i] = network.MergeArcs(slices.Concat(own...), r.Len())
		clear(own)
	})
	return d.centred(r.Masses, plans)
}

// resolve returns the best plan with the marginals of the given arcs, which have the given total. If the context ends,
// it returns those.
func resolve(
	ctx context.Context, cost *ground.Cost, source network.Side, input measure.Measure,
	arcs []network.Arc, total float64,
) []network.Arc {
	if ctx.Err() != nil {
		return arcs
	}
	// The target has only the input's atoms that the arcs reach.
	target := measure.Measure{Dim: input.Dim}
	start := make([]network.Arc, len(arcs))
	var atoms []int32
	places := make(map[int32]int32, len(arcs))
	for at, a := range arcs {
		place, known := places[a.To]
		if !known {
			place = int32(len(atoms))
			places[a.To] = place
			atoms = append(atoms, a.To)
			target.Coords = append(target.Coords, input.Point(int(a.To))...)
			target.Masses = append(target.Masses, 0)
		}
		target.Masses[place] += a.Mass
		start[at] = network.Arc{From: a.From, To: place, Mass: a.Mass / total}
	}
	floats.Scale(1/floats.SumCompensated(target.Masses), target.Masses)
	solution, err := network.Solve(ctx, nil, cost, source, network.NewSide(nil, target), network.Start{Arcs: start})
	if err != nil {
		return arcs
	}
	for at, a := range solution.Arcs {
		solution.Arcs[at] = network.Arc{From: a.From, To: atoms[a.To], Mass: a.Mass * total}
	}
	return solution.Arcs
}
