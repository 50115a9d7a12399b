package solver

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// tighten tries the dearer bounds on v*, each within a share of the work so far. Objective is the value that they
// should come close to.
func (s *session) tighten(ctx context.Context, objective float64) {
	// The methods that stop by the gap get more back from a bound than those that only report it.
	budget := max(s.work/5, 5e7)
	if s.Method == Auto || s.Method == Exact {
		budget = max(s.work, 1e9)
	}
	met := func() bool { return objective-s.lower <= s.Tolerance*objective || ctx.Err() != nil }
	if s.state != nil && !s.searched && !met() {
		s.searched = true
		accuracy := max(s.Tolerance, 2e-4) * objective
		if cover, err := free.Search(ctx, s.in, s.state.Duals, accuracy, free.BoxBudget(s.in, budget)); err == nil {
			s.prove(cover.Bound)
		}
	}
	if s.pairs == nil && !met() && s.pairWork() <= 2*budget {
		s.solvePairs(ctx)
	}
}

func (s *session) pairWork() (work float64) {
	others := float64(len(s.measures) - 1)
	for _, m := range s.measures {
		work += others / 2 * model.TransportWork(2*m.Len())
	}
	return work
}

// solvePairs solves the transports between the inputs, unless they are known, and proves their bound.
func (s *session) solvePairs(ctx context.Context) {
	if s.pairs == nil {
		k := len(s.measures)
		pairs := make([]free.Pair, k*(k-1)/2)
		free.SolvePairs(ctx, s.in.Crew, s.cost, s.in.Inputs, func(place int, p free.Pair) {
			if pairs[place] = p; k > 2 {
				pairs[place].Solution = network.Solution{Bound: p.Bound}
			}
		})
		s.pairs = slices.DeleteFunc(pairs, func(p free.Pair) bool { return p.Second == 0 })
	}
	s.prove(free.PairBound(s.in, s.pairs))
}
