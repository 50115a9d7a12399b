package method

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/support"
)

// bins lists a table's bins, which are all the candidates that there are.
func (p *Problem) bins() measure.Measure {
	count := p.Cost.Table.Bins
	bins := measure.Measure{Dim: 1, Coords: make([]float64, count), Masses: make([]float64, count)}
	for bin := range bins.Coords {
		bins.Coords[bin] = float64(bin)
	}
	return bins
}

// binsRoute solves the LP over every bin. Under a limit on atoms it searches for the best few.
func (p *Problem) binsRoute() route {
	size := float64(p.Cost.Table.Bins)
	return route{size: size, work: p.lpWork(size), run: func(ctx context.Context, w *Workspace) int {
		if p.MaxAtoms > 0 {
			w.solveOver(ctx, support.Atoms([]measure.Measure{p.bins()}), lpRun{ratio: 1})
		} else {
			w.solveOverBins(ctx)
		}
		return p.Cost.Table.Bins
	}}
}

// solveOverBins solves the LP over every bin, in up to three stages. The LP's steps pass information on by one bin at
// a time, so on a long ring or path they are slow to move mass far. So the LP only gives a rough start, sliding (see
// free.Slide) moves the mass, and a second LP, which starts from there, finishes the proof.
func (w *Workspace) solveOverBins(ctx context.Context) {
	in := w.indexed(ctx)
	bins := w.bins().Coords
	lp, err := restricted.New(ctx, in, bins, nil)
	if err != nil {
		return
	}
	rough := w.roughOverBins(ctx, lp)
	w.take(model.Outcome{Best: rough, Bound: lp.Bound}, lp.Gap())
	if w.within(w.Tolerance) {
		return
	}
	b, duals := w.slide(ctx, rough)
	if duals != nil && !w.within(w.Tolerance) {
		lp, err = restricted.New(ctx, in, bins, lp.StartAt(in.Draft(b), duals))
	}
	if err == nil && ctx.Err() == nil && !w.within(w.Tolerance) {
		outcome := lp.SolveFrom(ctx, w.Known(), w.Tolerance, w.take)
		w.take(outcome, 0)
	}
}

// roughOverBins runs a small LP for a short while, and a large one for one epoch. It returns a barycenter, or nil.
func (w *Workspace) roughOverBins(ctx context.Context, lp *restricted.LP) *model.Barycenter {
	if w.lpWork(float64(w.Cost.Table.Bins)) < unitsPerSecond {
		lp.Budget = unitsPerSecond / 2
		outcome := lp.Solve(ctx, w.Tolerance, w.take)
		lp.Budget = math.Inf(1)
		w.Prove(outcome.Bound)
		return outcome.Best
	}
	if lp.Advance(ctx) != nil {
		return nil
	}
	// Far from feasible, the iterate's plans are a worse start than none.
	masses := lp.Draft().Measure
	if masses.Len() == 0 {
		return nil
	}
	rough, _ := w.indexed(ctx).Finish(ctx, model.Draft{Measure: masses}) // It is nil if the context has ended.
	return rough
}

// slide alternates moving mass between bins with exact transports, whose potentials prove a bound, while that narrows
// the gap. It returns the last barycenter, and feasible duals that are close to its own.
func (w *Workspace) slide(ctx context.Context, b *model.Barycenter) (_ *model.Barycenter, duals []float64) {
	in := w.indexed(ctx)
	gain := math.Inf(1)
	for b != nil {
		draft := in.Draft(b)
		duals = w.binsBound(ctx, slices.Concat(draft.Potentials...))
		slowed := gain < (b.Objective-w.Known().Bound)/2
		if w.within(w.Tolerance) || slowed {
			return b, duals
		}
		next, err := in.Finish(ctx, free.Slide(in, draft))
		if err != nil {
			break
		}
		gain = b.Objective - next.Objective
		b = next
		w.Observe(b, 1)
	}
	return nil, nil
}

// binsBound makes potentials feasible over every bin of a table, and proves their bound. It returns nil if the context
// ends.
func (w *Workspace) binsBound(ctx context.Context, potentials []float64) []float64 {
	var prices model.Prices
	in := w.indexed(ctx)
	bins := nearest.NewCloud(w.Pool, 1, w.bins().Coords).Along(w.Cost)
	if err := in.Price(ctx, &prices, bins, potentials); err != nil {
		return nil
	}
	if err := in.CTransform(ctx, &prices, bins, 0); err != nil {
		return nil
	}
	w.Prove(in.DualValue(prices.Transformed))
	return prices.Transformed
}
