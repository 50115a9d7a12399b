package method

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/bound"
	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/line"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/restricted"
)

// proofMemory says which bounds have been tried, so that none is worked out twice.
type proofMemory struct {
	// quick says that quickBounds has run, and paired that the pairs' bound was tried or should not be.
	quick, paired bool
	// searched is the LP state whose potentials have given their bound.
	searched *restricted.Start
	// ofTwo is the transport between the inputs, if they are two and it is known.
	ofTwo *network.Solution
	// toZeroWeight has the known transports from the input, if there is only one.
	toZeroWeight map[int]network.Solution
}

// quickBounds proves, once, the bounds whose work is about linear in the input.
func (w *Workspace) quickBounds(ctx context.Context) {
	if w.proofs.quick {
		return
	}
	w.proofs.quick = true
	// Sorting every axis of a large input would take seconds, and seldom beats the Gaussians. Those add little to it
	// where the inputs have too few atoms to span the space.
	const mostSorted = 4e6
	sorted := w.Cost.Separable && (!w.Cost.Quadratic || w.dim() == 1 || w.Atoms()*w.dim() <= mostSorted)
	spansSpace := w.largestInput() > w.dim()
	if w.Cost.Quadratic && w.dim() > 1 && (!sorted || spansSpace) {
		w.Prove(bound.Gaussian(ctx, w.Pool, w.Measures, w.Weights))
	}
	if w.Cost.Spherical {
		w.Prove(w.chordBound(ctx))
	}
	if sorted {
		w.Prove(line.AxisBound(ctx, w.Pool, w.Cost, w.Measures, w.Weights))
	}
}

// Tighten tries the dearer bounds on v*, each within a share of the work so far. Objective is the value that they
// should come close to.
func (w *Workspace) Tighten(ctx context.Context, objective float64) {
	within := func(share float64) bool {
		return objective-w.Known().Bound <= w.shareOf(objective, share) || ctx.Err() != nil
	}
	if w.Cost.Table != nil {
		if w.lps.state != nil && !within(w.Tolerance) {
			w.binsBound(ctx, w.lps.state.Duals)
		}
		return
	}
	boxBudget, pairBudget := w.boundBudgets(w.lps.work)
	hasLP := w.lps.state != nil
	if hasLP && w.lps.state != w.proofs.searched && !within(w.Tolerance) {
		w.boxBound(ctx, objective, boxBudget)
	}
	if w.proofs.paired || within(w.goal()) {
		return
	}
	// Past the budget, the pairs' transports stay unfinished, and leave a gap of roughGap or more. That seldom beats
	// the grid's bound, or that of an LP in few dimensions. Even finished ones seldom beat boxes that came close.
	const roughGap = 0.1
	work := w.pairWork()
	beatsUnfinished := within(roughGap) || w.takesGrid() || (hasLP && w.dim() <= free.SearchableDim)
	if work > pairBudget && beatsUnfinished {
		return
	}
	if work > instantWork && hasLP && within(usualGap/4) {
		return
	}
	w.proofs.paired = true
	w.Prove(w.groupedPairs(ctx, pairBudget))
}

// boxBound proves a bound from the best LP's potentials, by a search of all space within a budget.
func (w *Workspace) boxBound(ctx context.Context, objective, budget float64) {
	const finestAccuracy = 2e-4
	w.proofs.searched = w.lps.state
	in := w.indexed(ctx)
	accuracy := w.shareOf(objective, max(w.Tolerance, finestAccuracy))
	boxes := free.BoxBudget(in.Cost, in.Dim, len(in.Inputs), in.Atoms(), budget)
	cover, err := free.Search(ctx, in, w.lps.state.Duals, accuracy, boxes)
	if err == nil {
		w.Prove(cover.Bound)
	}
}

// groupedPairs is the pairs' bound where that is affordable. Otherwise it deals the inputs into groups. Giving each
// group a barycenter of its own can only cost less, so their bounds add up to one on v*. Groups of m lose about 1/m of
// it.
func (w *Workspace) groupedPairs(ctx context.Context, budget float64) (total float64) {
	groups := w.pairGroups(budget, max(budget, w.descents.work/2))
	if groups == len(w.Measures) {
		return 0
	}
	inputs := w.indexed(ctx).Inputs
	for group := range groups {
		var members []network.Side
		var weights []float64
		for i := group; i < len(inputs); i += groups {
			members = append(members, inputs[i])
			weights = append(weights, w.Weights[i])
		}
		// The bound is a sum over λ_i λ_j, so dividing by the group's weight gives that weight times the group's own
		// bound.
		total += bound.Pairs(ctx, w.Pool, w.Cost, members, weights, budget/float64(groups)) / floats.Sum(weights)
	}
	return total * (1 - float64(2*len(inputs))*0x1p-52)
}

// KnowPairs takes the transports between all of the caller's measures, and proves their bound. They are of no use if
// one that the problem needs was not solved.
func (w *Workspace) KnowPairs(ctx context.Context, all []free.Pair) {
	if w.inputIsBest() && len(w.Measures) == 1 {
		w.proofs.toZeroWeight = w.fromOnlyInput(all)
	}
	places := w.Places[:len(w.Measures)]
	var own []free.Pair
	for _, p := range all {
		p.First = slices.Index(places, p.First)
		p.Second = slices.Index(places, p.Second)
		if p.First >= 0 && p.Second > p.First {
			own = append(own, p)
		}
	}
	if own != nil && len(own) == len(places)*(len(places)-1)/2 {
		w.proofs.paired = true
		w.Prove(free.PairBound(w.indexed(ctx), own))
		if len(own) == 1 {
			w.proofs.ofTwo = &own[0].Solution
		}
	}
}

// transportOfTwo returns the transport between two inputs, unless the context ends before it is solved.
func (w *Workspace) transportOfTwo(ctx context.Context) (network.Solution, bool) {
	if w.proofs.ofTwo != nil {
		return *w.proofs.ofTwo, true
	}
	w.proofs.paired = true
	inputs := w.indexed(ctx).Inputs
	solution, err := network.Solve(ctx, w.Pool, w.Cost, inputs[0], inputs[1], network.Start{})
	if err == nil {
		w.proofs.ofTwo = &solution
	}
	return solution, err == nil
}
