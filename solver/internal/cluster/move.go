package cluster

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/line"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
)

const (
	// smallAtoms is the most atoms of a centre while many inputs still move.
	smallAtoms = 256
	// mostRounds ends a descent that only creeps.
	mostRounds = 200
)

// fineAtoms is the size of a centre that is within about a percent of the barycenter in the plane.
func fineAtoms(inputs []measure.Measure) int {
	const perAtom, most = 3, 2000
	total := 0
	for _, m := range inputs {
		total += m.Len()
	}
	return min(perAtom*total/len(inputs), most)
}

// Descend alternates until no input moves: first with small centres, and then with finer ones.
func (p *Partition) Descend(ctx context.Context) error {
	if err := p.Settle(ctx); err != nil {
		return err
	}
	if err := p.relocate(ctx); err != nil {
		return err
	}
	for cluster := range p.centres {
		p.improve(ctx, cluster, fineAtoms(p.Inputs))
	}
	if _, err := p.Assign(ctx); err != nil {
		return err
	}
	return p.Settle(ctx)
}

// Settle alternates until no input moves, with centres of the sizes that they have.
func (p *Partition) Settle(ctx context.Context) error {
	for range mostRounds {
		still := true
		for cluster, c := range p.centres {
			if c.mayImprove {
				still = false
				p.improve(ctx, cluster, 0)
			}
		}
		if still {
			break
		}
		if _, err := p.Assign(ctx); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// improve moves a cluster's centre towards its members' barycenter, and splits its atoms up to the given number.
func (p *Partition) improve(ctx context.Context, cluster, atoms int) {
	const leastGain = 5e-3
	c := &p.centres[cluster]
	c.mayImprove = false
	b := p.Barycenter(cluster)
	if b == nil || ctx.Err() != nil {
		return
	}
	members, weights := p.Members(cluster)
	if c.sorted != nil {
		p.Offer(cluster, p.onLine(members, weights, max(atoms, c.Len())))
		return
	}
	sides := make([]network.Side, len(members))
	for at, i := range members {
		sides[at] = p.inputs[i].Side
	}
	before := b.Objective
	// It stops after the first round that gains.
	how := free.Refinement{MaxAtoms: atoms, Enough: func(*model.Barycenter) bool { return true }}
	next := free.Refine(ctx, model.New(p.Pool, p.Cost, sides, weights), b, how)
	if next != b {
		p.Offer(cluster, next)
		c.mayImprove = before-next.Objective > leastGain*before
	}
}

// onLine returns the best barycenter of at most so many atoms, or nearly that.
func (p *Partition) onLine(members []int, weights []float64, atoms int) *model.Barycenter {
	var sorted []network.Quantiles
	var positive []float64
	for at, i := range members {
		if weights[at] > 0 {
			sorted = append(sorted, *p.inputs[i].sorted)
			positive = append(positive, weights[at])
		}
	}
	q, _ := line.Barycenter(p.Cost, sorted, positive, atoms)
	transports := make([]network.Solution, len(members))
	p.Pool.Each(len(members), func(at int) {
		transports[at] = network.Monotone(p.Cost, q, *p.inputs[members[at]].sorted)
	})
	centre := measure.Measure{Dim: 1, Coords: q.Positions, Masses: q.Masses}
	return model.NewBarycenter(centre, weights, transports, false)
}
