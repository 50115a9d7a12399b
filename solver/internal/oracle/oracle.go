// Package oracle solves tiny problems by brute force in rational arithmetic. It is for tests, and shares no code
// with the solver.
package oracle

import (
	"math/big"

	"github.com/barycenter/barycenter/solver/measure"
)

// Problem is a barycenter problem. Its weights and masses are normalised exactly.
type Problem struct {
	Measures []measure.Measure
	Weights  []float64
	Cost     measure.Cost
}

// Optimum returns v*, from the LP with a variable for every choice of one atom from each measure.
func (p Problem) Optimum() float64 {
	weights := shares(p.Weights)
	return multiMarginal(p.Measures, func(tuple [][]float64) *big.Rat {
		total := new(big.Rat)
		for axis := range tuple[0] {
			// The best coordinate is the mean under W2, and one of the atoms' under W1.
			mean := new(big.Rat)
			options := []*big.Rat{mean}
			for i, point := range tuple {
				mean.Add(mean, product(weights[i], exact(point[axis])))
				if p.Cost == measure.W1 {
					options = append(options, exact(point[axis]))
				}
			}
			total.Add(total, least(options, func(x *big.Rat) *big.Rat { return p.costAlong(axis, x, tuple, weights) }))
		}
		return total
	})
}

// Restricted returns the optimum over the given candidates.
func (p Problem) Restricted(candidates [][]float64) float64 {
	weights := shares(p.Weights)
	return multiMarginal(p.Measures, func(tuple [][]float64) *big.Rat {
		return least(candidates, func(candidate []float64) *big.Rat {
			total := new(big.Rat)
			for axis, x := range candidate {
				total.Add(total, p.costAlong(axis, exact(x), tuple, weights))
			}
			return total
		})
	})
}

// Transport returns the optimal transport cost between two measures.
func Transport(a, b measure.Measure, cost measure.Cost) float64 {
	return multiMarginal([]measure.Measure{a, b}, func(pair [][]float64) *big.Rat {
		total := new(big.Rat)
		for axis, x := range pair[0] {
			total.Add(total, Problem{Cost: cost}.costAlong(axis, exact(x), pair[1:], shares([]float64{1})))
		}
		return total
	})
}

func (p Problem) costAlong(axis int, x *big.Rat, tuple [][]float64, weights []*big.Rat) *big.Rat {
	total := new(big.Rat)
	for i, point := range tuple {
		cost := new(big.Rat).Sub(x, exact(point[axis]))
		if p.Cost == measure.W1 {
			cost.Abs(cost)
		} else {
			cost.Mul(cost, cost)
		}
		total.Add(total, product(weights[i], cost))
	}
	return total
}

func least[T any](options []T, value func(T) *big.Rat) (best *big.Rat) {
	for _, option := range options {
		if v := value(option); best == nil || v.Cmp(best) < 0 {
			best = v
		}
	}
	return best
}

func exact(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func shares(numbers []float64) []*big.Rat {
	total, parts := new(big.Rat), make([]*big.Rat, len(numbers))
	for at, x := range numbers {
		parts[at] = exact(x)
		total.Add(total, parts[at])
	}
	for _, part := range parts {
		part.Quo(part, total)
	}
	return parts
}
