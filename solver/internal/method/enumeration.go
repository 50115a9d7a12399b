package method

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// enumeration returns the enumeration with the best guarantee that holds for the problem.
func (p *Problem) enumeration() method {
	switch {
	case p.Cost.OnCoordinates:
		return named(subspaceEnumeration)
	case p.equalWeights() && p.MaxAtoms == 0:
		return named(subsetEnumeration)
	}
	return named(multisetEnumeration)
}

func (p *Problem) enumerationStep(m method, level int) Step {
	recipe, s := m.recipe(p.Measures, level), p.levelStep(m, level)
	ratio := s.Ratio
	if ratio > 0 && m.name == subspaceEnumeration && level >= p.dim()-1 {
		ratio = 1
	}
	s.Size, s.Run = recipe.Bound(), func(ctx context.Context, w *Workspace) Finding { return w.solveOver(ctx, recipe, ratio, warm) }
	return s
}

func planFixed(p *Problem, _ method) ([]Step, error) {
	points, err := measure.New(p.Support, nil)
	if err != nil {
		return nil, refuse("support", "%v", err)
	}
	if points.Dim != p.dim() {
		return nil, refuse("support", "its dimension is %d but that of the measures is %d; they need the same dimension", points.Dim, p.dim())
	}
	recipe := support.Atoms([]measure.Measure{points})
	return []Step{{Method: fixed, T: noT, Size: recipe.Bound(), Run: func(ctx context.Context, w *Workspace) Finding {
		return w.solveOver(ctx, recipe, 0, cold)
	}}}, nil
}

func planHybrid(p *Problem, _ method) ([]Step, error) {
	first := p.enumerationStep(p.enumeration(), 1)
	size := support.HybridBound(p.Measures, int(first.Size), p.Neighbors)
	return []Step{first, {Method: hybrid, T: noT, Size: size, Ratio: first.Ratio, Run: func(ctx context.Context, w *Workspace) Finding {
		// The first run's atoms are candidates again, so its barycenter is the one to beat.
		before := w.Known().Best
		if before == nil {
			return Finding{}
		}
		found := w.solveOver(ctx, support.Hybrid(p.Measures, before.Measure, p.Neighbors), 0, warm)
		if found.Best != nil {
			found.Best = model.Better(found.Best, before)
		}
		return found
	}}}, nil
}
