package method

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
func (p *Problem) exactRoute() (route func(context.Context, *Workspace) Finding, size float64) {
	switch {
	case len(p.Measures) == 1:
		return onlyInput, 0
	case len(p.Measures) == 2:
		return betweenTwo, 0
	case p.dim() == 1 && p.Atoms()*len(p.Measures) <= free.MaxSweep:
		return onLine, 0
	}
	most := float64(fewTuples)
	if p.dim() > free.SearchableDim || p.Cost.OnCoordinates {
		most = listableTuples * 4 / float64(max(4, len(p.Measures)))
	}
	recipe := support.Tuples(p.Measures, p.Weights, measure.Cost(p.Cost.Name))
	if recipe.Bound() > min(most, p.mostCandidates()) {
		return nil, 0
	}
	return func(ctx context.Context, w *Workspace) Finding { return w.solveOver(ctx, recipe, 1, warm) }, recipe.Bound()
}

func planExact(p *Problem, _ method) ([]Step, error) { return []Step{p.exactStep(p.Tolerance)}, nil }

// exactStep stops once the given gap is proven.
func (p *Problem) exactStep(gap float64) Step {
	route, size := p.exactRoute()
	return Step{Method: Exact, T: noT, Size: size, Ratio: 1, Run: func(ctx context.Context, w *Workspace) (found Finding) {
		if route != nil {
			found = route(ctx, w)
		} else {
			found = w.descend(ctx, gap)
		}
		found.Bound = w.Known().Bound
		if found.Best != nil && found.Candidates == 0 {
			found.Candidates = found.Best.Len()
		}
		return found
	}}
}

func onlyInput(ctx context.Context, w *Workspace) Finding {
	best, _ := w.indexed(ctx).Evaluate(ctx, w.Measures[0], nil) // It is nil if the context has ended.
	return Finding{Outcome: model.Outcome{Best: best}}
}

func betweenTwo(ctx context.Context, w *Workspace) Finding {
	if w.solvePairs(ctx); len(w.proofs.pairs) == 0 {
		return Finding{}
	}
	outcome, _ := free.Between(ctx, w.indexed(ctx), w.proofs.pairs[0].Solution) // Its barycenter is nil if the context has ended.
	w.Prove(outcome.Bound)
	return Finding{Outcome: outcome}
}

// onLine needs no bound of its own: indexing proves the axes', which is tight here.
func onLine(ctx context.Context, w *Workspace) Finding {
	best, _ := free.OnLine(ctx, w.indexed(ctx)) // It is nil if the context has ended.
	return Finding{Outcome: model.Outcome{Best: best}}
}

// descend runs the LP on a pool of candidates that starts as the best barycenter so far, or a sketch.
func (w *Workspace) descend(ctx context.Context, gap float64) Finding {
	if w.Known().Best == nil {
		w.startFromSketch(ctx)
	}
	if w.Known().Best == nil {
		return Finding{}
	}
	w.Tighten(ctx, w.Known().Best.Objective)
	known := w.Known()
	if known.Met(gap) {
		return Finding{Outcome: known}
	}
	pool := w.Known().Best.Measure
	if w.lps.state != nil {
		pool, _ = measure.FromCoords(w.dim(), slices.Concat(pool.Coords, w.lps.state.Coords), nil) // Both are valid.
	}
	lp, err := restricted.New(ctx, w.indexed(ctx), pool.Coords, w.lps.state)
	if err != nil {
		return Finding{Outcome: known}
	}
	outcome := free.Descend(ctx, lp, known, gap, func(known model.Outcome, left float64) {
		w.Prove(known.Bound)
		w.Observe(known.Best, left)
	})
	w.Prove(outcome.Bound)
	w.lps.learn(lp, outcome)
	return Finding{Outcome: outcome, Candidates: max(lp.Candidates().Len(), outcome.Best.Len())}
}

// startFromSketch refines a sketch for as long as that gains more quickly than the LP would.
func (w *Workspace) startFromSketch(ctx context.Context) {
	const leastGain = 1e-3
	if w.Observe(w.sketch(ctx, min(sketchAtoms, w.mostAtoms())), 1); w.Known().Best == nil {
		return
	}
	keepGoing := func(b *model.Barycenter) bool {
		w.Observe(b, 1)
		return false
	}
	free.Refine(ctx, w.indexed(ctx), w.Known().Best, free.Refinement{MaxAtoms: w.mostAtoms(), Tolerance: leastGain, Enough: keepGoing})
}

// sketch returns a first barycenter without any LP, or nil if the context ends.
func (w *Workspace) sketch(ctx context.Context, atoms int) *model.Barycenter {
	return free.Sketch(ctx, w.indexed(ctx), atoms, w.proofs.pairs)
}
