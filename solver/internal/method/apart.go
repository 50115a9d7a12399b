package method

import (
	"context"
	"fmt"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/parts"
	"github.com/barycenter/barycenter/solver/measure"
)

// orApart returns a step that solves each far group of atoms by itself, where the problem has such parts. Otherwise
// it runs the given step.
func orApart(s Step) Step {
	whole := s.Run
	s.Run = func(ctx context.Context, w *Workspace) Finding {
		split := parts.Find(ctx, w.Cost, w.Measures)
		if split == nil {
			return whole(ctx, w)
		}
		return w.solveApart(ctx, split)
	}
	return s
}

// solveApart solves the parts and joins their answers. Parts that run out of their share of the time get a second
// turn, with the time that the others left.
func (w *Workspace) solveApart(ctx context.Context, split *parts.Split) Finding {
	w.firstAnswer(ctx)
	all := make([]*Workspace, len(split.Parts))
	quiet := withoutPictures{w.Watcher}
	for at, part := range split.Parts {
		p := &Problem{
			Settings: w.Settings, Cost: w.Cost, Measures: part.Measures, Weights: w.Weights, siblings: w.siblings,
		}
		all[at] = &Workspace{Problem: p, Incumbent: &model.Incumbent{}, Watcher: quiet, Pool: w.Pool}
	}
	cut := w.solveParts(ctx, all)
	if ctx.Err() == nil {
		cut = w.solveParts(ctx, cut)
	}
	outcomes := make([]model.Outcome, len(all))
	for at, part := range all {
		outcomes[at] = part.Known()
	}
	joined := split.Join(w.Weights, outcomes)
	w.Prove(joined.Bound)
	w.Observe(w.withZeroWeight(ctx, joined.Best), 0)
	return Finding{Outcome: w.Known(), Candidates: w.Known().Best.Len(), Partial: len(cut) > 0 && !w.Proven()}
}

// solveParts gives each a share of the time that is left, by its atoms. It returns those that needed more.
func (w *Workspace) solveParts(ctx context.Context, all []*Workspace) (cut []*Workspace) {
	var atomsLeft int
	for _, part := range all {
		atomsLeft += part.Atoms()
	}
	for at, part := range all {
		w.Substage(fmt.Sprintf("part %d of %d", at+1, len(all)), at, len(all))
		own, release := ShareTime(ctx, float64(atomsLeft)/float64(part.Atoms()))
		part.solvePart(own)
		if own.Err() != nil && !part.Proven() {
			cut = append(cut, part)
		}
		release()
		atomsLeft -= part.Atoms()
	}
	return cut
}

// solvePart always leaves a barycenter.
func (w *Workspace) solvePart(ctx context.Context) {
	steps := []Step{w.exactStep()}
	if w.Automatic() {
		steps = w.autoSteps(false)
	}
	for _, s := range steps {
		if ctx.Err() == nil && !w.Needless(ctx, s) {
			w.Observe(s.Run(ctx, w).Best, 0)
		}
	}
	if w.Known().Best == nil {
		w.firstAnswer(ctx)
	}
	w.Tighten(ctx, w.Known().Best.Objective)
}

// withoutPictures passes on only a part's progress, as its barycenters are not the problem's.
type withoutPictures struct{ Watcher }

func (w withoutPictures) Advance(share float64, _ *measure.Measure) { w.Watcher.Advance(share, nil) }

func (withoutPictures) Preview(measure.Measure) {}

func (withoutPictures) Substage(string, int, int) {}
