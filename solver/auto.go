package solver

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// What Auto takes on. An LP within these limits takes seconds, or tens of them.
const (
	affordableRows    = 1_500_000
	affordablePricing = 3e8
	// affordableAtoms is the size of one input up to which its exact transports take a second or two.
	affordableAtoms = 20_000
)

// automatic reports whether the choice of runs is left to Auto.
func (t *task) automatic() bool { return t.Method == Auto && len(t.T) == 0 && t.Alpha == 0 }

// autoSteps plans t = 1 and 2, for a first answer and the plot, and then a refinement. The runs after that are
// only for a gap that is still too wide.
func (t *task) autoSteps() []step {
	method := t.enumeration()
	low, high, _ := t.tRange(method)
	var steps []step
	for level := low; level <= min(2, high) && t.largestInput() <= affordableAtoms; level++ {
		s := t.enumerationStep(method, level)
		if !t.affordable(s.size) {
			break
		}
		steps = append(steps, s)
	}
	enumerated := len(steps) > 0
	if t.MaxAtoms > 0 {
		if !enumerated {
			steps = append(steps, t.sketchedSupportStep())
		}
		return append(steps, t.refineStep())
	}
	route, size := t.exactRoute()
	switch {
	case len(t.measures) == 1 && !enumerated:
		return []step{t.exactStep(t.Tolerance)}
	case !enumerated:
		steps = append(steps, t.sketchStep(min(sketchAtoms, t.mostAtoms())))
	case route != nil && t.affordable(size):
		return append(steps, t.exactStep(t.Tolerance))
	default:
		steps = append(steps, t.refineStep())
	}
	return append(steps, t.optionalSteps(method, enumerated)...)
}

// optionalSteps climbs t while that is affordable, and ends with the exact method.
func (t *task) optionalSteps(method Method, climb bool) (steps []step) {
	_, high, _ := t.tRange(method)
	for level := 4; climb && level <= min(high, 8); level *= 2 {
		// With few inputs the search for exact centres is quicker than a finer lattice.
		s := t.enumerationStep(method, level)
		if !t.affordable(s.size) || s.size > 2*float64(t.atoms()) {
			break
		}
		steps = append(steps, s)
	}
	steps = append(steps, t.exactStep(max(t.TargetGap, t.Tolerance)))
	for at := range steps {
		steps[at].Optional = true
	}
	return steps
}

func (t *task) affordable(candidates float64) bool {
	k := len(t.measures)
	return candidates <= t.mostCandidates() && candidates*float64(k) <= affordableRows &&
		candidates*model.PricingWork(t.dim(), k, t.atoms()) <= affordablePricing
}

func (t *task) largestInput() (atoms int) {
	for _, m := range t.measures {
		atoms = max(atoms, m.Len())
	}
	return atoms
}

// sketchStep refines a sketch, for inputs that are too large for an LP on their atoms.
func (t *task) sketchStep(atoms int) step {
	return newStep(Refine, NoT, 0, nil, func(ctx context.Context, s *session) finding {
		// A far smaller sketch comes first, in case time runs out.
		if t.largestInput() > sketchAtoms {
			s.observe(s.sketch(ctx, atoms/16), 1)
		}
		s.observe(s.sketch(ctx, atoms), 1)
		return s.refine(ctx, s.best, atoms, max(t.TargetGap, t.Tolerance))
	})
}

// sketchedSupportStep takes a sketch's atoms as the candidates, for the same inputs under a limit on atoms.
func (t *task) sketchedSupportStep() step {
	atoms := min(t.MaxAtoms, sketchAtoms)
	return newStep(Fixed, NoT, float64(atoms), nil, func(ctx context.Context, s *session) finding {
		guess := s.sketch(ctx, atoms)
		if guess == nil {
			return finding{}
		}
		s.observe(guess, 1)
		found := s.solveOver(ctx, support.Atoms([]measure.Measure{guess.Measure}), 0, nil)
		found.Best, found.candidates = model.Better(found.Best, guess), guess.Len()
		return found
	})
}
