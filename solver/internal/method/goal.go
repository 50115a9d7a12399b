package method

import (
	"context"
)

// This file says when a solve is good enough.

// shareOf returns a share of an objective. Auto takes it of the part that is about shape, as distance between the
// inputs would make any answer look proven. Rounding limits how small that can be. The grid has centred the inputs
// itself.
func (w *Workspace) shareOf(objective, share float64) float64 {
	if !w.Automatic() || w.takesGrid() {
		return share * objective
	}
	const finestShare = 1e-11
	shape := objective - w.inputMeans().spread
	return max(share*shape, min(share, finestShare)*objective)
}

// goal is the relative gap at which the solve may stop: Auto's target, or else the tolerance.
func (p *Problem) goal() float64 {
	if p.Automatic() {
		return max(p.TargetGap, p.Tolerance)
	}
	return p.Tolerance
}

// Needless reports whether a step can be skipped: it is optional, and the gap that it is for is proven. It tries the
// dearer bounds before it says no.
func (w *Workspace) Needless(ctx context.Context, s Step) bool {
	if !s.Optional || w.Known().Best == nil {
		return false
	}
	share := w.goal() * max(1, s.Slack)
	if !w.within(share) {
		w.Tighten(ctx, w.Known().Best.Objective)
	}
	return w.within(share)
}

// Proven reports whether the best barycenter is proven to be within the goal.
func (w *Workspace) Proven() bool { return w.within(w.goal()) }

// within reports whether the best barycenter is proven to be within a share of its objective.
func (w *Workspace) within(share float64) bool {
	known := w.Known()
	return known.Best != nil && known.Best.Objective-known.Bound <= w.shareOf(known.Best.Objective, share)
}

// Accepts reports whether the bound proves an objective to be within the goal.
func (w *Workspace) Accepts(objective float64) bool {
	return objective-w.Known().Bound <= w.shareOf(objective, w.goal())
}
