package solver

import (
	"context"
	"fmt"
	"math"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// step is a planned run, and the way to carry it out.
type step struct {
	PlannedRun
	// size bounds the candidates. Unlike PlannedRun.Candidates it may be past the range of int.
	size float64
	run  func(context.Context, *session) finding
	// descends marks a run whose candidates are found as it goes.
	descends bool
}

// finding is what a step leaves. Its bound is over the step's candidates.
type finding struct {
	model.Outcome
	candidates int
	sample     []int
	draws      []float64
	// partial marks a sampling run that was stopped before all its draws were solved.
	partial bool
}

func newStep(method Method, level int, size float64, guarantee *Guarantee, run func(context.Context, *session) finding) step {
	planned := PlannedRun{Method: method, T: level, Candidates: int(min(size, math.MaxInt32)), Guarantee: guarantee}
	return step{PlannedRun: planned, size: size, run: run}
}

// plan lists the task's runs, or refuses it.
func (t *task) plan() (steps []step, err error) {
	switch {
	case t.automatic():
		return t.autoSteps(), nil
	case t.Method == Auto:
		steps, err = t.levelSteps(t.enumeration())
	case t.Method == Fixed:
		steps, err = t.fixedSteps()
	case t.Method == Hybrid:
		steps = t.hybridSteps()
	case t.Method == Exact:
		steps = []step{t.exactStep(t.Tolerance)}
	default:
		steps, err = t.levelSteps(t.Method)
	}
	if err != nil {
		return nil, err
	}
	for _, s := range steps {
		if s.size > t.mostCandidates() {
			return nil, t.tooMany(s)
		}
	}
	if t.Refine {
		steps = append(steps, t.refineStep())
	}
	return steps, nil
}

// mostCandidates is lower where the inputs are many, as pricing keeps a number for each candidate and input.
func (t *task) mostCandidates() float64 {
	const numbersEach = 50
	return math.Floor(float64(t.MaxCandidates) * min(1, numbersEach/float64(len(t.measures)+4*t.dim())))
}

func (t *task) tooMany(s step) error {
	field, advice := "t", "use a smaller t, a sampling method or auto"
	switch {
	case s.Method == Fixed:
		field, advice = "support", "give fewer points"
	case s.Method == Hybrid:
		field, advice = "neighbors", "use fewer neighbors, or auto"
	case t.Alpha > 0:
		field, advice = "alpha", "use a larger alpha, or auto"
	case t.Method == Auto:
		advice = "use a smaller t, or leave t out"
	}
	return refuse(field, fmt.Sprintf("too many candidates: %s could have %.4g, and the limit for these inputs is %.0f; %s",
		s.title(), min(s.size, math.MaxFloat64), t.mostCandidates(), advice))
}

func (s step) title() string {
	if s.T == NoT {
		return string(s.Method)
	}
	return fmt.Sprintf("%s with t = %d", s.Method, s.T)
}

// levelSteps plans a run for each t. Unless they are given, those are 1, and 2 where it fits.
func (t *task) levelSteps(method Method) ([]step, error) {
	levels, err := t.levels(method)
	if err != nil {
		return nil, err
	}
	plan := t.enumerationStep
	if method.samples() {
		plan = t.samplingStep
	}
	var steps []step
	for _, level := range levels {
		if steps = append(steps, plan(method, level)); steps[len(steps)-1].size > t.mostCandidates() {
			break
		}
	}
	if len(levels) > 0 {
		return steps, nil
	}
	steps = append(steps, plan(method, 1))
	if _, high, _ := t.tRange(method); high >= 2 {
		if second := plan(method, 2); second.size <= t.mostCandidates() {
			steps = append(steps, second)
		}
	}
	return steps, nil
}

func (t *task) enumerationStep(method Method, level int) step {
	recipe := map[Method]func([]measure.Measure, int) support.Recipe{
		MultisetEnumeration: support.Multisets, SubsetEnumeration: support.Subsets, SubspaceEnumeration: support.Subspaces,
	}[method](t.measures, level)
	guarantee := t.guarantee(method, level)
	var ratio float64
	switch {
	case guarantee == nil:
	case method == SubspaceEnumeration && level >= t.dim()-1:
		ratio = 1
	default:
		ratio = guarantee.Ratio
	}
	return newStep(method, level, recipe.Bound(), guarantee, func(ctx context.Context, s *session) finding {
		return s.solveOver(ctx, recipe, ratio, s.state)
	})
}

func (t *task) fixedSteps() ([]step, error) {
	points, err := measure.New(t.Support, nil)
	if err != nil {
		return nil, refuse("support", err.Error())
	}
	if points.Dim != t.dim() {
		return nil, refuse("support", fmt.Sprintf("its dimension is %d but that of the measures is %d; they need the same dimension", points.Dim, t.dim()))
	}
	recipe := support.Atoms([]measure.Measure{points})
	return []step{newStep(Fixed, NoT, recipe.Bound(), nil, func(ctx context.Context, s *session) finding {
		return s.solveOver(ctx, recipe, 0, nil)
	})}, nil
}

func (t *task) hybridSteps() []step {
	first := t.enumerationStep(t.enumeration(), 1)
	size := support.HybridBound(t.measures, first.Candidates, t.Neighbors)
	return []step{first, newStep(Hybrid, NoT, size, first.Guarantee, func(ctx context.Context, s *session) finding {
		// The first run's atoms are candidates again, so its barycenter is the one to beat.
		before := s.best
		if before == nil {
			return finding{}
		}
		found := s.solveOver(ctx, support.Hybrid(t.measures, before.Measure, t.Neighbors), 0, s.state)
		if found.Best != nil {
			found.Best = model.Better(found.Best, before)
		}
		return found
	})}
}
