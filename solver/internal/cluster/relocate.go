package cluster

import (
	"cmp"
	"context"
	"slices"
)

// In many dimensions an input is far from every other, and much nearer to any average. A centre that starts with few
// members then never gains more, and one cluster keeps nearly all. Rounds cannot mend that.

// relocate tries to spend the smallest cluster's centre on half of the dearest cluster, for as long as the smallest is tiny
// and that lowers the objective.
func (p *Partition) relocate(ctx context.Context) error {
	const tiny, leastGain = 8, 1e-3
	for range p.Clusters {
		costs, smallest, dearest := make([]float64, p.Clusters), 0, 0
		for i, weight := range p.Weights {
			costs[p.inputs[i].cluster] += weight * p.inputs[i].transport.Cost
		}
		for cluster, c := range p.centres {
			if c.size < p.centres[smallest].size {
				smallest = cluster
			}
			if costs[cluster] > costs[dearest] {
				dearest = cluster
			}
		}
		if p.centres[dearest].size < tiny*p.centres[smallest].size {
			break
		}
		trial, round := p.clone(), Round{}
		trial.Watch = func(r Round) { round.Solved += r.Solved }
		if err := cmp.Or(trial.halve(ctx, dearest, smallest), trial.Settle(ctx)); err != nil {
			return err
		}
		if round.Objective = trial.Objective(); round.Objective >= (1-leastGain)*p.Objective() {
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

// halve gives the spare cluster a copy of another's centre, and the farther half of its members.
func (p *Partition) halve(ctx context.Context, whole, spare int) (err error) {
	c := &p.centres[spare]
	c.shape = p.centres[whole].shape
	c.moves++
	for i := 0; i < len(p.inputs) && err == nil; i++ {
		in := &p.inputs[i]
		if in.to[spare] = (pair{lower: in.to[whole].lower, potentials: in.to[whole].potentials}); in.cluster == spare {
			in.transport, err = p.transport(ctx, p.Pool, c.shape, in.shape)
		}
	}
	members, _ := p.Members(whole)
	slices.SortStableFunc(members, func(a, b int) int { return cmp.Compare(p.inputs[a].transport.Cost, p.inputs[b].transport.Cost) })
	for _, i := range members[len(members)/2:] {
		p.move(&p.inputs[i], choice{cluster: spare, transport: p.inputs[i].transport})
	}
	return err
}
