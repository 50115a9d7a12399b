package method

import (
	"context"
	"math"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// mostRows limits a barycenter's atoms times the inputs, which is about the size of its plans. Many problems share what
// a few would get.
func (p *Problem) mostRows() int {
	const each, few = 1_500_000, 4
	return few * each / max(few, 1+p.siblings)
}

// fewRounds is the least number that a refinement should have the work for.
const fewRounds = 3

// mostAtoms returns N − k + 1, as some optimal barycenter has no more atoms than that, or fewer where the inputs are
// so many that its plans would be huge.
func (p *Problem) mostAtoms() int {
	k := len(p.Measures)
	return min(p.Atoms()-k+1, max(1, p.mostRows()/k))
}

// refineStep moves the atoms of the best barycenter so far.
func (p *Problem) refineStep() Step {
	return Step{Method: Refine, T: noT, Run: func(ctx context.Context, w *Workspace) (found Finding) {
		switch {
		case p.Automatic():
			found.Partial = w.improve(ctx, max(p.Tolerance, p.TargetGap/10), p.refineBudget())
		case w.Known().Best == nil:
			return found
		default:
			w.refine(ctx, p.Tolerance, math.Inf(1))
		}
		w.Tighten(ctx, w.Known().Best.Objective)
		found.Outcome, found.Candidates = w.Known(), w.Known().Best.Len()
		return found
	}}
}

// improve is refine from any state. Transports against the barycenter move nothing in many dimensions, so swap descent
// goes first there, and wherever no LP has beaten the first answer. It reports whether a deadline hurried that.
func (w *Workspace) improve(ctx context.Context, leastGain, budget float64) (hurried bool) {
	if !w.takesGrid() || !w.ofImages() {
		if w.firstAnswer(ctx); w.dim() > free.SearchableDim || w.Known().Best.Approximate {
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
	if budget -= w.roundWork(b.Len()); budget < 0 || ctx.Err() != nil {
		return
	}
	in := w.indexed(ctx)
	if b.Approximate {
		var err error
		if b, err = in.Finish(ctx, in.Draft(b)); err != nil {
			return
		}
		w.Observe(b, 1)
	}
	how := free.Refinement{
		MaxAtoms: w.splitAtoms(b.Len(), budget), LeastGain: w.shareOf(b.Objective, leastGain), Dust: w.shareOf(b.Objective, w.Tolerance),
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
	for atoms > from && fewRounds*p.roundWork(atoms) > budget {
		atoms = atoms * 3 / 4
	}
	return atoms
}

// weighingStep finds the best masses for a descent's atoms, under a limit on atoms where no enumeration is cheap.
func (p *Problem) weighingStep() Step {
	return Step{Method: fixed, T: noT, Size: float64(p.atMost(p.mostAtoms())), Run: func(ctx context.Context, w *Workspace) Finding {
		w.swapDescent(ctx)
		return w.solveOver(ctx, support.Atoms([]measure.Measure{w.Known().Best.Measure}), lpRun{budget: p.refineBudget()})
	}}
}
