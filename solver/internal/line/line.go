// Package line finds barycenters in one dimension, under W2 and W1, by sorting. The barycenter's quantile at each
// share is the centre of the inputs' quantiles there, and every plan is monotone.
//
// Weights are positive and sum to 1.
package line

import (
	"context"
	"math"
	"sort"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Result is a barycenter whose atoms go from left to right.
type Result struct {
	measure.Measure
	// Transports go to each input, and are optimal.
	Transports []network.Solution
	// Bound is at most v*, and equal to it but for rounding.
	Bound float64
}

// Solve returns the optimal barycenter of one-dimensional inputs. If that has more than maxAtoms atoms, neighbours
// are merged, at a loss that falls with the square of maxAtoms. It takes O(N log k + k·maxAtoms) steps, which are too
// few to be worth interrupting.
func Solve(pool *workpool.Pool, cost *ground.Cost, inputs []measure.Measure, weights []float64, maxAtoms int) Result {
	sorted := make([]network.Quantiles, len(inputs))
	pool.Each(len(inputs), func(i int) { sorted[i] = network.NewQuantiles(inputs[i], 0) })
	q, bound := Barycenter(cost, sorted, weights, maxAtoms)
	result := Result{
		Measure:    measure.Measure{Dim: 1, Coords: q.Positions, Masses: q.Masses},
		Transports: make([]network.Solution, len(inputs)),
		Bound:      bound,
	}
	pool.Each(len(inputs), func(i int) { result.Transports[i] = network.Monotone(cost, q, sorted[i]) })
	return result
}

// Barycenter is Solve for inputs that are sorted already, without the transports.
func Barycenter(
	cost *ground.Cost, inputs []network.Quantiles, weights []float64, maxAtoms int,
) (q network.Quantiles, bound float64) {
	bound = sweep(cost, inputs, weights, func(position, share float64) { appendAtom(&q, position, share) })
	if len(q.Atoms) > maxAtoms {
		q = merge(cost, q, maxAtoms)
	}
	// Samples of one size make atoms of their own masses, which differences of shares give only nearly.
	if first := inputs[0]; len(first.Shares) == len(q.Shares) && sameShares(first.Shares, q.Shares) {
		copy(q.Masses, first.Masses)
	}
	return q, bound
}

func sameShares(a, b []float64) bool {
	for at := range a {
		if math.Abs(a[at]-b[at]) > network.SameShare {
			return false
		}
	}
	return true
}

// appendAtom puts the mass up to a share at a position, or with the last atom if that is as far right.
func appendAtom(q *network.Quantiles, position, share float64) {
	last := len(q.Atoms) - 1
	if last < 0 || position > q.Positions[last] {
		last++
		q.Atoms = append(q.Atoms, int32(last))
		q.Positions = append(q.Positions, position)
		q.Masses, q.Shares = append(q.Masses, 0), append(q.Shares, 0)
	}
	q.Shares[last] = share
	q.Masses[last] = share - shareBefore(*q, last)
}

func shareBefore(q network.Quantiles, at int) float64 {
	if at == 0 {
		return 0
	}
	return q.Shares[at-1]
}

// merge joins runs of neighbours into at most limit atoms. The loss is least when all runs lose about the same, so it
// looks for the least allowance per run with which they are few enough.
func merge(cost *ground.Cost, q network.Quantiles, limit int) (merged network.Quantiles) {
	n := len(q.Atoms)
	loss := func(first, last int) float64 {
		mass := q.Shares[last] - shareBefore(q, first)
		return mass * cost.Between(q.Positions[first:first+1], q.Positions[last:last+1])
	}
	runs := func(allowance float64) (ends []int) {
		for first := 0; first < n && len(ends) <= limit; {
			first += 1 + sort.Search(n-first-1, func(more int) bool { return loss(first, first+1+more) > allowance })
			ends = append(ends, first)
		}
		return ends
	}
	// This is a bisection on the allowance's logarithm.
	allowance := loss(0, n-1)
	for exponent := 64.0; exponent > 1e-3; exponent /= 2 {
		if less := allowance * math.Exp2(-exponent); len(runs(less)) <= limit {
			allowance = less
		}
	}
	first := 0
	for _, end := range runs(allowance) {
		appendAtom(&merged, centreOfRun(cost, q, first, end), q.Shares[end-1])
		first = end
	}
	return merged
}

func centreOfRun(cost *ground.Cost, q network.Quantiles, first, end int) float64 {
	low, high := shareBefore(q, first), q.Shares[end-1]
	if !cost.Quadratic {
		return q.Positions[first+sort.SearchFloat64s(q.Shares[first:end], (low+high)/2)]
	}
	var offset float64
	for at := first; at < end; at++ {
		offset += q.Masses[at] * (q.Positions[at] - q.Positions[first])
	}
	return q.Positions[first] + offset/(high-low)
}

// AxisBound returns the sum, over the axes, of the optimum for the inputs' projections on that axis. Under a cost that
// is a sum over axes, that is at most v*. If the context ends, it leaves out the axes that are not done.
func AxisBound(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, inputs []measure.Measure, weights []float64,
) float64 {
	bounds := make([]float64, inputs[0].Dim)
	pool.Each(len(bounds), func(axis int) {
		sorted := make([]network.Quantiles, len(inputs))
		for i, input := range inputs {
			if ctx.Err() != nil {
				return
			}
			sorted[i] = network.NewQuantiles(input, axis)
		}
		bounds[axis] = sweep(cost, sorted, weights, func(_, _ float64) {})
	})
	var total network.Sum
	for _, b := range bounds {
		total.Add(b)
	}
	return total.Value() * (1 - network.SameShare)
}
