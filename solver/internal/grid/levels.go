package grid

import (
	"context"
	"iter"
)

const (
	// warmCells is the size of the level at which a solve takes over from the last.
	warmCells = 2000
	// liftedCells is the size up to which a level is worth a lift. Finer ones inherit it.
	liftedCells = 1 << 17
)

// stages yields the solution at each level in turn, from the coarsest on, with its share of the finest one's cells.
// If the context ends it stops, but never before the first.
func (s *Solver) stages(ctx context.Context, weights []float64) iter.Seq2[float64, stage] {
	if s.pyramid == nil {
		s.pyramid = newPyramid(s.workers.pool, s.layout)
	}
	supports := s.pyramid.supports(s.layout, weights)
	s.workers.room = room(supports[0], s.levels()[0])
	return func(yield func(float64, stage) bool) {
		current := s.warm
		first := current.level
		if current.potentials == nil {
			first = len(supports) - 1
		}
		current.workers, current.weights = s.workers, weights
		for level := first; level >= 0; level-- {
			current = current.carried(s.pyramid[level], supports[level])
			current.level = level
			cells := current.support.cells()
			if cells <= liftedCells {
				// The ceiling is scalloped between the input's nodes, which would show as moiré.
				current.lift(ctx, current.support.squaredCell()/2)
			}
			if err := current.climb(ctx, mostSteps(cells)); err != nil {
				if level != first {
					return
				}
				// Even a solve that is stopped at once needs a density to return.
				_ = current.climb(context.WithoutCancel(ctx), 0)
			}
			if cells <= warmCells {
				s.warm = current
			}
			done := float64(cells) / float64(supports[0].cells())
			if !yield(done, current) || ctx.Err() != nil {
				return
			}
		}
	}
}

// room returns the most cells that a pass between two lattices can have.
func room(a, b lattice) int { return max(a[0].n, b[0].n) * max(a[1].n, b[1].n) * max(a[2].n, b[2].n) }
