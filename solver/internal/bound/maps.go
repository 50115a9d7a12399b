package bound

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// findFactors returns matrices P such that each PPᵀ is near the map from the Gaussian barycenter to an input, and
// Σ λ PPᵀ is near I. It uses the fixed point of Álvarez-Esteban et al. (arXiv 1511.05355). It returns nil if that
// breaks down, or the context ends.
func findFactors(
	ctx context.Context, pool *workpool.Pool, inputs []moments, weights []float64, spread float64,
) []*mat.Dense {
	width := len(inputs[0].centre)
	covariances := make([]*mat.Dense, len(inputs))
	mean := mat.NewDense(width, width, nil)
	for i, input := range inputs {
		covariances[i] = regular(input.second, spread)
		floats.AddScaled(mean.RawMatrix().Data, weights[i], covariances[i].RawMatrix().Data)
	}
	root := power(mean, 0.5)
	factors := make([]*mat.Dense, len(inputs))
	for round := 1; ; round++ {
		inverse := invert(root)
		if inverse == nil {
			return nil
		}
		pool.Each(len(inputs), func(i int) {
			factors[i] = nil
			if ctx.Err() == nil {
				factors[i] = mapFactor(root, inverse, covariances[i])
			}
		})
		if slices.Contains(factors, nil) {
			return nil
		}
		sum := weightedSquares(factors, weights)
		next := &mat.Dense{}
		next.Mul(sum, root)
		// The bound loses the square of what is left to move.
		const mostRounds, settled = 12, 1e-6
		root.Sub(root, next)
		if root.Norm(2) > settled && round < mostRounds {
			root = next
			continue
		}
		scale := power(sum, -0.5)
		if scale == nil {
			return nil
		}
		for _, p := range factors {
			p.Mul(scale, p)
		}
		return factors
	}
}

// invert returns nil for a matrix that is nil or singular.
func invert(m *mat.Dense) *mat.Dense {
	if m == nil {
		return nil
	}
	var inverse mat.Dense
	if err := inverse.Inverse(m); err != nil {
		return nil
	}
	return &inverse
}

// regular returns a covariance in the given unit, widened a little so that it has an inverse.
func regular(covariance *mat.SymDense, unit float64) *mat.Dense {
	var m mat.Dense
	m.Scale(1/unit, covariance)
	ridge := 1e-7*m.Trace() + 1e-14
	for axis := range covariance.SymmetricDim() {
		m.Set(axis, axis, m.At(axis, axis)+ridge)
	}
	return &m
}

// mapFactor returns P such that PPᵀ is the optimal map from the Gaussian of covariance RRᵀ to that of the given one,
// C. That map is R⁻ᵀ (RᵀCR)^½ R⁻¹. It returns nil if it fails.
func mapFactor(root, inverse, covariance *mat.Dense) *mat.Dense {
	var half, inner, factor mat.Dense
	half.Mul(covariance, root)
	inner.Mul(root.T(), &half)
	quarter := power(&inner, 0.25)
	if quarter == nil {
		return nil
	}
	factor.Mul(inverse.T(), quarter)
	return &factor
}

// power returns a power of a matrix that is positive definite but for rounding, or nil if it has no eigenvalues.
func power(m *mat.Dense, exponent float64) *mat.Dense {
	if finite := m.Norm(1) < math.Inf(1); !finite {
		return nil
	}
	raw := m.RawMatrix()
	var eigen mat.EigenSym
	if ok := eigen.Factorize(mat.NewSymDense(raw.Rows, raw.Data), true); !ok {
		return nil
	}
	var vectors, scaled, result mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	least := 0x1p-52 * floats.Max(values)
	for at, value := range values {
		values[at] = math.Pow(max(value, least), exponent)
	}
	scaled.Apply(func(_, column int, x float64) float64 { return x * values[column] }, &vectors)
	result.Mul(&scaled, vectors.T())
	return &result
}

// weightedSquares returns Σ λ PPᵀ.
func weightedSquares(factors []*mat.Dense, weights []float64) *mat.Dense {
	width := factors[0].RawMatrix().Rows
	sum, square := mat.NewDense(width, width, nil), mat.NewDense(width, width, nil)
	for i, p := range factors {
		square.Mul(p, p.T())
		floats.AddScaled(sum.RawMatrix().Data, weights[i], square.RawMatrix().Data)
	}
	return sum
}
