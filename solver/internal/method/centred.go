package method

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/measure"
)

// centred is the workspace of another's inputs, each moved to the origin.
type centred struct {
	*Workspace
	outer *Workspace
	// moved bounds how far rounding has moved an atom, and off how far it has left a mean from the origin.
	moved, off float64
}

// aroundOrigin carries out a search on centred inputs, if the spread is most of the objective. An LP's steps and
// margins go by its costs, and would be far too coarse for the rest. The search gets the gap that it should prove.
func (w *Workspace) aroundOrigin(
	ctx context.Context,
	search func(context.Context, *Workspace, float64) Finding,
) Finding {
	const mostSpread = 0.9
	best := w.Known().Best
	means := w.inputMeans()
	slack := w.shareOf(best.Objective, w.goal())
	if means.spread <= mostSpread*best.Objective || means.spread >= best.Objective {
		return search(ctx, w, slack/best.Objective)
	}
	p := *w.Problem
	c := &centred{outer: w}
	c.Workspace = &Workspace{Problem: &p, Incumbent: &model.Incumbent{}, Watcher: c, Pool: w.Pool}
	p.Measures, p.ZeroWeight = slices.Clone(p.Measures), slices.Clone(p.ZeroWeight)
	for i, m := range p.Measures {
		p.Measures[i] = translate(m, -1, means.each[i])
		radius := math.Sqrt(float64(m.Dim)) * floats.Norm(p.Measures[i].Coords, math.Inf(1))
		c.moved = max(c.moved, 0x1p-52*radius)
		c.off = max(c.off, floats.Norm(p.Measures[i].Mean(), 2)+float64(m.Len()+64)*0x1p-51*radius)
	}
	for i, m := range p.ZeroWeight {
		p.ZeroWeight[i] = translate(m, -1, m.Mean())
	}
	c.Offer(c.adopt(best, translate(best.Measure, -1, means.centre)))
	found := search(ctx, c.Workspace, min(1, slack/(best.Objective-means.spread)))
	c.Advance(1, &c.Known().Best.Measure)
	found.Outcome = w.Known()
	return found
}

// Advance hands the outer workspace what is known.
func (c *centred) Advance(share float64, better *measure.Measure) {
	outer := c.outer
	means := outer.inputMeans()
	// The true means lie within off of those that were taken out, which changes the spread by at most 2·off·√spread.
	spread := means.spread - 2*c.off*math.Sqrt(means.spread)
	rounding := float64(len(c.Measures)+c.dim()+32) * 0x1p-50
	outer.Prove((idealBound(c.Known().Bound, c.moved) + spread) * (1 - rounding))
	if better != nil {
		b := outer.adopt(c.Known().Best, translate(*better, 1, means.centre))
		if outer.Offer(b) {
			outer.Advance(share, &b.Measure)
			return
		}
	}
	outer.Advance(share, nil)
}

func (c *centred) Preview(measure.Measure) {}

func (c *centred) Substage(name string, index, parts int) { c.outer.Substage(name, index, parts) }
