package network

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/team"
	"github.com/barycenter/barycenter/solver/measure"
)

// pricer supplies a simplex with the edges that it lacks.
type pricer struct {
	*simplex
	crew           *team.Team
	source, target Side
	// forward finds each source's best targets, and backward each target's best sources.
	forward, backward nearest.Search
}

func newPricer(crew *team.Team, cost measure.Cost, source, target Side) *pricer {
	n, m := source.Len(), target.Len()
	s := &simplex{
		sources: int32(n), root: int32(n + m), penalty: 2*diameter(cost, source, target) + math.SmallestNonzeroFloat64,
		realCost: func(from, to int32) float64 { return cost.Between(source.Point(int(from)), target.Point(int(to)-n)) },
		nodes:    make([]node, n+m+1), next: make([]int32, n+m+1), previous: make([]int32, n+m+1),
		potential: make([]float64, n+m+1), edges: make([]edge, 0, 5*(n+m)),
	}
	for from := range s.sources {
		s.edges = append(s.edges, edge{from: from, to: s.root})
	}
	search := func(points, sites Side) nearest.Search {
		return nearest.Search{
			Cost: cost, Points: points.Cloud, Sites: sites.Cloud, Potentials: make([]float64, sites.Len()),
			Least: make([]float64, points.Len()), Picks: make([]nearest.Picks, points.Len()),
		}
	}
	return &pricer{simplex: s, crew: crew, source: source, target: target, forward: search(source, target), backward: search(target, source)}
}

// diameter bounds the cost of every arc.
func diameter(cost measure.Cost, source, target Side) float64 {
	low, high := source.Box()
	low, high = slices.Clone(low), slices.Clone(high)
	targetLow, targetHigh := target.Box()
	for axis := range low {
		low[axis], high[axis] = min(low[axis], targetLow[axis]), max(high[axis], targetHigh[axis])
	}
	return cost.Between(low, high)
}

func (p *pricer) add(from, to int32) {
	p.edges = append(p.edges, edge{from, p.sources + to, p.realCost(from, p.sources+to)})
}

// price adds each atom's best arcs where they can enter the basis, and reports whether there were any.
func (p *pricer) price(ctx context.Context) (added bool, err error) {
	copy(p.backward.Potentials, p.potential)
	for to := range p.forward.Potentials {
		p.forward.Potentials[to] = -p.potential[int(p.sources)+to]
	}
	if err := nearest.Run(ctx, p.crew, p.forward, p.backward); err != nil {
		return false, err
	}
	before := len(p.edges)
	var violation float64
	consider := func(from, to int32) bool {
		e := edge{from: from, to: p.sources + to}
		e.cost = p.realCost(e.from, e.to)
		reduced := e.cost - p.potential[e.from] + p.potential[e.to]
		if reduced < -p.slack {
			p.edges = append(p.edges, e)
			violation -= reduced
		}
		return reduced < -p.slack
	}
	for from, picks := range p.forward.Picks {
		for _, to := range picks {
			if to == nearest.None || p.forward.Least[from] >= p.potential[from] || !consider(int32(from), to) {
				break
			}
		}
	}
	for to, picks := range p.backward.Picks {
		for _, from := range picks {
			if from == nearest.None || p.backward.Least[to] >= p.forward.Potentials[to] || !consider(from, int32(to)) {
				break
			}
		}
	}
	if len(p.edges) == before {
		return false, nil
	}
	p.forward.Margin = violation / float64(len(p.edges)-before)
	p.backward.Margin = p.forward.Margin
	return true, nil
}

// solution reads off the plan, once price has found nothing to add.
func (p *pricer) solution() Solution {
	arcs, linked := p.plan(p.source.Masses, p.target.Masses)
	for from, mass := range p.source.Masses {
		if !linked[from] {
			arcs = append(arcs, Arc{int32(from), p.forward.Picks[from][0], mass})
			linked[p.sources+p.forward.Picks[from][0]] = true
		}
	}
	for to, mass := range p.target.Masses {
		if !linked[int(p.sources)+to] {
			arcs = append(arcs, Arc{p.backward.Picks[to][0], int32(to), mass})
		}
	}
	var dual Sum
	var size float64
	for from, mass := range p.source.Masses {
		dual.Add(mass * p.forward.Least[from])
		size = max(size, math.Abs(p.forward.Least[from]))
	}
	for to, mass := range p.target.Masses {
		dual.Add(mass * p.forward.Potentials[to])
		size = max(size, math.Abs(p.forward.Potentials[to]))
	}
	cost := PlanCost(p.forward.Cost, p.source, p.target, arcs)
	return Solution{
		Arcs: MergeArcs(arcs, p.source.Len()), Cost: cost, Potentials: p.forward.Potentials,
		Bound: min(cost, max(0, dual.Value()-4*nearest.Rounding(p.source.Dim)*size)),
	}
}
