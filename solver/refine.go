package solver

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
)

// refineStep moves the atoms of the best barycenter so far.
func (t *task) refineStep() step {
	return newStep(Refine, NoT, 0, nil, func(ctx context.Context, s *session) finding {
		return s.refine(ctx, s.best, t.vertexAtoms(), t.Tolerance)
	})
}

// vertexAtoms returns N − k + 1. Some optimal barycenter has no more atoms than that.
func (t *task) vertexAtoms() int { return t.atoms() - len(t.measures) + 1 }

// refine splits atoms up to the given number, unless the options limit them. It stops when a round gains less than
// the given share, or that gap is proven.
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
	b = free.Refine(ctx, s.in, b, free.Refinement{MaxAtoms: atoms, Tolerance: gap, Enough: enough})
	s.tighten(ctx, b.Objective)
	return finding{Outcome: model.Outcome{Best: b, Bound: s.lower}, candidates: b.Len()}
}
