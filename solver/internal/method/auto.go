package method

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

// Automatic reports whether the choice of runs is left to Auto.
func (p *Problem) Automatic() bool { return p.Method == auto && len(p.T) == 0 && p.Alpha == 0 }

func planAuto(p *Problem, _ method) ([]Step, error) {
	if p.Automatic() {
		return p.autoSteps(), nil
	}
	return planLevels(p, p.enumeration())
}

// PlanFrame is Plan without Auto's enumerations: an interpolation's frames are many, and have no plot against t.
func (p *Problem) PlanFrame() ([]Step, error) {
	switch route, _ := p.exactRoute(); {
	case !p.Automatic() || p.MaxAtoms > 0:
		return p.Plan()
	case route != nil:
		return []Step{p.exactStep(p.Tolerance)}, nil
	}
	return append([]Step{p.sketchStep(min(2*p.largestInput(), affordableAtoms))}, p.optionalSteps(p.enumeration(), false)...), nil
}

// autoSteps plans t = 1 and 2, for a first answer and the plot, and then a refinement. The runs after that are
// only for a gap that is still too wide.
func (p *Problem) autoSteps() []Step {
	m := p.enumeration()
	low, high, _ := m.levels.span(len(p.Measures), p.dim())
	var steps []Step
	for level := low; level <= min(2, high) && p.largestInput() <= affordableAtoms; level++ {
		s := p.enumerationStep(m, level)
		if !p.affordable(s.Size) {
			break
		}
		steps = append(steps, s)
	}
	enumerated := len(steps) > 0
	if p.MaxAtoms > 0 {
		if !enumerated {
			steps = append(steps, p.sketchedSupportStep())
		}
		return append(steps, p.refineStep())
	}
	route, size := p.exactRoute()
	switch {
	case len(p.Measures) == 1 && !enumerated:
		return []Step{p.exactStep(p.Tolerance)}
	case !enumerated:
		steps = append(steps, p.sketchStep(min(sketchAtoms, p.mostAtoms())))
	case route != nil && p.affordable(size):
		return append(steps, p.exactStep(p.Tolerance))
	default:
		steps = append(steps, p.refineStep())
	}
	return append(steps, p.optionalSteps(m, enumerated)...)
}

// optionalSteps climbs t while that is affordable, and ends with the exact method.
func (p *Problem) optionalSteps(m method, climb bool) (steps []Step) {
	_, high, _ := m.levels.span(len(p.Measures), p.dim())
	for level := 4; climb && level <= min(high, 8); level *= 2 {
		// With few inputs the search for exact centres is quicker than a finer lattice.
		s := p.enumerationStep(m, level)
		if !p.affordable(s.Size) || s.Size > 2*float64(p.Atoms()) {
			break
		}
		steps = append(steps, s)
	}
	steps = append(steps, p.exactStep(max(p.TargetGap, p.Tolerance)))
	for at := range steps {
		steps[at].Optional = true
	}
	return steps
}

func (p *Problem) affordable(candidates float64) bool {
	k := len(p.Measures)
	return candidates <= p.mostCandidates() && candidates*float64(k) <= affordableRows &&
		candidates*model.PricingWork(p.dim(), k, p.Atoms()) <= affordablePricing
}

// sketchStep refines a sketch, for inputs that are too large for an LP on their atoms.
func (p *Problem) sketchStep(atoms int) Step {
	return Step{Method: Refine, T: noT, Run: func(ctx context.Context, w *Workspace) Finding {
		// A far smaller sketch comes first, in case time runs out.
		if p.largestInput() > sketchAtoms {
			w.Observe(w.sketch(ctx, atoms/16), 1)
		}
		w.Observe(w.sketch(ctx, atoms), 1)
		return w.refine(ctx, w.Known().Best, atoms, max(p.TargetGap, p.Tolerance))
	}}
}

// sketchedSupportStep takes a sketch's atoms as the candidates, for the same inputs under a limit on atoms.
func (p *Problem) sketchedSupportStep() Step {
	atoms := min(p.MaxAtoms, sketchAtoms)
	return Step{Method: fixed, T: noT, Size: float64(atoms), Run: func(ctx context.Context, w *Workspace) Finding {
		guess := w.sketch(ctx, atoms)
		if guess == nil {
			return Finding{}
		}
		w.Observe(guess, 1)
		found := w.solveOver(ctx, support.Atoms([]measure.Measure{guess.Measure}), 0, cold)
		found.Best, found.Candidates = model.Better(found.Best, guess), guess.Len()
		return found
	}}
}
