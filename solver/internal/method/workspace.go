package method

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Watcher hears how a step is getting on.
type Watcher interface {
	// Advance takes the share of the step that is done, and a better barycenter or nil.
	Advance(share float64, better *measure.Measure)
	// Preview takes a barycenter without plans, which is only good for a picture. It must not change afterwards.
	Preview(rough measure.Measure)
	// Substage names one of the step's equal parts, which starts now.
	Substage(name string, index, parts int)
}

// Workspace is what a step works in. Steps hand barycenters and bounds to the Incumbent. What else outlasts a step
// has one owner, the only code that writes it: lp.go for the LPs, bounds.go for the proofs, and so on.
type Workspace struct {
	*Problem
	*model.Incumbent
	Watcher
	Pool *workpool.Pool

	instance *model.Instance
	means    *means
	descents descentMemory
	lps      lpMemory
	proofs   proofMemory
}

// indexed returns the instance whose inputs are indexed for search. The first call builds it and proves the quick
// bounds. Both take sorting, which a method that works on plain measures never pays for.
func (w *Workspace) indexed(ctx context.Context) *model.Instance {
	if w.instance == nil {
		w.instance = model.New(w.Pool, w.Cost, IndexAll(w.Pool, w.Measures), w.Weights)
		for i, input := range w.instance.Inputs {
			w.instance.Inputs[i] = input.Along(w.Cost)
		}
		w.instance.ZeroWeight = IndexAll(w.Pool, w.ZeroWeight)
		w.quickBounds(ctx)
	}
	return w.instance
}

// IndexAll indexes measures for search.
func IndexAll(pool *workpool.Pool, measures []measure.Measure) []network.Side {
	sides := make([]network.Side, len(measures))
	pool.Each(len(sides), func(i int) { sides[i] = network.NewSide(nil, measures[i]) })
	return sides
}

// Observe takes a barycenter, or nil, and the gap that the step in hand has left to close.
func (w *Workspace) Observe(b *model.Barycenter, gap float64) {
	var better *measure.Measure
	if w.Offer(b) {
		better = &b.Measure
	}
	// A gap shrinks about geometrically, so progress is its logarithm as a share of the tolerance's.
	gap = min(1, max(gap, w.Tolerance))
	w.Advance(math.Log(gap)/math.Log(min(w.Tolerance, 0.5)), better)
}

// take is Observe for an outcome whose bound is on v*.
func (w *Workspace) take(found model.Outcome, gap float64) {
	w.Prove(found.Bound)
	w.Observe(found.Best, gap)
}

// LastResort returns a last run for a solve that was stopped, given its first step. The run has the first of these
// that applies: the best barycenter so far, the grid's coarsest answer, the input if that is the optimum, the first
// answer if the atoms may lie anywhere, or else a single atom.
func (w *Workspace) LastResort(ctx context.Context, first Step) (Step, Finding) {
	if w.Known().Best == nil && first.Method == Grid {
		return first, first.Run(ctx, w)
	}
	if w.Known().Best == nil && w.inputIsBest() {
		return first, w.exactRoute().step().Run(ctx, w)
	}
	if w.Known().Best == nil && (w.Automatic() || w.Method == Exact) {
		w.firstAnswer(ctx)
	}
	if best := w.Known().Best; best != nil {
		if w.Automatic() && first.Method != Exact {
			first = w.refineStep()
		}
		return first, Finding{Outcome: w.Known(), Candidates: best.Len()}
	}
	point := w.fallbackPoint()
	w.Observe(w.indexed(ctx).SingleAtom(point), 1)
	return first, Finding{Outcome: model.Outcome{Best: w.Known().Best}, Candidates: w.lps.last.Candidates}
}

// fallbackPoint returns the middle of the inputs or, if the user gave candidates, the nearest of them to it.
func (w *Workspace) fallbackPoint() []float64 {
	point := make([]float64, w.dim())
	for i, m := range w.Measures {
		floats.AddScaled(point, w.Weights[i], m.Mean())
	}
	if w.Cost.Spherical || w.Cost.Table != nil {
		point = w.Cost.Middle(w.pooled())
	}
	centre, least := point, math.Inf(1)
	for _, candidate := range w.Support {
		if cost := w.Cost.Between(centre, candidate); cost < least {
			point, least = candidate, cost
		}
	}
	return point
}

// SearchTime gives a search for a sparse barycenter, which may never end, its share of the time that is left.
func (p *Problem) SearchTime(ctx context.Context, searches float64) (context.Context, context.CancelFunc) {
	if p.MaxAtoms == 0 {
		return ctx, func() {}
	}
	return ShareTime(ctx, searches)
}

// ShareTime returns a context that ends after one of so many shares of the time that is left.
func ShareTime(ctx context.Context, shares float64) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, time.Duration(float64(time.Until(deadline))/shares))
}
