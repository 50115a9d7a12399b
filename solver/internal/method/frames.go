package method

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/grid"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
)

// GridFrames plans the frames of an interpolation on the grid. A frame starts from the one before, if that had the same
// inputs.
type GridFrames struct {
	places []int
	solver *grid.Solver
	// edges has the exact transports that were needed so far, by the places of their ends.
	edges map[[2]int]*network.Solution
}

// NewGridFrames is for one interpolation.
func NewGridFrames() *GridFrames { return &GridFrames{edges: map[[2]int]*network.Solution{}} }

// OnGrid reports whether an interpolation's frames should be GridFrames. The problem has all of its inputs.
func (p *Problem) OnGrid() bool {
	steps, err := p.PlanFrame()
	return err == nil && StartsOnGrid(steps)
}

// Plan lists a frame's steps. Frames are many, so Auto goes on from the grid only along the edges, where one transport
// serves them all, or for a target that is narrower than usual.
func (f *GridFrames) Plan(p *Problem) ([]Step, error) {
	steps := []Step{{Method: Grid, T: noT, Run: f.onGrid}}
	k := len(p.Measures)
	switch {
	case k == 1:
		return steps, nil
	case p.Automatic() && k == 2 && p.pairWork()*float64(len(p.Places)) <= p.proofBudget():
		// The frames along an edge share one transport.
		const usualFrames = 3
		steps = append(steps, Step{
			Method: Exact, T: noT, Ratio: 1, Optional: true, Run: f.alongEdge,
			direct: true, work: p.pairWork() / usualFrames,
		})
	case p.Automatic() && k > 2 && p.budgetFactor() > 1:
		steps = slices.Concat(steps, p.afterGrid(), p.provingSteps(0, route{}))
	}
	return p.withRefinement(steps), nil
}

// onGrid lets an image leave its pixels if the target needs that.
func (f *GridFrames) onGrid(ctx context.Context, w *Workspace) Finding {
	if places := w.Places[:len(w.Measures)]; !slices.Equal(places, f.places) {
		f.places = places
		f.solver = grid.New(w.Pool, w.Measures)
	}
	w.proofs.paired = true // Each frame would solve the same pairs again.
	return w.onGrid(ctx, f.solver, true)
}

// alongEdge finds the exact frame between two inputs, from the transport that all frames on their edge share.
func (f *GridFrames) alongEdge(ctx context.Context, w *Workspace) Finding {
	edge := [2]int(w.Places)
	ends := *w.Problem
	ends.ZeroWeight = nil
	two := &Workspace{Problem: &ends, Incumbent: &model.Incumbent{}, Watcher: w.Watcher, Pool: w.Pool}
	two.proofs.ofTwo = f.edges[edge]
	betweenTwo(ctx, two)
	if two.Known().Best == nil {
		return Finding{}
	}
	f.edges[edge] = two.proofs.ofTwo
	w.Prove(two.Known().Bound)
	b := w.withZeroWeightOnGrid(ctx, two.Known().Best)
	return Finding{Outcome: model.Outcome{Best: b, Bound: two.Known().Bound}, Candidates: b.Len()}
}
