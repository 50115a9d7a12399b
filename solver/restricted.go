package solver

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/internal/sparse"
	"github.com/barycenter/barycenter/solver/support"
)

// solved remembers a set's finding. Two values of t can give one set.
type solved struct {
	coords []float64
	finding
}

// solveOver finds the best barycenter on a recipe's candidates. A positive ratio is a worst-case guarantee, which
// turns their bound into the job's. The start may be nil.
func (s *session) solveOver(ctx context.Context, recipe support.Recipe, ratio float64, start *restricted.Start) finding {
	set, err := recipe.Build(ctx)
	if err != nil || ctx.Err() != nil {
		return finding{}
	}
	watch := func(known model.Outcome, gap float64) {
		if ratio > 0 {
			s.prove(idealBound(known.Bound, set.Displacement) / ratio)
		}
		s.observe(known.Best, gap)
	}
	if !slices.Equal(set.Coords, s.last.coords) || !s.last.Met(s.Tolerance) {
		s.last = solved{set.Coords, finding{Outcome: s.optimise(ctx, set, start, watch), candidates: set.Len()}}
	}
	watch(s.last.Outcome, 0)
	return s.last.finding
}

func (s *session) optimise(ctx context.Context, set support.Set, start *restricted.Start, watch restricted.Watch) model.Outcome {
	if set.Len() == 1 {
		only := s.in.SingleAtom(set.Coords)
		return model.Outcome{Best: only, Bound: only.Objective * (1 - s.in.Rounding())}
	}
	if common := s.commonInput(ctx, set); common != nil {
		return model.Outcome{Best: common}
	}
	lp, err := restricted.New(ctx, s.in, set.Coords, start)
	if err != nil {
		return model.Outcome{}
	}
	if s.MaxAtoms == 0 {
		outcome := lp.Solve(ctx, s.Tolerance, watch)
		s.learn(lp, outcome)
		return outcome
	}
	// The barycenters of this LP have too many atoms to be shown.
	relaxed := lp.Solve(ctx, s.Tolerance, func(known model.Outcome, _ float64) { watch(model.Outcome{Bound: known.Bound}, 1) })
	if s.learn(lp, relaxed); relaxed.Best != nil {
		s.tighten(ctx, relaxed.Best.Objective)
	}
	return sparse.Solve(ctx, lp, relaxed, s.MaxAtoms, s.Tolerance, watch)
}

// learn keeps the state of the best LP so far, to start the next from and to prove bounds with.
func (s *session) learn(lp *restricted.LP, outcome model.Outcome) {
	s.work += lp.Work
	if outcome.Best == nil || (s.state != nil && outcome.Best.Objective >= s.stateObjective) {
		return
	}
	s.state, s.stateObjective, s.searched = lp.State(), outcome.Best.Objective, false
}

// commonInput returns the barycenter of objective 0, where the inputs are all one measure and its atoms are
// candidates. No iterate would ever come within a relative tolerance of that.
func (s *session) commonInput(ctx context.Context, set support.Set) *model.Barycenter {
	first := s.in.Inputs[0]
	if s.lower > 0 || (s.MaxAtoms > 0 && first.Len() > s.MaxAtoms) {
		return nil
	}
	for _, input := range s.in.Inputs {
		if input.Len() != first.Len() {
			return nil
		}
	}
	found, err := nearest.Closest(ctx, s.in.Crew, s.cost, first.Cloud, nearest.NewCloud(s.in.Crew, set.Dim, set.Coords))
	if err != nil || slices.Max(found.Least) > 0 {
		return nil
	}
	if b, err := s.in.Evaluate(ctx, first.Measure(), nil); err == nil && b.Objective == 0 {
		return b
	}
	return nil
}
