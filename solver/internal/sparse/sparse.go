// Package sparse finds the best barycenter with at most m atoms among given candidates (section 6.1 of Wang and
// Xie), by branch and bound.
//
// The plain relaxation of that MILP ignores m, so the bound relaxes the atoms' constraints instead. Branches
// divide space, and say how many of the m atoms lie in each part.
package sparse

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/internal/tuples"
)

// search is a branch and bound that is under way. A support is a list of the candidates that may have mass.
type search struct {
	*model.Instance
	// Outcome has the incumbent, and the bound on every barycenter of maxAtoms candidates.
	model.Outcome
	candidates *nearest.Cloud
	maxAtoms   int
	tolerance  float64
	watch      restricted.Watch
	// closed is the least bound of the branches that are settled.
	closed float64
	// tried has the bound of each support whose LP was solved.
	tried   map[string]float64
	fillers [16]filler
	// work counts that of the guesses, and then from 0 that of the branches.
	work float64
	pace model.Pace
}

// Goal says what a search is for, and when it ends.
type Goal struct {
	MaxAtoms  int
	Tolerance float64
	// Pace ends the search. Its patience is also the work that guessing may take.
	Pace model.Pace
}

// Solve takes the LP without the limit, and its outcome. It searches until the bounds meet within the tolerance, the
// gap stops shrinking, as it soon does for a large problem, or the context ends.
func Solve(
	ctx context.Context, lp *restricted.LP, relaxed model.Outcome, goal Goal, watch restricted.Watch,
) model.Outcome {
	if relaxed.Best == nil || relaxed.Best.Len() <= goal.MaxAtoms {
		return relaxed
	}
	tolerance := goal.Tolerance
	s := &search{
		Instance: lp.Instance, Outcome: model.Outcome{Bound: relaxed.Bound}, candidates: lp.Candidates(),
		maxAtoms: goal.MaxAtoms, tolerance: tolerance, watch: watch, tried: map[string]float64{}, pace: goal.Pace,
	}
	s.guess(ctx, relaxed.Best)
	if s.Best == nil || s.Met(tolerance) {
		return s.Outcome
	}
	// With the potentials of the LP every ρ is about 0. The best ones are higher by what merging atoms costs.
	potentials := slices.Clone(lp.Potentials())
	for atom := range potentials {
		potentials[atom] += s.Best.Objective - relaxed.Best.Objective
	}
	s.work = 0
	s.branchAndBound(ctx, potentials)
	return s.Outcome
}

// mayGuess reports whether another guess is worth its work.
func (s *search) mayGuess(ctx context.Context) bool {
	return ctx.Err() == nil && !s.Met(s.tolerance) && s.work < s.pace.Patience
}

// stopped reports whether the branching should end before its bounds meet.
func (s *search) stopped(ctx context.Context) bool {
	return ctx.Err() != nil || s.pace.Stalled(s.Best.Objective-s.Bound, s.work)
}

// small reports whether a support's LP is quickest by the simplex over tuples.
func (s *search) small() bool { return s.Atoms() <= tuples.MaxAtoms/5 }

func (s *search) raise(bound float64) {
	if bound > s.Bound {
		s.Bound = min(bound, s.Best.Objective)
		s.report()
	}
}

func (s *search) offer(b *model.Barycenter) {
	if best := model.Better(s.Best, b); best != s.Best {
		s.Best = best
		s.report()
	}
}

func (s *search) report() { s.watch(s.Outcome, 1-s.Bound/max(s.Best.Objective, 1e-300)) }

// inOrder returns a sorted copy of a support.
func inOrder(support []int32) []int32 { return slices.Sorted(slices.Values(support)) }

// try finds the best masses on the given candidates, once, and returns a bound on their cost.
func (s *search) try(ctx context.Context, support []int32) float64 {
	const mostRemembered = 1 << 20
	var key []byte
	for _, w := range inOrder(support) {
		key = binary.AppendUvarint(key, uint64(w))
	}
	bound, seen := s.tried[string(key)]
	if !seen {
		bound = s.weigh(ctx, support, s.tolerance/2).Bound
		if len(s.tried) < mostRemembered {
			s.tried[string(key)] = bound
		}
	}
	return bound
}

// weigh solves the LP on a few candidates, and offers the result as the incumbent.
func (s *search) weigh(ctx context.Context, support []int32, tolerance float64) model.Outcome {
	var coords []float64
	for _, w := range slices.Compact(inOrder(support)) {
		coords = append(coords, s.candidates.Point(int(w))...)
	}
	var outcome model.Outcome
	if s.small() {
		vertex, err := tuples.Solve(ctx, s.Instance, nearest.NewCloud(s.Pool, s.Dim, coords), model.Draft{}, 0)
		if err == nil && vertex.Draft.Len() > 0 {
			outcome.Bound = vertex.Bound
			outcome.Best, _ = s.Finish(ctx, vertex.Draft) // It is nil if the context has ended.
		}
	} else if lp, err := restricted.New(ctx, s.Instance, coords, nil); err == nil {
		lp.Rough = tolerance >= roughTolerance/100
		outcome = lp.Solve(ctx, tolerance, func(model.Outcome, float64) {})
		s.work += lp.Work
	}
	s.work += float64(len(s.Inputs)) * model.TransportWork(s.Atoms()/len(s.Inputs)+len(support))
	s.offer(outcome.Best)
	return outcome
}
