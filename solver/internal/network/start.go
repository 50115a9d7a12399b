package network

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/nearest"
)

// begin builds the first basis, and the first edges.
func (p *pricer) begin(ctx context.Context, start Start) (err error) {
	if start.Arcs == nil {
		start.Arcs, err = p.coarseStart(ctx)
		if err != nil {
			return err
		}
	}
	p.crash(start.Arcs, p.source.Masses, p.target.Masses)
	if start.Potentials != nil {
		if err := p.offerTight(ctx, start); err != nil {
			return err
		}
	}
	for _, a := range start.Arcs {
		p.offer(a)
	}
	return nil
}

// offer adds an arc to the edges, unless it is in the basis.
func (p *pricer) offer(a Arc) {
	to := p.sources + a.To
	if p.nodes[a.From].parent != to && p.nodes[to].parent != a.From {
		p.edges = append(p.edges, p.edge(a))
	}
}

// An arc is nearly tight if its reduced cost is within tightMargin of the plan's cost.
const tightMargin = 0.02

// offerTight adds the arcs that the start's potentials make nearly tight. Over those, what the start leaves unmet
// takes short ways. Without them it would come from the root, whose cost makes every arc look worth adding.
func (p *pricer) offerTight(ctx context.Context, start Start) error {
	search := p.forward
	search.Potentials = start.Potentials
	search.Below = nil
	search.Margin = tightMargin * PlanCost(search.Cost, p.source, p.target, start.Arcs)
	if err := nearest.Run(ctx, p.pool, search); err != nil {
		return err
	}
	p.setTolls(search.Least, start.Potentials)
	for from, picks := range search.Picks {
		for _, to := range picks {
			if to != nearest.None {
				p.offer(Arc{From: int32(from), To: to})
			}
		}
	}
	return nil
}

// setTolls takes feasible duals of the sources and the targets, and shifts them so that the heaviest source's is 0.
func (p *pricer) setTolls(sources, targets []float64) {
	offset := sources[floats.MaxIdx(p.source.Masses)]
	for from, dual := range sources {
		p.tolls[from] = dual - offset
	}
	for to, dual := range targets {
		p.tolls[len(sources)+to] = -dual - offset
	}
	p.penalty += floats.Max(p.tolls) - floats.Min(p.tolls)
}
