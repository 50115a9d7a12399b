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

// withZeroWeight adds a barycenter's transports to the inputs of weight zero. They have no say in it, so it does not
// wait for them: where the context ends, their plans are approximate.
func (w *Workspace) withZeroWeight(ctx context.Context, b *model.Barycenter) *model.Barycenter {
	if len(w.ZeroWeight) == 0 {
		return b
	}
	source := network.NewSide(w.Pool, b.Measure)
	targets := w.indexed(ctx).ZeroWeight
	transports := make([]network.Solution, len(targets))
	rough := make([]bool, len(targets))
	w.Pool.Nested(len(targets), func(i int, pool *workpool.Pool) {
		known, isKnown := w.proofs.toZeroWeight[i]
		if isKnown {
			transports[i] = known
			return
		}
		var err error
		transports[i], err = network.Solve(ctx, pool, w.Cost, source, targets[i], network.Start{})
		if err != nil {
			transports[i] = w.roughTransport(ctx, pool, b.Measure, w.ZeroWeight[i])
			rough[i] = true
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
// to its inputs of weight zero, by their index in ZeroWeight. The cost must be symmetric.
func (p *Problem) fromOnlyInput(all []free.Pair) map[int]network.Solution {
	found := map[int]network.Solution{}
	input, others := p.Places[0], p.Places[1:]
	for _, pair := range all {
		switch {
		case pair.Arcs == nil: // It was not solved.
		case pair.First == input:
			found[slices.Index(others, pair.Second)] = pair.Solution
		case pair.Second == input:
			back := make([]network.Arc, len(pair.Arcs))
			for at, a := range pair.Arcs {
				back[at] = network.Arc{From: a.To, To: a.From, Mass: a.Mass}
			}
			back = network.MergeArcs(back, p.Measures[0].Len())
			found[slices.Index(others, pair.First)] = network.Solution{Arcs: back, Cost: pair.Cost}
		}
	}
	return found
}
