package network

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// pricer supplies a simplex with the edges that it lacks.
type pricer struct {
	*simplex
	pool           *workpool.Pool
	source, target Side
	// forward finds each source's best targets, and backward each target's best sources.
	forward, backward nearest.Search
	// Either search proves optimality. The main one is that from the side with more atoms, which is the quicker.
	main, other *nearest.Search
}

func newPricer(pool *workpool.Pool, cost *ground.Cost, source, target Side) *pricer {
	n, m := source.Len(), target.Len()
	s := &simplex{
		sources: int32(n),
		root:    int32(n + m),
		penalty: 2*diameter(cost, source, target) + math.SmallestNonzeroFloat64,
		tolls:   make([]float64, n+m),
		realCost: func(from, to int32) float64 {
			return cost.Between(source.Point(int(from)), target.Point(int(to)-n))
		},
		nodes:     make([]node, n+m+1),
		next:      make([]int32, n+m+1),
		previous:  make([]int32, n+m+1),
		potential: make([]float64, n+m+1),
		edges:     make([]edge, 0, 2*(n+m)),
	}
	search := func(points, sites Side) nearest.Search {
		return nearest.Search{
			Cost:       cost,
			Points:     points.Cloud,
			Sites:      sites.Cloud,
			Potentials: make([]float64, sites.Len()),
			Least:      make([]float64, points.Len()),
			Picks:      make([]nearest.Picks, points.Len()),
			Below:      make([]float64, points.Len()),
		}
	}
	p := &pricer{simplex: s, pool: pool, source: source, target: target}
	p.forward = search(source, target)
	p.backward = search(target, source)
	p.backward.Reversed = true
	p.main, p.other = &p.forward, &p.backward
	if m > n {
		p.main, p.other = p.other, p.main
	}
	return p
}

// diameter bounds the cost of every arc.
func diameter(cost *ground.Cost, source, target Side) float64 {
	if cost.Table != nil {
		return cost.Table.Largest
	}
	low, high := source.Box()
	low, high = slices.Clone(low), slices.Clone(high)
	targetLow, targetHigh := target.Box()
	for axis := range low {
		low[axis], high[axis] = min(low[axis], targetLow[axis]), max(high[axis], targetHigh[axis])
	}
	if cost.Spherical {
		// No path that is straight on the map is longer than this.
		acrossBox := cost.DiscretisationError(floats.SubTo(high, high, low))
		poleToPole := cost.DiscretisationError([]float64{180, 0})
		return min(acrossBox, poleToPole)
	}
	return cost.Between(low, high)
}

func (p *pricer) edge(a Arc) edge {
	return edge{a.From, p.sources + a.To, p.realCost(a.From, p.sources+a.To)}
}

// arc returns the arc between a search's point and its site.
func (p *pricer) arc(search *nearest.Search, point int, site int32) Arc {
	if search == &p.forward {
		return Arc{From: int32(point), To: site}
	}
	return Arc{From: site, To: int32(point)}
}

// price adds each atom's best arcs where they can enter the basis, and reports whether there were any.
func (p *pricer) price(ctx context.Context) (added bool, err error) {
	for from, potential := range p.potential[:p.sources] {
		p.backward.Potentials[from] = potential
		p.forward.Below[from] = potential - p.slack/2
	}
	for to, potential := range p.potential[p.sources:p.root] {
		p.forward.Potentials[to] = -potential
		p.backward.Below[to] = -potential - p.slack/2
	}
	before := len(p.edges)
	// The surplus drains from the source whose potential is farthest above its toll.
	drain, above := edge{}, p.slack
	for from, toll := range p.tolls[:p.sources] {
		if p.potential[from]-toll > above {
			drain = edge{int32(from), p.root, toll}
			above = p.potential[from] - toll
		}
	}
	if above > p.slack {
		p.edges = append(p.edges, drain)
	}
	violation, err := p.addViolated(ctx, p.main)
	if err != nil || len(p.edges) == before {
		return false, err
	}
	// The other search pays only while more than one atom in fewViolated has an arc to add.
	const fewViolated = 20
	n := p.main.Points.Len()
	similarSizes := 2*p.other.Points.Len() > n
	manyViolated := (len(p.edges)-before)*fewViolated > n
	if similarSizes && manyViolated {
		more, err := p.addViolated(ctx, p.other)
		if err != nil {
			return false, err
		}
		violation += more
	}
	p.main.Margin = violation / float64(len(p.edges)-before)
	p.other.Margin = p.main.Margin
	return true, nil
}

// addViolated returns the sum of the negative reduced costs of the edges that it adds.
func (p *pricer) addViolated(ctx context.Context, search *nearest.Search) (violation float64, err error) {
	if err := nearest.Run(ctx, p.pool, *search); err != nil {
		return 0, err
	}
	for point, picks := range search.Picks {
		violated := search.Least[point] < search.Below[point]
		if !violated {
			continue
		}
		for _, site := range picks {
			if site == nearest.None {
				break
			}
			e := p.edge(p.arc(search, point, site))
			reduced := e.cost - p.potential[e.from] + p.potential[e.to]
			if reduced >= -p.slack {
				break
			}
			p.edges = append(p.edges, e)
			violation -= reduced
		}
	}
	return violation, nil
}

// solution reads off the plan, once price has found nothing to add.
func (p *pricer) solution(ctx context.Context) (Solution, error) {
	supplies, demands := p.source.Masses, p.target.Masses
	sourceDuals, targetDuals := p.forward.Least, p.forward.Potentials
	if p.main == &p.backward {
		sourceDuals, targetDuals = p.backward.Potentials, p.backward.Least
	}
	var dual Sum
	var size float64
	duals := slices.Concat(sourceDuals, targetDuals)
	for v, mass := range slices.Concat(supplies, demands) {
		dual.Add(mass * duals[v])
		size = max(size, math.Abs(duals[v]))
	}
	arcs, linked := p.plan(supplies, demands)
	arcs, err := p.linkNegligible(ctx, arcs, &p.forward, supplies, linked[:p.sources])
	if err != nil {
		return Solution{}, err
	}
	for _, a := range arcs {
		linked[p.sources+a.To] = true
	}
	arcs, err = p.linkNegligible(ctx, arcs, &p.backward, demands, linked[p.sources:])
	if err != nil {
		return Solution{}, err
	}
	cost := PlanCost(p.forward.Cost, p.source, p.target, arcs)
	rounding := 4 * nearest.Rounding(p.source.Dim) * size
	bound := min(cost, max(0, dual.Value()-rounding))
	return Solution{Arcs: MergeArcs(arcs, p.source.Len()), Cost: cost, Bound: bound, Potentials: targetDuals}, nil
}

// linkNegligible gives each of a search's points that has no arc its best one.
func (p *pricer) linkNegligible(
	ctx context.Context, arcs []Arc, search *nearest.Search, masses []float64, linked []bool,
) ([]Arc, error) {
	if !slices.Contains(linked, false) {
		return arcs, nil
	}
	search.Below = nil
	search.Margin = 0
	if err := nearest.Run(ctx, p.pool, *search); err != nil {
		return nil, err
	}
	for point, mass := range masses {
		if !linked[point] {
			a := p.arc(search, point, search.Picks[point][0])
			a.Mass = mass
			arcs = append(arcs, a)
		}
	}
	return arcs, nil
}
