package method

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// mostRows limits a barycenter's atoms times the inputs, which is about the size of its plans. The results of sibling
// problems are kept together, so more than a few of them share what a few would get.
func (p *Problem) mostRows() int {
	const each, few = 1_500_000, 4
	return few * each / max(few, 1+p.siblings)
}

// mostAtoms returns N − k + 1, as some optimal barycenter has no more atoms than that, or fewer where the inputs are
// so many that its plans would be huge.
func (p *Problem) mostAtoms() int {
	k := len(p.Measures)
	return min(p.Atoms()-k+1, max(1, p.mostRows()/k))
}

// refineStep is Auto's own refinement.
func (p *Problem) refineStep() Step {
	return Step{Method: Refine, T: noT, Run: func(ctx context.Context, w *Workspace) Finding {
		hurried := w.improve(ctx, max(p.Tolerance, p.TargetGap/10), p.refineBudget())
		return w.refined(ctx, hurried)
	}}
}

// withRefinement appends the step that Settings.Refine asks for. It goes on to the tolerance, whatever is proven.
func (p *Problem) withRefinement(steps []Step) []Step {
	if !p.Refine {
		return steps
	}
	s := Step{Method: Refine, T: noT, asked: true}
	onlyMoves := p.onlyMoves()
	if onlyMoves {
		s.Warning = "refine only moves each atom to the centre of what it serves, as the inputs are too large for " +
			"exact transports; a tenth of the target_gap allows those ten times the work"
	}
	s.Run = func(ctx context.Context, w *Workspace) Finding {
		best := w.Known().Best
		if best == nil {
			return Finding{}
		}
		mayGain := best.Objective > 0
		if mayGain && best.Approximate {
			w.Observe(w.recentred(ctx, best), 1)
		}
		if mayGain && !onlyMoves {
			w.refine(ctx, p.Tolerance, math.Inf(1))
		}
		return w.refined(ctx, false)
	}
	return append(steps, s)
}

// onlyMoves reports whether a refinement that was asked for only moves atoms, and keeps their plans. That is so where
// the method does without exact transports, and even one round of them would take too long.
func (p *Problem) onlyMoves() bool {
	const mostWork = 30 * unitsPerSecond
	withoutTransports := (p.Automatic() || p.Method == Grid) && !p.sorts() && !p.inputIsBest()
	return withoutTransports && p.roundWork(p.atMost(p.largestInput())) > mostWork*p.budgetFactor()
}

// recentred moves the atoms of a barycenter with approximate plans to the centres of what they serve, and keeps the
// plans. That takes linear time, so it gains something where exact transports would not finish.
func (w *Workspace) recentred(ctx context.Context, b *model.Barycenter) *model.Barycenter {
	in := w.indexed(ctx)
	weights := slices.Concat(w.Weights, make([]float64, len(in.ZeroWeight)))
	all := model.New(w.Pool, w.Cost, slices.Concat(in.Inputs, in.ZeroWeight), weights)
	moved := free.Recentre(all, all.Draft(b))
	transports := make([]network.Solution, len(all.Inputs))
	w.Pool.Each(len(transports), func(i int) {
		arcs := network.MergeArcs(moved.Plans[i], moved.Len())
		transports[i] = model.Priced(w.Cost, moved.Measure, all.Inputs[i].Measure(), arcs)
	})
	return model.NewBarycenter(moved.Measure, w.Weights, transports, true)
}

// refined proves what it can of the best barycenter, and returns that as a refinement's finding.
func (w *Workspace) refined(ctx context.Context, partial bool) Finding {
	w.Tighten(ctx, w.Known().Best.Objective)
	return Finding{Outcome: w.Known(), Candidates: w.Known().Best.Len(), Partial: partial}
}

// improve is refine for a workspace that may have no barycenter yet. In many dimensions, refining alone hardly moves
// an atom, so swap descent goes first there, and wherever no LP has beaten the first answer. It reports whether a
// deadline hurried the descent.
func (w *Workspace) improve(ctx context.Context, leastGain, budget float64) (hurried bool) {
	if !w.imagesOnGrid() {
		w.firstAnswer(ctx)
		if w.dim() > free.SearchableDim || w.Known().Best.Approximate {
			hurried = w.swapDescent(ctx)
		}
	}
	w.refine(ctx, leastGain, budget)
	return hurried
}

// refine gives the best barycenter exact transports, and alternates those with splitting and moving its atoms. It stops
// when the goal is proven, a round gains less than the given share, or the next would pass the budget of work.
func (w *Workspace) refine(ctx context.Context, leastGain, budget float64) {
	b := w.Known().Best
	budget -= w.roundWork(b.Len())
	if budget < 0 || ctx.Err() != nil {
		return
	}
	in := w.indexed(ctx)
	if b.Approximate {
		var err error
		b, err = in.Finish(ctx, in.Draft(b))
		if err != nil {
			return
		}
		w.Observe(b, 1)
	}
	how := free.Refinement{
		MaxAtoms:    w.splitAtoms(b.Len(), budget),
		LeastGain:   w.shareOf(b.Objective, leastGain),
		PruningCost: w.shareOf(b.Objective, w.Tolerance),
	}
	how.Enough = func(b *model.Barycenter) bool {
		w.Observe(b, 1)
		budget -= w.roundWork(max(b.Len(), how.MaxAtoms))
		return budget < 0 || w.within(w.Tolerance)
	}
	if !how.Enough(b) {
		free.Refine(ctx, in, b, how)
	}
}

// splitAtoms returns the atoms that refining may split a barycenter into, or 0 if they may only move. More atoms make
// every round dearer, and a few rounds gain more than one.
func (p *Problem) splitAtoms(from int, budget float64) int {
	if p.MaxAtoms > 0 {
		return 0
	}
	atoms := p.mostAtoms()
	for atoms > from && !p.affordsRounds(atoms, budget) {
		atoms = atoms * 3 / 4
	}
	return atoms
}

// weighingStep finds the best masses for a descent's atoms, under a limit on atoms where no enumeration is cheap.
func (p *Problem) weighingStep() Step {
	s := Step{Method: fixed, T: noT, Size: float64(p.atMost(p.mostAtoms()))}
	s.Run = func(ctx context.Context, w *Workspace) Finding {
		w.swapDescent(ctx)
		atoms := support.Atoms([]measure.Measure{w.Known().Best.Measure})
		return w.solveOver(ctx, atoms, lpRun{budget: p.refineBudget()})
	}
	return s
}
