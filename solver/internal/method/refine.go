package method

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
)

// refineStep moves the atoms of the best barycenter so far.
func (p *Problem) refineStep() Step {
	return Step{Method: Refine, T: noT, Run: func(ctx context.Context, w *Workspace) Finding {
		return w.refine(ctx, w.Known().Best, p.mostAtoms(), p.Tolerance)
	}}
}

// mostAtoms returns N − k + 1, as some optimal barycenter has no more atoms than that, or fewer where the inputs are
// so many that its plans would be huge.
func (p *Problem) mostAtoms() int {
	k := len(p.Measures)
	return min(p.Atoms()-k+1, max(1, affordableRows/k))
}

// refine splits atoms up to the given number, unless the options limit them. It stops when the given gap is
// proven, or a round gains little.
func (w *Workspace) refine(ctx context.Context, b *model.Barycenter, atoms int, gap float64) Finding {
	if b == nil {
		return Finding{}
	}
	if w.MaxAtoms > 0 {
		atoms = 0
	}
	enough := func(b *model.Barycenter) bool {
		w.Observe(b, 1)
		return model.Outcome{Best: b, Bound: w.Known().Bound}.Met(gap)
	}
	leastGain := w.Tolerance
	if w.Automatic() {
		leastGain = max(leastGain, w.TargetGap/10)
	}
	if !enough(b) {
		b = free.Refine(ctx, w.indexed(ctx), b, free.Refinement{MaxAtoms: atoms, Tolerance: leastGain, Enough: enough})
	}
	w.Tighten(ctx, b.Objective)
	return Finding{Outcome: model.Outcome{Best: b, Bound: w.Known().Bound}, Candidates: b.Len()}
}
