package cluster

import (
	"cmp"
	"context"
	"slices"
)

// In many dimensions an input is far from every other, and much nearer to any average. A centre that starts with few
// members then never gains more, and one cluster keeps nearly all. Rounds cannot mend that.

// relocate tries to spend the smallest cluster's centre on half of the dearest cluster. It goes on for as long as the
// dearest has many times the members of the smallest, and the move lowers the objective.
func (p *Partition) relocate(ctx context.Context) error {
	const lopsided, leastGain = 8, 1e-3
	for range p.Clusters {
		costs := make([]float64, p.Clusters)
		for i, weight := range p.Weights {
			costs[p.inputs[i].cluster] += weight * p.inputs[i].transport.Cost
		}
		var smallest, dearest int
		for cluster, c := range p.centres {
			if c.size < p.centres[smallest].size {
				smallest = cluster
			}
			if costs[cluster] > costs[dearest] {
				dearest = cluster
			}
		}
		if p.centres[dearest].size < lopsided*p.centres[smallest].size {
			break
		}
		var round Round
		trial := p.clone()
		trial.Watch = func(r Round) { round.Solved += r.Solved }
		if err := trial.halve(ctx, dearest, smallest); err != nil {
			return err
		}
		if err := trial.Settle(ctx); err != nil {
			return err
		}
		round.Objective = trial.Objective()
		if round.Objective >= (1-leastGain)*p.Objective() {
			break
		}
		for i := range p.inputs {
			if p.inputs[i].cluster != trial.inputs[i].cluster {
				round.Moved++
			}
		}
		p.inputs, p.centres = trial.inputs, trial.centres
		p.Watch(round)
	}
	return nil
}

// clone shares only what is never written to.
func (p *Partition) clone() *Partition {
	other := *p
	other.inputs, other.centres = slices.Clone(p.inputs), slices.Clone(p.centres)
	for i := range other.inputs {
		other.inputs[i].to = slices.Clone(p.inputs[i].to)
	}
	return &other
}

// halve gives the cluster small a copy of the centre of large, and the farther half of its members. If the context
// ends, the partition is of no more use.
func (p *Partition) halve(ctx context.Context, large, small int) error {
	c := &p.centres[small]
	c.shape = p.centres[large].shape
	c.moves++
	for i := range p.inputs {
		in := &p.inputs[i]
		in.to[small] = pair{lower: in.to[large].lower, potentials: in.to[large].potentials}
		if in.cluster != small {
			continue
		}
		transport, err := p.transport(ctx, p.Pool, c.shape, in.shape)
		if err != nil {
			return err
		}
		in.transport = transport
	}
	members, _ := p.Members(large)
	slices.SortStableFunc(members, func(a, b int) int {
		return cmp.Compare(p.inputs[a].transport.Cost, p.inputs[b].transport.Cost)
	})
	for _, i := range members[len(members)/2:] {
		p.move(&p.inputs[i], choice{cluster: small, transport: p.inputs[i].transport})
	}
	return nil
}
