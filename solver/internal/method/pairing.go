package method

import (
	"context"
	"runtime"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/grid"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Pairing finds the transport between each two of some measures, within a relative gap.
type Pairing struct {
	measures []measure.Measure
	cost     *ground.Cost
	gap      float64
	// largest are the two measures with the most atoms.
	largest []measure.Measure
}

// Distance is the cost of a plan from one measure to another. Its bound is that
// cost itself where the plan is optimal.
type Distance struct {
	First, Second int
	Cost, Bound   float64
	Plan          func() transport.Plan
}

// NewPairing takes valid measures. The gap 0 asks for optimal plans.
func NewPairing(measures []measure.Measure, cost *ground.Cost, gap float64) Pairing {
	bySize := slices.SortedFunc(slices.Values(measures), func(a, b measure.Measure) int { return b.Len() - a.Len() })
	return Pairing{measures, cost, gap, bySize[:min(2, len(bySize))]}
}

// OnGrid reports whether some of the transports start on the grid.
func (p Pairing) OnGrid() bool { return len(p.largest) == 2 && p.onGrid(p.largest[0], p.largest[1]) }

// onGrid holds where the grid is so much quicker than the simplex that little is lost if it misses the gap.
func (p Pairing) onGrid(a, b measure.Measure) bool {
	const advantage = 8
	if p.gap <= 0 || !gridCost(p.cost) || !grid.Fits(a.Dim) {
		return false
	}
	return advantage*grid.Estimate([]measure.Measure{a, b}).Work < p.simplexWork(a, b)
}

func (p Pairing) simplexWork(a, b measure.Measure) float64 {
	return network.Work(p.cost, a.Dim, a.Len(), b.Len(), false)
}

// GridBytes forecasts the memory where OnGrid holds.
func (p Pairing) GridBytes() float64 {
	k := len(p.measures)
	return grid.Estimate(p.largest).Bytes * float64(min(runtime.GOMAXPROCS(0), k*(k-1)/2))
}

// mostFinishingWork is what the simplex may take to finish a transport from the grid.
const mostFinishingWork = 20e9

// Work forecasts what the transports take, and what the simplex adds if the grid misses the gap.
func (p Pairing) Work() (sure, finishing float64) {
	// Each measure bears half of each of its pairs, and its partner is taken to be of its own size.
	share := float64(len(p.measures)-1) / 2
	if !p.cost.Symmetric() {
		share *= 2
	}
	onGrid := p.OnGrid()
	for _, m := range p.measures {
		exact := scheduledTransportWork(p.cost, m.Dim, m.Len(), m.Len())
		if !onGrid {
			sure += share * exact
			continue
		}
		sure += share * grid.Estimate([]measure.Measure{m, p.largest[0]}).Work
		if exact <= mostFinishingWork {
			finishing += share * exact
		}
	}
	return sure, finishing
}

// Solve passes each distance to visit, on any of the pool's goroutines. If the context ends, it leaves some out.
func (p Pairing) Solve(ctx context.Context, pool *workpool.Pool, visit func(Distance)) {
	if !p.OnGrid() {
		sides := IndexAll(pool, p.measures)
		free.SolvePairs(ctx, pool, p.cost, sides, func(_ int, pair free.Pair) { visit(exactDistance(pair)) })
		return
	}
	pairs := free.ListPairs(p.cost, len(p.measures))
	pool.Nested(len(pairs), func(at int, pool *workpool.Pool) {
		if ctx.Err() != nil {
			return
		}
		if d, err := p.between(ctx, pool, pairs[at][0], pairs[at][1]); err == nil {
			visit(d)
		}
	})
}

// between goes on with the simplex where the grid's cells are too coarse for the gap. It keeps the grid's answer if
// that would take long, or takes more than its share of the time.
func (p Pairing) between(ctx context.Context, pool *workpool.Pool, first, second int) (Distance, error) {
	a, b := p.measures[first], p.measures[second]
	exact := func(ctx context.Context, start network.Start) (Distance, error) {
		solution, err := network.Solve(ctx, pool, p.cost, network.NewSide(pool, a), network.NewSide(pool, b), start)
		return exactDistance(free.Pair{First: first, Second: second, Solution: solution}), err
	}
	if !p.onGrid(a, b) {
		return exact(ctx, network.Start{})
	}
	t := grid.Between(ctx, pool, a, b, p.gap)
	missedGap := t.Cost-t.Bound > p.gap*t.Cost
	affordable := p.simplexWork(a, b) <= mostFinishingWork
	if missedGap && affordable && ctx.Err() == nil {
		share, release := ShareTime(ctx, float64(len(p.measures)*(len(p.measures)-1)))
		defer release()
		if d, err := exact(share, network.Start{Arcs: model.ArcsOf(t.Plan)}); err == nil {
			return d, nil
		}
	}
	return Distance{first, second, t.Cost, t.Bound, func() transport.Plan { return t.Plan }}, nil
}

func exactDistance(p free.Pair) Distance {
	return Distance{p.First, p.Second, p.Cost, p.Cost, func() (plan transport.Plan) {
		plan.From, plan.To, plan.Mass = network.Columns(p.Arcs)
		return plan
	}}
}
