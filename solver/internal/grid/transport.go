package grid

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Transport is a feasible plan, its cost, and a lower bound on the cost of every plan.
type Transport struct {
	Plan        transport.Plan
	Cost, Bound float64
}

// Between returns a transport from the source to the target, at the first level of detail that proves the relative
// gap, or else at the finest. If the context ends, it is that of the level in hand.
func Between(ctx context.Context, pool *workpool.Pool, source, target measure.Measure, gap float64) Transport {
	s := New(pool, []measure.Measure{source, target})
	if s.identical() {
		return Transport{Plan: identity(source)}
	}
	// The optimum for equal weights is a quarter of the transport's cost.
	weights := []float64{0.5, 0.5}
	frame := s.frame(ctx, pool, weights)
	var t Transport
	// unmatched is the last stage, unless the plan is already that stage's.
	var unmatched *stage
	for _, stage := range s.stages(ctx, weights) {
		t.Bound = max(t.Bound, 4*frame.bound(stage.bound(ctx, s.largest)))
		unmatched = &stage
		tooCoarse := stage.support.squaredCell()*s.unit*s.unit > gap*t.Bound
		if tooCoarse {
			continue
		}
		t.Plan, t.Cost = s.couple(ctx, stage)
		if t.Cost-t.Bound <= gap*t.Cost {
			return t
		}
		unmatched = nil
	}
	if unmatched != nil {
		t.Plan, t.Cost = s.couple(ctx, *unmatched)
	}
	return t
}

// couple matches two inputs with each other, at the places where the stage sends them. It cannot be stopped.
func (l *layout) couple(ctx context.Context, s stage) (plan transport.Plan, cost float64) {
	ctx = context.WithoutCancel(ctx)
	total := wholeMass(l.largest)
	_ = s.eachInput(ctx, 1, func(_ int, w *workspace) {
		leaves := slices.Clone(l.parcelsOf(w, s, 0, total))
		atoms := make([]int32, len(leaves))
		for j := range leaves {
			atoms[j] = leaves[j].atom
			leaves[j].atom = int32(j)
		}
		t := newTree(s.pool, l.dim, leaves)
		plan = l.plan(ctx, w, s, t, 1, total)
		// A torn atom is several leaves.
		if len(atoms) > l.inputs[0].Len() {
			plan = renumbered(plan, atoms, l.inputs[0].Len())
		}
	})
	return plan, costOf(plan, l.inputs[0].Measure, l.inputs[1].Measure)
}
