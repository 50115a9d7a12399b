package method

import (
	"cmp"
	"context"
	"fmt"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// enumeration returns the enumeration with the best guarantee that holds for the problem.
func (p *Problem) enumeration() method {
	switch {
	case !p.Cost.Separable:
		return onOwnAtoms()
	case p.Cost.OnCoordinates:
		return named(subspaceEnumeration)
	case p.equalWeights() && p.MaxAtoms == 0:
		return named(subsetEnumeration)
	}
	return named(multisetEnumeration)
}

// enumerationStep takes a budget of work, or 0 for none.
func (p *Problem) enumerationStep(m method, t int, budget float64) Step {
	recipe := m.recipe(p.Measures, t)
	s := p.orderStep(m, t)
	if m.name == fixed {
		s.T = noT
	}
	how := lpRun{ratio: s.Ratio, budget: budget, warm: true}
	// From t = d − 1 on, the subspaces make up the whole grid of coordinates, which holds an optimal barycenter.
	if s.Ratio > 0 && m.name == subspaceEnumeration && t >= p.dim()-1 {
		how.ratio = 1
	}
	s.Size = recipe.Bound()
	s.Run = func(ctx context.Context, w *Workspace) Finding { return w.solveOver(ctx, recipe, how) }
	return s
}

func planFixed(p *Problem, _ method) ([]Step, error) {
	points, err := measure.New(p.Support, nil)
	if err != nil {
		return nil, refuse("support", "%v", err)
	}
	if points.Dim != p.dim() {
		return nil, refuse("support",
			"its dimension is %d but that of the measures is %d; they need the same dimension", points.Dim, p.dim())
	}
	if err := p.Cost.Check(points.Dim, points.Coords); err != nil {
		return nil, refuse("support", "%v", err)
	}
	recipe := support.Atoms([]measure.Measure{points})
	run := func(ctx context.Context, w *Workspace) Finding { return w.solveOver(ctx, recipe, lpRun{}) }
	return []Step{{Method: fixed, T: noT, Size: recipe.Bound(), Run: run}}, nil
}

// DefaultNeighbors stands for a Settings.Neighbors of 0, where so many fit the limit on candidates.
const DefaultNeighbors = 5

func planHybrid(p *Problem, _ method) ([]Step, error) {
	first := p.enumerationStep(p.enumeration(), 1, 0)
	size := func(neighbors int) float64 { return support.HybridBound(p.Measures, int(first.Size), neighbors) }
	neighbors := cmp.Or(p.Neighbors, DefaultNeighbors)
	var warning string
	for p.Neighbors == 0 && neighbors > 1 && size(neighbors) > p.mostCandidates() {
		neighbors--
		warning = fmt.Sprintf("hybrid runs with neighbors = %d, not %d, to keep within the limit of %.0f candidates",
			neighbors, DefaultNeighbors, p.mostCandidates())
	}
	midpoints := Step{Method: hybrid, T: noT, Size: size(neighbors), Ratio: first.Ratio, Warning: warning}
	midpoints.Run = func(ctx context.Context, w *Workspace) Finding {
		// The first run's atoms are candidates again, so its barycenter is the one to beat.
		before := w.Known().Best
		if before == nil {
			return Finding{}
		}
		found := w.solveOver(ctx, support.Hybrid(p.Measures, before.Measure, neighbors), lpRun{warm: true})
		if found.Best != nil {
			found.Best = model.Better(found.Best, before)
		}
		return found
	}
	return []Step{first, midpoints}, nil
}
