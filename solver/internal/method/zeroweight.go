package method

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/descent"
	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// withZeroWeight completes a barycenter whose transports reach only the inputs. ZeroWeight have no say in it, so it
// does not wait for them: where the context ends, their plans are approximate.
func (w *Workspace) withZeroWeight(ctx context.Context, b *model.Barycenter) *model.Barycenter {
	if len(w.ZeroWeight) == 0 {
		return b
	}
	source, targets := network.NewSide(w.Pool, b.Measure), w.indexed(ctx).ZeroWeight
	transports, rough := make([]network.Solution, len(targets)), make([]bool, len(targets))
	w.Pool.Nested(len(targets), func(i int, pool *workpool.Pool) {
		known, isKnown := w.proofs.toZeroWeight[i]
		if isKnown {
			transports[i] = known
			return
		}
		var err error
		if transports[i], err = network.Solve(ctx, pool, w.Cost, source, targets[i], network.Start{}); err != nil {
			transports[i], rough[i] = w.roughTransport(ctx, pool, b.Measure, w.ZeroWeight[i]), true
		}
	})
	approximate := b.Approximate || slices.Contains(rough, true)
	return model.NewBarycenter(b.Measure, w.Weights, slices.Concat(b.Transports, transports), approximate)
}

// roughTransport halves two measures together, and joins what lands in one place. That takes about linear time.
func (p *Problem) roughTransport(ctx context.Context, pool *workpool.Pool, from, to measure.Measure) network.Solution {
	late, release := model.WithGrace(ctx)
	defer release()
	ends := []measure.Measure{from, to}
	halved := descent.Start(late, pool, p.Cost, ends, []float64{0.5, 0.5}, p.halvingAtoms(ends)).Result()
	var arcs []network.Arc
	var gluer model.Gluer
	plans := [][]network.Arc{halved.Transports[0].Arcs, halved.Transports[1].Arcs}
	model.Rows(plans, 0, halved.Len(), func(_ int32, rows [][]network.Arc) {
		gluer.Glue(rows, func(t model.Tuple) {
			arcs = append(arcs, network.Arc{From: t.Atoms[0], To: t.Atoms[1], Mass: t.Mass})
		})
	})
	return model.Priced(p.Cost, from, to, network.MergeArcs(arcs, from.Len()))
}

// fromOnlyInput picks from the transports between the caller's measures those that lead from the problem's only input
// to its bystanders, by their index. The cost must be symmetric.
func (p *Problem) fromOnlyInput(all []free.Pair) map[int]network.Solution {
	found, input, bystanders := map[int]network.Solution{}, p.Places[0], p.Places[1:]
	for _, pair := range all {
		switch {
		case pair.Arcs == nil: // It was not solved.
		case pair.First == input:
			found[slices.Index(bystanders, pair.Second)] = pair.Solution
		case pair.Second == input:
			back := make([]network.Arc, len(pair.Arcs))
			for at, a := range pair.Arcs {
				back[at] = network.Arc{From: a.To, To: a.From, Mass: a.Mass}
			}
			back = network.MergeArcs(back, p.Measures[0].Len())
			found[slices.Index(bystanders, pair.First)] = network.Solution{Arcs: back, Cost: pair.Cost}
		}
	}
	return found
}
