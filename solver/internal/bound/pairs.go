package bound

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Pairs returns a lower bound on Σ_{i<j} λ_i λ_j OT(P_i, P_j), which is at most v* under every cost but a table (von
// Lindheim, arXiv 2203.05267). If the budget, in units of work, allows, it solves the transports. Otherwise it improves
// feasible duals for as many passes as the budget allows, and at least one. Pairs that are not begun when the context
// ends count as 0.
func Pairs(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, inputs []network.Side, weights []float64,
	budget float64,
) float64 {
	pass, exact := pairWork(cost, inputs)
	affordsExact := exact <= max(budget, pass)
	k := len(inputs)
	sums := make([]float64, k)
	for second := 1; second < k && ctx.Err() == nil; second++ {
		bounds := make([]float64, second)
		pool.Nested(second, func(first int, pool *workpool.Pool) {
			source, target := inputs[first], inputs[second]
			if !affordsExact {
				passes := int(min(budget/pass, mostPasses))
				bounds[first] = Transport(ctx, pool, cost, source, target, passes)
				return
			}
			if solution, err := network.Solve(ctx, pool, cost, source, target, network.Start{}); err == nil {
				bounds[first] = solution.Bound
			}
		})
		sums[second] = floats.Dot(weights[:second], bounds)
	}
	return floats.Dot(weights, sums) * (1 - float64(4*k+8)*0x1p-52)
}

const mostPasses = 16

// PassWork returns about the units of work of one pass over the duals of a transport. Solving the transport proves much
// more, and takes the pass's place unless it is twice as dear.
func PassWork(cost *ground.Cost, dim, sources, targets int) float64 {
	pass := 2*nearest.Work(dim, sources, targets) + float64((sources+targets)*(100+10*dim)) + 5000
	if exact := network.Work(cost, dim, sources, targets, false); exact < 2*pass {
		return exact
	}
	return pass
}

// pairWork returns the work of one pass over all pairs, and that of their transports.
func pairWork(cost *ground.Cost, inputs []network.Side) (pass, exact float64) {
	for second, b := range inputs {
		for _, a := range inputs[:second] {
			pass += PassWork(cost, a.Dim, a.Len(), b.Len())
			exact += network.Work(cost, a.Dim, a.Len(), b.Len(), false)
		}
	}
	return pass, exact
}

// Transport returns a lower bound on an optimal transport's cost, from new Duals after so many passes.
func Transport(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, source, target network.Side, passes int,
) float64 {
	var d Duals
	d.Raise(ctx, pool, cost, source, target, passes, math.Inf(1))
	return d.Bound
}

// Duals of a transport are feasible, but not optimal.
type Duals struct {
	// Potentials belong to the target's atoms. Raise replaces them, and does not write to them.
	Potentials []float64
	// Bound is at most the optimal cost.
	Bound float64
}

// Raise starts from the potentials or, if they are nil, from a guess by the two measures' shapes. Each pass gives them
// their c-transform, and then raises those of the atoms that too few sources choose. The last transforms back instead.
// It stops early when the bound is enough, or the context ends.
func (d *Duals) Raise(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, source, target network.Side, passes int,
	enough float64,
) {
	if ctx.Err() != nil {
		return
	}
	if d.Potentials == nil {
		d.Potentials = guessPotentials(ctx, cost, source.Measure(), target.Measure())
	}
	forward := nearest.Search{
		Cost: cost, Points: source.Cloud, Sites: target.Cloud, Potentials: slices.Clone(d.Potentials),
		Least: make([]float64, source.Len()), Picks: make([]nearest.Picks, source.Len()), Margin: math.Inf(1),
	}
	// keepIfBest takes the target's potentials that go with the source's in forward.Least.
	keepIfBest := func(potentials []float64) {
		if value := dualValue(source, target, forward.Least, potentials); value > d.Bound {
			d.Bound = value
			d.Potentials = slices.Clone(potentials)
		}
	}
	demand := make([]float64, target.Len())
	for pass := 1; ; pass++ {
		if pass >= passes {
			forward.Picks = nil
		}
		if err := nearest.Run(ctx, pool, forward); err != nil {
			return
		}
		keepIfBest(forward.Potentials)
		if d.Bound >= enough {
			return
		}
		if pass >= passes {
			break
		}
		balanceDemand(&forward, source, target, demand)
	}
	backward := nearest.Search{
		Cost: cost, Reversed: true, Points: target.Cloud, Sites: source.Cloud,
		Potentials: forward.Least, Least: demand,
	}
	if err := nearest.Run(ctx, pool, backward); err == nil {
		keepIfBest(backward.Least)
	}
}

// balanceDemand follows a search in which each source atom chose a target atom. It raises the potentials of the atoms
// that too little mass chose, and lowers the others. Demand is scratch memory, with a number for each target atom.
func balanceDemand(s *nearest.Search, source, target network.Side, demand []float64) {
	// The step is how much a source prefers its best atom to the next, on average.
	var step float64
	clear(demand)
	for from, picks := range s.Picks {
		best, runnerUp := picks[0], picks[1]
		demand[best] += source.Masses[from]
		if runnerUp != nearest.None {
			next := s.Cost.Between(source.Point(from), target.Point(int(runnerUp))) - s.Potentials[runnerUp]
			step += source.Masses[from] * (next - s.Least[from])
		}
	}
	for to, mass := range target.Masses {
		s.Potentials[to] += step * (mass - demand[to]) / (mass + demand[to])
	}
}

// dualValue returns the value of potentials of which one is the other's computed c-transform, rounded down.
func dualValue(source, target network.Side, f, g []float64) float64 {
	var value network.Sum
	for from, mass := range source.Masses {
		value.Add(mass * f[from])
	}
	for to, mass := range target.Masses {
		value.Add(mass * g[to])
	}
	// Masses sum to 1 only within 1e-14.
	size := floats.Norm(f, math.Inf(1)) + floats.Norm(g, math.Inf(1))
	return max(0, value.Value()-(4*nearest.Rounding(source.Dim)+0x1p-46)*size)
}

// guessPotentials returns the target's duals for a simpler problem. Under W2 that is between the Gaussians with the
// measures' moments, or only their means if the rest would take longer than a pass. Under W1 it is between their
// projections on each axis. Other costs start from 0.
func guessPotentials(ctx context.Context, cost *ground.Cost, source, target measure.Measure) []float64 {
	dim := target.Dim
	potentials := make([]float64, target.Len())
	if !cost.Quadratic {
		for axis := 0; axis < dim && cost.Separable && ctx.Err() == nil; axis++ {
			along := network.Monotone(cost, network.NewQuantiles(source, axis), network.NewQuantiles(target, axis))
			floats.Add(potentials, along.Potentials)
		}
		return potentials
	}
	sourceMean, targetMean := source.Mean(), target.Mean()
	var factor *mat.Dense
	const leastAtomsPerAxis = 8
	if min(source.Len(), target.Len()) > leastAtomsPerAxis*dim {
		factor = pairFactor(newMoments(ctx, target, targetMean, 0), newMoments(ctx, source, sourceMean, 0))
	}
	offset := make([]float64, dim)
	for to := range potentials {
		floats.SubTo(offset, target.Point(to), targetMean)
		potentials[to] = cost.Between(target.Point(to), sourceMean)
		for axis, x := range offset {
			if factor != nil {
				x = floats.Dot(factor.RawRowView(axis), offset)
			}
			potentials[to] -= x * x
		}
	}
	return potentials
}

// pairFactor returns F such that FᵀF is the optimal map from one Gaussian to another, or nil.
func pairFactor(from, to moments) *mat.Dense {
	unit := from.second.Trace() + to.second.Trace()
	root := power(regular(from.second, unit), 0.5)
	inverse := invert(root)
	if inverse == nil {
		return nil
	}
	factor := mapFactor(root, inverse, regular(to.second, unit))
	if factor == nil || !(factor.Norm(1) < 1e20) {
		return nil
	}
	return mat.DenseCopyOf(factor.T())
}
