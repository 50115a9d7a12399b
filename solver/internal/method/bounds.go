package method

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/restricted"
)

// proofMemory is what the dearer bounds keep, so that none is worked out twice.
type proofMemory struct {
	// searched is the LP state whose potentials have given their bound.
	searched *restricted.Start
	pairs    []free.Pair
}

// Tighten tries the dearer bounds on v*, each within a share of the work so far. Objective is the value that they
// should come close to.
func (w *Workspace) Tighten(ctx context.Context, objective float64) {
	// The methods that stop by the gap get more back from a bound than those that only report it.
	budget := max(w.lps.work/5, 5e7)
	if w.Method == auto || w.Method == Exact {
		budget = max(w.lps.work, 1e9)
	}
	met := func() bool { return objective-w.Known().Bound <= w.Tolerance*objective || ctx.Err() != nil }
	if w.lps.state != nil && w.lps.state != w.proofs.searched && !met() {
		w.proofs.searched = w.lps.state
		accuracy := max(w.Tolerance, 2e-4) * objective
		if cover, err := free.Search(ctx, w.indexed(ctx), w.lps.state.Duals, accuracy, free.BoxBudget(w.indexed(ctx), budget)); err == nil {
			w.Prove(cover.Bound)
		}
	}
	if w.proofs.pairs == nil && !met() && w.pairWork() <= 2*budget {
		w.solvePairs(ctx)
	}
}

func (w *Workspace) pairWork() (work float64) {
	others := float64(len(w.Measures) - 1)
	for _, m := range w.Measures {
		work += others / 2 * model.TransportWork(2*m.Len())
	}
	return work
}

// KnowPairs takes the transports between all of the caller's measures, and proves their bound. They are of no use if
// one that the problem needs was not solved.
func (w *Workspace) KnowPairs(ctx context.Context, all []free.Pair) {
	places := w.Places[:len(w.Measures)]
	var own []free.Pair
	for _, p := range all {
		if p.First, p.Second = slices.Index(places, p.First), slices.Index(places, p.Second); p.First >= 0 && p.Second > p.First {
			own = append(own, p)
		}
	}
	if own != nil && len(own) == len(places)*(len(places)-1)/2 {
		w.proofs.pairs = own
		w.solvePairs(ctx)
	}
}

// solvePairs solves the transports between the inputs, unless they are known, and proves their bound.
func (w *Workspace) solvePairs(ctx context.Context) {
	if w.proofs.pairs == nil {
		k := len(w.Measures)
		pairs := make([]free.Pair, k*(k-1)/2)
		free.SolvePairs(ctx, w.Crew, w.Cost, w.indexed(ctx).Inputs, func(place int, p free.Pair) {
			if pairs[place] = p; k > 2 {
				pairs[place].Solution = network.Solution{Bound: p.Bound}
			}
		})
		w.proofs.pairs = slices.DeleteFunc(pairs, func(p free.Pair) bool { return p.Second == 0 })
	}
	w.Prove(free.PairBound(w.indexed(ctx), w.proofs.pairs))
}
