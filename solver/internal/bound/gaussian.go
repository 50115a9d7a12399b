// Package bound proves lower bounds on the optimum v* that are affordable at any size and in any dimension. The proofs
// are in docs/bounds.md. Weights are positive and sum to 1.
package bound

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Gaussian returns a lower bound on v* under W2 from the inputs' means and covariances alone: about the optimum for the
// Gaussians that have those (Gelbrich). Many axes are taken in groups, which keeps the work to some tenths of a second,
// or linear in the input. If the context ends, it leaves out the groups that are not done.
func Gaussian(ctx context.Context, pool *workpool.Pool, inputs []measure.Measure, weights []float64) float64 {
	dim, atoms := inputs[0].Dim, 0
	for _, input := range inputs {
		atoms += input.Len()
	}
	const baseBudget, perCoordinate = 2e8, 20
	budget := baseBudget + perCoordinate*float64(atoms*dim)
	width := dim
	for width > 1 && gaussianWork(len(inputs), atoms, width)*float64(dim) > budget {
		width = (width + 1) / 2
	}
	means := make([][]float64, len(inputs))
	pool.Each(len(inputs), func(i int) { means[i] = inputs[i].Mean() })
	bounds := make([]float64, (dim+width-1)/width)
	pool.Nested(len(bounds), func(group int, pool *workpool.Pool) {
		from, to := group*width, min(dim, (group+1)*width)
		all := make([]moments, len(inputs))
		pool.Each(len(inputs), func(i int) { all[i] = newMoments(ctx, inputs[i], means[i][from:to], from) })
		bounds[group] = overAxes(ctx, pool, all, weights)
	})
	return floats.SumCompensated(bounds) * (1 - 0x1p-50)
}

// gaussianWork is about the units of work for each axis, in groups of the given width.
func gaussianWork(inputs, atoms, width int) float64 {
	w := float64(width)
	return float64(atoms)*w/4 + float64(inputs)*80*w*w
}

// moments describe an input, along some axes, by its offsets y from a point that is its mean but for rounding.
type moments struct {
	atoms  int
	centre []float64
	// first is E y, and second E yyᵀ.
	first  []float64
	second *mat.SymDense
}

// newMoments takes the axes from the given one on. If the context ends, its result is incomplete.
func newMoments(ctx context.Context, m measure.Measure, centre []float64, from int) moments {
	width := len(centre)
	first, second := make([]float64, width), make([]float64, width*width)
	y := make([]float64, width)
	for j, mass := range m.Masses {
		if j%4096 == 0 && ctx.Err() != nil {
			break
		}
		floats.SubTo(y, m.Point(j)[from:from+width], centre)
		for axis, x := range y {
			first[axis] += mass * x
			floats.AddScaled(second[axis*width+axis:(axis+1)*width], mass*x, y[axis:])
		}
	}
	return moments{m.Len(), centre, first, mat.NewSymDense(width, second)}
}

// overAxes returns the bound for one group of axes.
func overAxes(ctx context.Context, pool *workpool.Pool, inputs []moments, weights []float64) float64 {
	width := len(inputs[0].centre)
	var largest int
	var spread float64
	for i, input := range inputs {
		largest = max(largest, input.atoms)
		spread += weights[i] * input.second.Trace()
	}
	rounding := float64(largest+2*width*width+len(inputs)+64) * 0x1p-51
	apart := meansApart(inputs, weights, spread, rounding)
	var shapes float64
	// Squares near the least float have lost their digits.
	const tiny = 1e-250
	if spread > tiny {
		if factors := findFactors(ctx, pool, inputs, weights, spread); factors != nil {
			shapes = max(0, spread*(1-rounding)-largestSpread(pool, inputs, weights, factors, rounding))
		}
	}
	if bound := (apart + shapes) * (1 - rounding); ctx.Err() == nil && bound > tiny {
		return bound
	}
	return 0
}

// meansApart returns what the centres' offsets o add to every mass on tuples, Σ λ (|o|² + 2⟨o, E y⟩), rounded down.
func meansApart(inputs []moments, weights []float64, spread, rounding float64) float64 {
	anchor := inputs[floats.MaxIdx(weights)].centre
	middle, offset := make([]float64, len(anchor)), make([]float64, len(anchor))
	var size, sum float64
	for i, input := range inputs {
		floats.SubTo(offset, input.centre, anchor)
		floats.AddScaled(middle, weights[i], offset)
		size += weights[i] * floats.Dot(offset, offset)
	}
	for i, input := range inputs {
		floats.SubTo(offset, input.centre, anchor)
		floats.Sub(offset, middle)
		sum += weights[i] * (floats.Dot(offset, offset) + 2*floats.Dot(offset, input.first))
	}
	return sum - 4*rounding*(size+spread)
}

// largestSpread bounds E |Σ λ y|² over all couplings of the inputs from above. Any factors P give a true bound, and
// those of findFactors the least. With Q near P⁻¹, y = P·Qy + (I − PQ)y, and |Σ λ Pz|² ≤ ‖Σ λ PPᵀ‖ · Σ λ |z|².
func largestSpread(
	pool *workpool.Pool, inputs []moments, weights []float64, factors []*mat.Dense, rounding float64,
) float64 {
	squares, rests := make([]float64, len(inputs)), make([]float64, len(inputs))
	pool.Each(len(inputs), func(i int) {
		p := factors[i]
		trace := inputs[i].second.Trace() * (1 + rounding)
		var q, product mat.Dense
		if err := q.Inverse(p); err != nil {
			rests[i] = trace // This takes Q as 0.
			return
		}
		product.Mul(&q, inputs[i].second)
		size := q.Norm(2)
		squares[i] = floats.Dot(product.RawMatrix().Data, q.RawMatrix().Data) + rounding*size*size*trace
		product.Mul(p, &q)
		off := offIdentity(&product) + rounding*p.Norm(2)*size
		rests[i] = off * off * trace
	})
	sum := weightedSquares(factors, weights)
	stretch := 1 + offIdentity(sum) + rounding*sum.Trace()
	root := math.Sqrt(stretch*floats.Dot(weights, squares)) + math.Sqrt(floats.Dot(weights, rests))
	if math.IsNaN(root) {
		return math.Inf(1)
	}
	return root * root * (1 + 4*rounding)
}

// offIdentity returns the Frobenius norm of m − I.
func offIdentity(m *mat.Dense) float64 {
	var sum float64
	for row := range m.RawMatrix().Rows {
		for column, x := range m.RawRowView(row) {
			if row == column {
				x--
			}
			sum += x * x
		}
	}
	return math.Sqrt(sum)
}
