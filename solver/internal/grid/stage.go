package grid

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// stage is a dual solution at one level of detail: a potential f_i on the support for each input, with Σ λ_i f_i = 0.
// Its value is D = Σ λ_i ⟨φ_i, μ_i⟩, where φ_i is the transform of f_i.
type stage struct {
	*workers
	// level counts from 0, the finest.
	level   int
	weights []float64
	// fields has each input μ_i at this level, and support is the barycenter's lattice.
	fields     []field
	support    lattice
	potentials [][]float64
	// density is the mean of the inputs as their potentials push them. An ascent sets it.
	density []float32
}

// carried returns the stage on other lattices. Where it has no potentials yet, they are 0.
func (s stage) carried(fields []field, support lattice) stage {
	next := stage{workers: s.workers, weights: s.weights, fields: fields, support: support}
	next.potentials = make([][]float64, len(fields))
	s.pool.Each(len(fields), func(i int) {
		next.potentials[i] = make([]float64, support.cells())
		if s.potentials != nil {
			newResampler[float64](support, s.support).interpolate(next.potentials[i], s.potentials[i], nil)
		}
	})
	return next
}

// lift raises each potential wherever that costs its input nothing, which leaves room for the others. The ceiling for
// that is its double transform, and it stays the slack below. If the context ends, some potentials are not raised.
func (s stage) lift(ctx context.Context, slack float64) {
	_ = s.eachInput(ctx, len(s.fields), func(i int, w *workspace) {
		in := s.fields[i]
		phi := w.transform(s.potentials[i], s.support, in.lattice)
		ceiling := w.back(phi, in, s.support)
		w.pool.Ranges(len(ceiling), rangeSize, func(from, to int) {
			f := s.potentials[i][from:to]
			for j, top := range ceiling[from:to] {
				top -= slack
				if top > f[j] {
					f[j] = top
				}
			}
		})
	})
	s.balance()
}

// balance restores Σ λ_i f_i = 0.
func (s stage) balance() {
	s.pool.Ranges(s.support.cells(), rangeSize, func(from, to int) {
		var memory [rangeSize]float64
		excess := memory[:to-from]
		for i, weight := range s.weights {
			addScaled(excess, weight, s.potentials[i][from:to])
		}
		for _, f := range s.potentials {
			addScaled(f[from:to], -1, excess)
		}
	})
}

// integrate returns ⟨φ, μ⟩.
func (f field) integrate(pool *workpool.Pool, phi []float64) float64 {
	return sumRanges(pool, len(phi), func(from, to int) (sum float64) {
		for j, mass := range f.masses[from:to] {
			sum += mass * phi[from+j]
		}
		return sum
	})
}
