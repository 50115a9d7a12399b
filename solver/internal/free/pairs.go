package free

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// Pair is the transport from one measure to another.
type Pair struct {
	First, Second int
	network.Solution
}

// ListPairs lists the transports among so many measures that may differ: one for each two of them, unless the cost is a
// table that is not symmetric, or that charges for staying in place.
func ListPairs(cost *ground.Cost, count int) (pairs [][2]int) {
	for second := range count {
		for first := range count {
			reverse := first > second && !cost.Symmetric()
			toItself := first == second && !cost.Hollow()
			if first < second || reverse || toItself {
				pairs = append(pairs, [2]int{first, second})
			}
		}
	}
	return pairs
}

// SolvePairs solves the transports of ListPairs, side by side. It passes each to visit, on any of the pool's
// goroutines, with its place in that list. If the context ends, it leaves some out.
func SolvePairs(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, sides []network.Side, visit func(place int, p Pair),
) {
	pairs := ListPairs(cost, len(sides))
	pool.Nested(len(pairs), func(place int, pool *workpool.Pool) {
		if ctx.Err() != nil {
			return
		}
		first, second := pairs[place][0], pairs[place][1]
		solution, err := network.Solve(ctx, pool, cost, sides[first], sides[second], network.Start{})
		if err == nil {
			visit(place, Pair{first, second, solution})
		}
	})
}

// PairBound returns Σ_{i<j} λ_i λ_j OT(P_i, P_j), which is at most v* (von Lindheim, arXiv 2203.05267). Pairs that
// are left out count as 0.
func PairBound(in *model.Instance, pairs []Pair) float64 {
	var bound network.Sum
	for _, p := range pairs {
		bound.Add(in.Weights[p.First] * in.Weights[p.Second] * p.Bound)
	}
	return bound.Value() * (1 - in.Rounding())
}

// Between returns the exact barycenter of two inputs, from an optimal transport between them. Each arc becomes an atom
// at its centre: under W2 its weighted mean (McCann's interpolation), and under a metric its heavier end. The pieces of
// an optimal plan are optimal, so nothing more is solved. It leaves out the inputs of weight zero.
func Between(in *model.Instance, transport network.Solution) model.Outcome {
	drafter := in.NewDrafter(make([]float64, in.Dim))
	centre := make([]float64, in.Dim)
	centrer := ground.Centrer{Cost: in.Cost}
	var points [][]float64
	for _, a := range transport.Arcs {
		tuple := model.Tuple{Atoms: []int32{a.From, a.To}, Mass: a.Mass}
		points = in.Points(points[:0], tuple.Atoms)
		if in.Cost.Metric {
			copy(centre, points[floats.MaxIdx(in.Weights)])
		} else {
			centrer.Centre(centre, points, in.Weights)
		}
		drafter.Add(centre, tuple)
	}
	draft := drafter.Draft()
	model.Normalise(draft.Masses)
	transports := make([]network.Solution, 2)
	for i, plan := range draft.Plans {
		arcs := network.MergeArcs(plan, draft.Len())
		transports[i] = model.Priced(in.Cost, draft.Measure, in.Inputs[i].Measure(), arcs)
	}
	bound := in.Cost.PairShare(in.Weights[0], in.Weights[1]) * transport.Bound * (1 - in.Rounding())
	return model.Outcome{Best: model.NewBarycenter(draft.Measure, in.Weights, transports, false), Bound: bound}
}
