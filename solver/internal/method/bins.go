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
	bins := measure.Measure{Dim: 1, Coords: make([]float64, p.Cost.Table.Bins), Masses: make([]float64, p.Cost.Table.Bins)}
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

// solveOverBins lets sliding and exact transports take over from an LP that does not end soon. Its steps pass news on by one
// bin at a time, so on a long ring or path they are slow at just what a few rounds of sliding do at once. It then ends the proof.
func (w *Workspace) solveOverBins(ctx context.Context) {
	in, bins := w.indexed(ctx), w.bins().Coords
	lp, err := restricted.New(ctx, in, bins, nil)
	if err != nil {
		return
	}
	watch := func(known model.Outcome, gap float64) {
		w.Prove(known.Bound)
		w.Observe(known.Best, gap)
	}
	var rough *model.Barycenter
	if w.lpWork(float64(len(bins))) < second {
		lp.Budget = second / 2
		outcome := lp.Solve(ctx, w.Tolerance, watch)
		rough, lp.Budget = outcome.Best, math.Inf(1)
		w.Prove(outcome.Bound)
	} else if lp.Advance(ctx) == nil {
		// Far from feasible, the iterate's plans are a worse start than none.
		if masses := lp.Draft().Measure; masses.Len() > 0 {
			rough, _ = in.Finish(ctx, model.Draft{Measure: masses}) // It is nil if the context has ended.
		}
	}
	if watch(model.Outcome{Best: rough, Bound: lp.Bound}, lp.Gap()); w.within(w.Tolerance) {
		return
	}
	if b, duals := w.slide(ctx, rough); duals != nil && !w.within(w.Tolerance) {
		lp, err = restricted.New(ctx, in, bins, lp.StartAt(in.Draft(b), duals))
	}
	if err == nil && ctx.Err() == nil && !w.within(w.Tolerance) {
		watch(lp.SolveFrom(ctx, w.Known(), w.Tolerance, watch), 0)
	}
}

// slide alternates moving mass between bins with exact transports, whose potentials prove a bound, while that narrows the
// gap. It returns the last barycenter, and feasible duals that are close to its own.
func (w *Workspace) slide(ctx context.Context, b *model.Barycenter) (_ *model.Barycenter, duals []float64) {
	in := w.indexed(ctx)
	for gain := math.Inf(1); b != nil; {
		draft := in.Draft(b)
		duals = w.binsBound(ctx, slices.Concat(draft.Potentials...))
		if w.within(w.Tolerance) || gain < (b.Objective-w.Known().Bound)/2 {
			return b, duals
		}
		next, err := in.Finish(ctx, free.Slide(in, draft))
		if err != nil {
			break
		}
		b, gain = next, b.Objective-next.Objective
		w.Observe(b, 1)
	}
	return nil, nil
}

// binsBound makes potentials feasible over every bin of a table, and proves their bound. It returns nil if the context ends.
func (w *Workspace) binsBound(ctx context.Context, potentials []float64) []float64 {
	var prices model.Prices
	in, bins := w.indexed(ctx), nearest.NewCloud(w.Pool, 1, w.bins().Coords).Along(w.Cost)
	if in.Price(ctx, &prices, bins, potentials) != nil || in.CTransform(ctx, &prices, bins, 0) != nil {
		return nil
	}
	w.Prove(in.DualValue(prices.Transformed))
	return prices.Transformed
}
