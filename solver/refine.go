package solver

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
)

// refineStep moves the atoms of the best barycenter so far.
func (t *task) refineStep() step {
	return newStep(Refine, NoT, 0, nil, func(ctx context.Context, s *session) finding {
		return s.refine(ctx, s.best, t.mostAtoms(), t.Tolerance)
	})
}

// mostAtoms returns N − k + 1, as some optimal barycenter has no more atoms than that, or fewer where the inputs are
// so many that its plans would be huge.
func (t *task) mostAtoms() int {
	k := len(t.measures)
	return min(t.atoms()-k+1, max(1, affordableRows/k))
}

// refine splits atoms up to the given number, unless the options limit them. It stops when the given gap is
// proven, or a round gains little.
func (s *session) refine(ctx context.Context, b *model.Barycenter, atoms int, gap float64) finding {
	if b == nil {
		return finding{}
	}
	if s.MaxAtoms > 0 {
		atoms = 0
	}
	enough := func(b *model.Barycenter) bool {
		s.observe(b, 1)
		return model.Outcome{Best: b, Bound: s.lower}.Met(gap)
	}
	leastGain := s.Tolerance
	if s.automatic() {
		leastGain = max(leastGain, s.TargetGap/10)
	}
	if !enough(b) {
		b = free.Refine(ctx, s.in, b, free.Refinement{MaxAtoms: atoms, Tolerance: leastGain, Enough: enough})
	}
	s.tighten(ctx, b.Objective)
	return finding{Outcome: model.Outcome{Best: b, Bound: s.lower}, candidates: b.Len()}
}
