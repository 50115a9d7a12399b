package solver

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

const (
	// Up to fewTuples, listing every tuple's centre is quicker than searching for them.
	fewTuples = 5_000
	// Up to listableTuples it is still worth it, where boxes are a poor way to search.
	listableTuples = 1_000_000
	// sketchAtoms is the size of a first guess at a large barycenter.
	sketchAtoms = 2000
)

// exactRoute returns the direct way to the optimum and the number of its candidates, or nil if it takes a search.
func (t *task) exactRoute() (route func(context.Context, *session) finding, size float64) {
	switch {
	case len(t.measures) == 1:
		return onlyInput, 0
	case len(t.measures) == 2:
		return betweenTwo, 0
	case t.dim() == 1 && t.atoms()*len(t.measures) <= free.MaxSweep:
		return onLine, 0
	}
	most := float64(fewTuples)
	if t.dim() > free.SearchableDim || t.cost == measure.W1 {
		most = listableTuples * 4 / float64(max(4, len(t.measures)))
	}
	recipe := support.Tuples(t.measures, t.weights, t.cost)
	if recipe.Bound() > min(most, t.mostCandidates()) {
		return nil, 0
	}
	return func(ctx context.Context, s *session) finding { return s.solveOver(ctx, recipe, 1, s.state) }, recipe.Bound()
}

// exactStep stops once the given gap is proven.
func (t *task) exactStep(gap float64) step {
	route, size := t.exactRoute()
	exact := newStep(Exact, NoT, size, &Guarantee{1, WorstCase}, func(ctx context.Context, s *session) (found finding) {
		if route != nil {
			found = route(ctx, s)
		} else {
			found = s.descend(ctx, gap)
		}
		found.Bound = s.lower
		if found.Best != nil && found.candidates == 0 {
			found.candidates = found.Best.Len()
		}
		return found
	})
	exact.descends = route == nil
	return exact
}

func onlyInput(ctx context.Context, s *session) finding {
	best, _ := s.in.Evaluate(ctx, s.measures[0], nil) // It is nil if the context has ended.
	return finding{Outcome: model.Outcome{Best: best}}
}

func betweenTwo(ctx context.Context, s *session) finding {
	if s.solvePairs(ctx); len(s.pairs) == 0 {
		return finding{}
	}
	outcome, _ := free.Between(ctx, s.in, s.pairs[0].Solution) // Its barycenter is nil if the context has ended.
	s.prove(outcome.Bound)
	return finding{Outcome: outcome}
}

// onLine needs no bound of its own: every session starts with the axes', which is tight here.
func onLine(ctx context.Context, s *session) finding {
	best, _ := free.OnLine(ctx, s.in) // It is nil if the context has ended.
	return finding{Outcome: model.Outcome{Best: best}}
}

// descend runs the LP on a pool of candidates that starts as the best barycenter so far, or a sketch.
func (s *session) descend(ctx context.Context, gap float64) finding {
	if s.best == nil {
		s.startFromSketch(ctx)
	}
	if s.best == nil {
		return finding{}
	}
	s.tighten(ctx, s.best.Objective)
	known := s.known()
	if known.Met(gap) {
		return finding{Outcome: known}
	}
	pool := s.best.Measure
	if s.state != nil {
		pool, _ = measure.FromCoords(s.dim(), slices.Concat(pool.Coords, s.state.Coords), nil) // Both are valid.
	}
	lp, err := restricted.New(ctx, s.in, pool.Coords, s.state)
	if err != nil {
		return finding{Outcome: known}
	}
	outcome := free.Descend(ctx, lp, known, gap, func(known model.Outcome, left float64) {
		s.prove(known.Bound)
		s.observe(known.Best, left)
	})
	s.prove(outcome.Bound)
	s.learn(lp, outcome)
	return finding{Outcome: outcome, candidates: max(lp.Candidates().Len(), outcome.Best.Len())}
}

// startFromSketch refines a sketch for as long as that gains more quickly than the LP would.
func (s *session) startFromSketch(ctx context.Context) {
	const leastGain = 1e-3
	if s.observe(s.sketch(ctx, min(sketchAtoms, s.mostAtoms())), 1); s.best == nil {
		return
	}
	keepGoing := func(b *model.Barycenter) bool {
		s.observe(b, 1)
		return false
	}
	free.Refine(ctx, s.in, s.best, free.Refinement{MaxAtoms: s.mostAtoms(), Tolerance: leastGain, Enough: keepGoing})
}

// sketch returns a first barycenter without any LP, or nil if the context ends.
func (s *session) sketch(ctx context.Context, atoms int) *model.Barycenter {
	return free.Sketch(ctx, s.in, atoms, s.pairs)
}
