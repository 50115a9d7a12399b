// Package free works on the unrestricted problem, whose atoms may lie anywhere: it proves lower bounds on its
// optimum v*, moves atoms off their candidates, and finds exact barycenters.
package free

import (
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/restricted"
	"github.com/barycenter/barycenter/solver/internal/tuples"
)

// master is the LP of a column generation: its pool of candidates follows the duals. Its own bound says nothing of v*.
// Only a search of all space, or a bound that it was given, does.
type master struct {
	*restricted.LP
	judge     *restricted.Judge
	tolerance float64
	best      model.Best
	// The next search waits for this much work, if the last one ran out of budget.
	searchAfter float64
	// global says that searches of all space can be expected to close the gap.
	global bool
	// estimates has the iterate's guess at the objective after each epoch.
	estimates []float64
}

// MaxRows limits the pool, by its candidates times the inputs.
const MaxRows = 3_000_000

// SearchableDim is the dimension up to which a search of all space is sure to finish, given the work.
const SearchableDim = 3

// BoxBudget returns the number of boxes that the given work pays for, for inputs with the given atoms in all.
func BoxBudget(cost *ground.Cost, dim, inputs, atoms int, work float64) int {
	const mostCoordinates = 2e7
	each := 2*model.PricingWork(cost, dim, inputs, atoms) + 60*float64(dim)
	return int(min(work/each, mostCoordinates/float64(dim)))
}

// Goal says when a descent ends. Its shares are of the objective.
type Goal struct {
	// Gap is the share within which the bounds should meet, and PruningCost what pruning may cost.
	Gap, PruningCost float64
	// Pace, unless nil, also ends a descent whose gap has stopped shrinking.
	Pace *model.Pace
}

// Descend improves on what is known until its goal is reached, nothing is left to gain, or the context ends. The LP's
// candidates are its first pool. The bounds, given and returned, are on v*.
func Descend(
	ctx context.Context, lp *restricted.LP, known model.Outcome, goal Goal, watch restricted.Watch,
) model.Outcome {
	late, release := model.WithGrace(ctx)
	defer release()
	tolerance := goal.Gap
	judge := lp.NewJudge(func(ctx context.Context, d model.Draft) model.Draft {
		return tidy(ctx, lp.Instance, d, goal.PruningCost*lp.Estimate)
	})
	d := &master{LP: lp, judge: judge, tolerance: tolerance, global: lp.Dim <= SearchableDim}
	judge.Outcome = known
	for !judge.Met(tolerance) && !judge.Stalled() {
		if err := lp.Advance(ctx); err != nil {
			break
		}
		d.estimates = append(d.estimates, lp.Estimate)
		proposals, err := d.propose(ctx)
		if err != nil {
			break
		}
		gap := max(lp.Gap(), 1-judge.Bound/lp.Estimate)
		nearlyDone := gap <= 0.8*tolerance
		judge.Consider(ctx, late, tolerance, nearlyDone)
		watch(judge.Outcome, gap)
		if d.settled() || (goal.Pace != nil && goal.Pace.Stalled(gap, lp.Work)) {
			break
		}
		lp.Renew(proposals)
	}
	judge.Conclude(ctx, late, tolerance)
	if lp.Atoms() <= tuples.MaxAtoms && ctx.Err() == nil {
		judge.Polish(ctx, late)
	}
	return judge.Outcome
}

// settled reports whether a descent that cannot search all space has stopped gaining.
func (d *master) settled() bool {
	const epochs = 4
	n := len(d.estimates)
	if d.global || n <= epochs {
		return false
	}
	recent := d.estimates[n-epochs-1:]
	return slices.Max(recent)-slices.Min(recent) <= d.tolerance*d.Estimate && d.Near(10*d.tolerance)
}

// propose returns new candidates: the centres of the iterate's tuples, of the best tuple at each of its atoms, and of
// the best tuple through each input atom.
func (d *master) propose(ctx context.Context) ([]float64, error) {
	draft := d.Draft()
	if draft.Len() == 0 {
		return nil, nil
	}
	spots, err := d.search(ctx)
	if err != nil {
		return nil, err
	}
	// Where the inputs are many, each epoch takes another sample of the proposals.
	room := MaxRows/len(d.Inputs) - draft.Len()
	if room <= 0 {
		d.global = false
		return nil, nil
	}
	every := 1 + 2*(d.Atoms()+draft.Len())/room
	turn := len(d.estimates)
	sampled := func() bool {
		turn++
		return turn%every == 0
	}
	var proposals, starts []float64
	var through []int32
	for _, part := range glue(d.Instance, draft, false) {
		for at := range part.Len() {
			if sampled() {
				proposals = append(proposals, part.Point(at)...)
			}
		}
	}
	points := slices.Concat(spots, draft.Coords)
	for at := range len(points) / d.Dim {
		if sampled() {
			starts = append(starts, points[at*d.Dim:][:d.Dim]...)
			through = append(through, int32(at))
		}
	}
	if len(starts) == 0 {
		return proposals, nil
	}
	centres, err := d.bestCentres(ctx, starts, through)
	return append(proposals, centres...), err
}

// search returns each atom's best spot: in all space where that is worth a search, and otherwise in the pool.
func (d *master) search(ctx context.Context) ([]float64, error) {
	proven := 1 - d.judge.Bound/d.Estimate
	if d.Work < d.searchAfter || d.Gap() > max(proven/2, d.tolerance) {
		return d.Tightest(), nil
	}
	accuracy := max(d.tolerance, d.Gap()) / 4 * math.Abs(d.Estimate)
	const leastWork = 3e8
	boxes := BoxBudget(d.Cost, d.Dim, len(d.Inputs), d.Atoms(), max(d.Work, leastWork))
	cover, err := Search(ctx, d.Instance, d.Potentials(), accuracy, boxes)
	if err != nil {
		return nil, err
	}
	d.global = cover.Complete || d.Dim <= SearchableDim
	if !cover.Complete {
		d.searchAfter = 2 * d.Work
	}
	d.judge.Bound = max(d.judge.Bound, cover.Bound)
	return cover.Spots, nil
}

// bestCentres returns the centre of the best tuple at each point. If through[w] is the place of an atom, point w's
// tuple has that atom.
func (d *master) bestCentres(ctx context.Context, points []float64, through []int32) ([]float64, error) {
	if err := d.FindBest(ctx, &d.best, nearest.NewCloud(d.Pool, d.Dim, points), d.Potentials(), 0); err != nil {
		return nil, err
	}
	centres := make([]float64, len(points))
	d.Pool.Ranges(len(through), 512, func(from, to int) {
		centrer := ground.Centrer{Cost: d.Cost}
		tuple := make([][]float64, len(d.Inputs))
		for w := from; w < to; w++ {
			for i, input := range d.Inputs {
				j := d.best.Picks[i][w][0]
				if own := through[w] - d.First[i]; own >= 0 && int(own) < input.Len() {
					j = own
				}
				tuple[i] = input.Point(int(j))
			}
			centrer.Centre(centres[w*d.Dim:][:d.Dim], tuple, d.Weights)
		}
	})
	return centres, nil
}
