package model

import (
	"context"
	"math"

	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// Prices values candidates by the atoms' potentials. Its memory is reused from call to call.
type Prices struct {
	// Least[i][w] is m_i(w) = min_j cost(w, x_ij) − g_ij. CTransform turns it into f_wi = m_i(w) − r(w).
	Least [][]float64
	// Reduced[w] is r(w) = Σ_i λ_i m_i(w), the least reduced cost of a tuple at w.
	Reduced []float64
	// Transformed has min_w cost(w, x_ij) − f_wi for every atom, and Tightest the candidates that give it.
	Transformed []float64
	Tightest    []nearest.Picks
}

// Resize returns a slice of n elements with any content. It reuses the memory of s where it can.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/8)
	}
	return s[:n]
}

// rangeSize is the number of candidates in one task.
const rangeSize = 2048

// Absent is the reduced cost of a candidate that CTransform should pass over.
const Absent = 1e300

// Price fills p.Least and p.Reduced.
func (in *Instance) Price(ctx context.Context, p *Prices, candidates *nearest.Cloud, potentials []float64) error {
	p.Least = Resize(p.Least, len(in.Inputs))
	searches := make([]nearest.Search, len(in.Inputs))
	for i, input := range in.Inputs {
		p.Least[i] = Resize(p.Least[i], candidates.Len())
		searches[i] = nearest.Search{
			Cost: in.Cost, Points: candidates, Sites: input.Cloud, Potentials: in.Of(i, potentials), Least: p.Least[i],
		}
	}
	if err := nearest.Run(ctx, in.Pool, searches...); err != nil {
		return err
	}
	p.Reduced = Resize(p.Reduced, candidates.Len())
	in.Pool.Ranges(candidates.Len(), rangeSize, func(from, to int) {
		reduced := p.Reduced[from:to]
		clear(reduced)
		for i, weight := range in.Weights {
			for w, least := range p.Least[i][from:to] {
				reduced[w] += weight * least
			}
		}
	})
	return nil
}

// Rounding is a generous bound on the relative error of any step from the potentials to the bound.
func (in *Instance) Rounding() float64 {
	return 4*nearest.Rounding(in.Dim) + float64(len(in.Inputs))*0x1p-51
}

// CTransform follows Price. It fills p.Transformed with potentials that are feasible over the candidates, and
// p.Tightest with each atom's candidates within margin of the best.
func (in *Instance) CTransform(ctx context.Context, p *Prices, candidates *nearest.Cloud, margin float64) error {
	rounding := in.Rounding()
	in.Pool.Ranges(candidates.Len(), rangeSize, func(from, to int) {
		// Rounding each f up keeps Σ λ f ≥ 0, which is all that the bound needs.
		var memory [rangeSize]float64
		size, reduced := memory[:to-from], p.Reduced[from:to]
		for i, weight := range in.Weights {
			for w, least := range p.Least[i][from:to] {
				size[w] += weight * math.Abs(least)
			}
		}
		for i := range in.Weights {
			row := p.Least[i][from:to]
			for w, least := range row {
				row[w] = least - reduced[w] + rounding*(size[w]+math.Abs(least)+math.Abs(reduced[w]))
			}
		}
	})
	return in.Extend(ctx, p, candidates, p.Least, margin)
}

// Extend fills p.Transformed and p.Tightest from row duals, which may be another problem's.
func (in *Instance) Extend(
	ctx context.Context,
	p *Prices,
	candidates *nearest.Cloud,
	rowDuals [][]float64,
	margin float64,
) error {
	p.Transformed, p.Tightest = Resize(p.Transformed, in.Atoms()), Resize(p.Tightest, in.Atoms())
	searches := make([]nearest.Search, len(in.Inputs))
	for i, input := range in.Inputs {
		searches[i] = nearest.Search{
			Cost: in.Cost, Reversed: true, Points: input.Cloud, Sites: candidates, Potentials: rowDuals[i],
			Least: in.Of(i, p.Transformed), Picks: p.Tightest[in.First[i]:in.First[i+1]], Margin: margin,
		}
	}
	return nearest.Run(ctx, in.Pool, searches...)
}

// DualValue returns Σ λ_i p_ij g_ij, rounded down. For potentials from CTransform it is a lower bound.
func (in *Instance) DualValue(potentials []float64) float64 {
	var value network.Sum
	var size float64
	for i, input := range in.Inputs {
		for j, g := range in.Of(i, potentials) {
			term := in.Weights[i] * input.Masses[j] * g
			value.Add(term)
			size += math.Abs(term)
		}
	}
	return value.Value() - in.Rounding()*size
}

// Best holds, for each input and point, m_i(w) and the atoms that give it or come close.
type Best struct {
	Least [][]float64
	Picks [][]nearest.Picks
}

// FindBest fills b, whose memory it reuses, with the atoms within margin of the best.
func (in *Instance) FindBest(
	ctx context.Context,
	b *Best,
	points *nearest.Cloud,
	potentials []float64,
	margin float64,
) error {
	k := len(in.Inputs)
	b.Least, b.Picks = Resize(b.Least, k), Resize(b.Picks, k)
	searches := make([]nearest.Search, k)
	for i, input := range in.Inputs {
		b.Least[i], b.Picks[i] = Resize(b.Least[i], points.Len()), Resize(b.Picks[i], points.Len())
		searches[i] = nearest.Search{
			Cost: in.Cost, Points: points, Sites: input.Cloud, Potentials: in.Of(i, potentials),
			Least: b.Least[i], Picks: b.Picks[i], Margin: margin,
		}
	}
	return nearest.Run(ctx, in.Pool, searches...)
}
