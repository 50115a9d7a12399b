// Package network solves transport problems exactly, by the primal network simplex on a few arcs. When none
// of those can enter the basis, a search over all pairs adds the ones that can, or proves that there are
// none. It needs no matrix, and has no limit on its pivots. On a line it only sorts.
package network

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Side is one end of a transport: a measure whose atoms are indexed for search.
type Side struct {
	*nearest.Cloud
	Masses []float64
}

// NewSide indexes a measure.
func NewSide(pool *workpool.Pool, m measure.Measure) Side {
	return Side{nearest.NewCloud(pool, m.Dim, m.Coords), m.Masses}
}

// Along returns the side whose Order lists those atoms together that are near each other under the cost.
func (s Side) Along(cost *ground.Cost) Side { return Side{s.Cloud.Along(cost), s.Masses} }

// Measure returns the measure of s, which shares its memory.
func (s Side) Measure() measure.Measure {
	return measure.Measure{Dim: s.Dim, Coords: s.Coords, Masses: s.Masses}
}

// Arc moves mass from an atom of the source to an atom of the target.
type Arc struct {
	From, To int32
	Mass     float64
}

// Solution is an optimal transport.
type Solution struct {
	// Arcs have positive mass, form a forest, and are sorted by From, then To.
	Arcs []Arc
	Cost float64
	// Bound is the value of a feasible dual solution, less an allowance for rounding.
	Bound float64
	// Potentials are the duals of the target's atoms.
	Potentials []float64
}

// Start is a guess at a transport. It changes only the time taken and the choice among ties.
type Start struct {
	// Arcs are likely to be used, with about their masses.
	Arcs []Arc
	// Potentials, which may be nil, are about the duals of the target's atoms.
	Potentials []float64
}

// Solve returns an optimal transport, or the context's error. The start may be empty.
func Solve(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, source, target Side, start Start,
) (Solution, error) {
	if source.Len() == 1 || target.Len() == 1 {
		return forced(cost, source, target), nil
	}
	if cost.Sorts(source.Dim) {
		return Monotone(cost, NewQuantiles(source.Measure(), 0), NewQuantiles(target.Measure(), 0)), nil
	}
	if bytes := tableOf(cost, source.Dim, source.Len(), target.Len()); bytes > 0 {
		return solveCached(ctx, pool, cost, source, target, start, bytes)
	}
	p := newPricer(pool, cost, source.Along(cost), target.Along(cost))
	if err := p.begin(ctx, start); err != nil {
		return Solution{}, err
	}
	for {
		if err := p.optimise(ctx); err != nil {
			return Solution{}, err
		}
		added, err := p.price(ctx)
		if err != nil {
			return Solution{}, err
		}
		if !added {
			return p.solution(ctx)
		}
	}
}

// forced returns the only plan there is when one side has a single atom.
func forced(cost *ground.Cost, source, target Side) Solution {
	solution := Solution{Potentials: make([]float64, target.Len())}
	for from, supply := range source.Masses {
		for to, demand := range target.Masses {
			solution.Arcs = append(solution.Arcs, Arc{int32(from), int32(to), supply * demand})
			solution.Potentials[to] = cost.Between(source.Point(from), target.Point(to))
		}
	}
	solution.Cost = PlanCost(cost, source, target, solution.Arcs)
	solution.Bound = solution.Cost * (1 - nearest.Rounding(source.Dim))
	return solution
}

// PlanCost returns the cost of the arcs' masses.
func PlanCost(cost *ground.Cost, source, target Side, arcs []Arc) float64 {
	var total Sum
	for _, a := range arcs {
		total.Add(a.Mass * cost.Between(source.Point(int(a.From)), target.Point(int(a.To))))
	}
	return total.Value()
}

// Sum adds numbers with Neumaier's compensation, so that its error does not grow with their count.
type Sum struct{ rounded, lost float64 }

// Add adds x.
func (s *Sum) Add(x float64) {
	next := s.rounded + x
	if math.Abs(s.rounded) >= math.Abs(x) {
		s.lost += (s.rounded - next) + x
	} else {
		s.lost += (x - next) + s.rounded
	}
	s.rounded = next
}

// Value returns the sum.
func (s *Sum) Value() float64 { return s.rounded + s.lost }

// MergeArcs returns the arcs sorted by From, which is below sources, and then by To. Parallel arcs become one.
func MergeArcs(arcs []Arc, sources int) []Arc {
	ends := make([]int32, sources+1)
	for _, a := range arcs {
		ends[a.From+1]++
	}
	for from := range sources {
		ends[from+1] += ends[from]
	}
	sorted := make([]Arc, len(arcs))
	for _, a := range arcs {
		sorted[ends[a.From]] = a
		ends[a.From]++
	}
	begin := int32(0)
	for _, end := range ends[:sources] {
		if end-begin > 1 {
			slices.SortFunc(sorted[begin:end], func(a, b Arc) int { return int(a.To - b.To) })
		}
		begin = end
	}
	merged := sorted[:0]
	for _, a := range sorted {
		last := len(merged) - 1
		parallel := last >= 0 && merged[last].From == a.From && merged[last].To == a.To
		if parallel {
			merged[last].Mass += a.Mass
		} else {
			merged = append(merged, a)
		}
	}
	return merged
}

// Columns returns the arcs' fields as three lists.
func Columns(arcs []Arc) (from, to []int, mass []float64) {
	from, to, mass = make([]int, len(arcs)), make([]int, len(arcs)), make([]float64, len(arcs))
	for at, a := range arcs {
		from[at], to[at], mass[at] = int(a.From), int(a.To), a.Mass
	}
	return from, to, mass
}
