package cluster

import (
	"cmp"
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// dualPasses is how many c-transforms a pair gets to rule itself out. A transport takes as long as some tens.
const dualPasses = 6

// choice is an input's nearest centre.
type choice struct {
	cluster   int
	transport network.Solution
	solved    int
	err       error
}

// Assign gives each input to its nearest centre, and returns how many moved. The last member of a cluster stays. If the
// context ends, it moves those that it has found to be nearer to another, and returns the context's error.
func (p *Partition) Assign(ctx context.Context) (moved int, err error) {
	if slices.ContainsFunc(p.centres, func(c centre) bool { return c.moves == 0 }) {
		return 0, ctx.Err()
	}
	choices := make([]choice, len(p.inputs))
	p.Pool.Nested(len(choices), func(i int, pool *workpool.Pool) {
		choices[i] = p.choose(ctx, pool, &p.inputs[i], 0, len(p.centres))
	})
	var round Round
	for i, found := range choices {
		round.Solved += found.solved
		err = cmp.Or(err, found.err)
		in := &p.inputs[i]
		if found.cluster != in.cluster && p.centres[in.cluster].size > 1 {
			p.move(in, found)
			round.Moved++
		}
	}
	round.Objective = p.Objective()
	if err == nil {
		p.Watch(round)
	}
	return round.Moved, err
}

func (p *Partition) move(in *input, to choice) {
	old, next := &p.centres[in.cluster], &p.centres[to.cluster]
	old.size--
	next.size++
	old.mayImprove, next.mayImprove = true, true
	in.cluster = to.cluster
	in.transport, in.approximate = to.transport, false
}

// choose finds the nearest to an input of its own centre and a range of others. It tries them from the least bound up.
func (p *Partition) choose(ctx context.Context, pool *workpool.Pool, in *input, from, to int) choice {
	best := choice{cluster: in.cluster, transport: in.transport}
	limit := func() float64 { return best.transport.Cost * (1 - tie) }
	// open lists the centres that the bound from before does not rule out.
	var open []int
	for cluster := from; cluster < to && ctx.Err() == nil; cluster++ {
		known, c := &in.to[cluster], p.centres[cluster]
		if cluster == in.cluster || known.lower >= limit() {
			continue
		}
		if known.solved != c.moves {
			known.lower = max(known.lower, p.byMeans(c.shape, in.shape))
			p.tighten(ctx, known, c.shape, in.shape, dualPasses, limit())
		}
		open = append(open, cluster)
	}
	slices.SortStableFunc(open, func(a, b int) int { return cmp.Compare(in.to[a].lower, in.to[b].lower) })
	if in.approximate {
		open = slices.Insert(open, 0, in.cluster)
	}
	for at, cluster := range open {
		// An approximate plan will do if its cost is below every other centre's bound.
		rivals := open[at:]
		if cluster == in.cluster {
			rivals = rivals[1:]
		}
		if len(rivals) == 0 || in.to[rivals[0]].lower >= limit() {
			break
		}
		solution, err := p.transport(ctx, pool, p.centres[cluster].shape, in.shape)
		if err != nil {
			break
		}
		best.solved++
		in.to[cluster].learn(solution, p.centres[cluster].moves)
		if cluster == in.cluster {
			in.transport, in.approximate = solution, false
			best.transport = solution
		} else if solution.Cost < limit() {
			best.cluster, best.transport = cluster, solution
		}
	}
	best.err = ctx.Err()
	return best
}
