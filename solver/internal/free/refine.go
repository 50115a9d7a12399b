package free

import (
	"cmp"
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/pointset"
)

// Refinement says how to move a barycenter's atoms off their candidates.
type Refinement struct {
	// MaxAtoms is the most atoms that splitting may leave. With 0, atoms only move.
	MaxAtoms int
	// It stops when a round gains less than Tolerance, relatively, or when Enough says so.
	Tolerance float64
	// Enough hears of each better barycenter.
	Enough func(*model.Barycenter) bool
}

// Refine alternates between placing the atoms best for their plans and solving the transports again. The objective
// never rises.
func Refine(ctx context.Context, in *model.Instance, b *model.Barycenter, how Refinement) *model.Barycenter {
	late, release := model.WithGrace(ctx)
	defer release()
	for splitting := how.MaxAtoms > 0; ctx.Err() == nil; {
		draft := Recentre(in, in.Draft(b))
		if splitting {
			draft = shrink(ctx, in, split(in, in.Draft(b)), max(how.MaxAtoms, b.Len()))
		}
		if draft.Len() == 0 {
			return b
		}
		next, err := in.Finish(late, draft)
		if err != nil {
			return b
		}
		gain := b.Objective - next.Objective
		if gain > 0 {
			if b = next; how.Enough(b) {
				return b
			}
		}
		if gain <= how.Tolerance*b.Objective {
			if gain > 0 || !splitting {
				return b
			}
			splitting = false // Merging lost what splitting gained, but moving alone may still gain.
		}
	}
	return b
}

// Recentre moves each atom to the centre of all that it sends mass to.
func Recentre(in *model.Instance, d model.Draft) model.Draft {
	centres, group := slices.Clone(d.Coords), make([]int32, d.Len())
	centrer := model.Centrer{Cost: in.Cost}
	var points [][]float64
	var weights []float64
	model.Rows(d.Plans, d.Len(), func(source int32, rows [][]network.Arc) {
		points, weights, group[source] = points[:0], weights[:0], source
		for i, row := range rows {
			for _, a := range row {
				if weight := in.Weights[i] * a.Mass; weight > 0 {
					points, weights = append(points, in.Inputs[i].Point(int(a.To))), append(weights, weight)
				}
			}
		}
		if len(points) > 0 {
			centrer.Centre(centres[int(source)*in.Dim:][:in.Dim], points, weights)
		}
	})
	return d.Regroup(group, centres)
}

// split breaks each atom into tuples, and puts each at its own centre.
func split(in *model.Instance, d model.Draft) model.Draft {
	drafter := in.NewDrafter(pointset.Tolerance(in.Measures(), len(in.Inputs)))
	eachCentre(in, d, drafter.Add)
	return drafter.Draft()
}

// eachCentre glues the plans at each atom into tuples, and visits each with its centre. The gain is the spread of
// the centres, so the rows are first sorted along the direction in which they spread.
func eachCentre(in *model.Instance, d model.Draft, visit func(centre []float64, t model.Tuple)) {
	centrer, centre, direction := model.Centrer{Cost: in.Cost}, make([]float64, in.Dim), make([]float64, in.Dim)
	var points [][]float64
	model.Rows(d.Plans, d.Len(), func(_ int32, rows [][]network.Arc) {
		spreadDirection(direction, in, rows)
		for i, row := range rows {
			along := func(a network.Arc) (position float64) {
				for axis, x := range in.Inputs[i].Point(int(a.To)) {
					position += x * direction[axis]
				}
				return position
			}
			slices.SortFunc(row, func(a, b network.Arc) int { return cmp.Compare(along(a), along(b)) })
		}
		model.Glue(rows, func(t model.Tuple) {
			points = in.Points(points[:0], t.Atoms)
			centrer.Centre(centre, points, in.Weights)
			visit(centre, t)
		})
	})
}

// spreadDirection adds up the steps between the atoms of each row, each turned to agree with the sum so far.
func spreadDirection(direction []float64, in *model.Instance, rows [][]network.Arc) {
	clear(direction)
	for i, row := range rows {
		for at := 1; at < len(row); at++ {
			a, b := in.Inputs[i].Point(int(row[at-1].To)), in.Inputs[i].Point(int(row[at].To))
			weight := in.Weights[i] * min(row[at-1].Mass, row[at].Mass)
			var agreement float64
			for axis := range direction {
				agreement += direction[axis] * (b[axis] - a[axis])
			}
			if agreement < 0 {
				weight = -weight
			}
			for axis := range direction {
				direction[axis] += weight * (b[axis] - a[axis])
			}
		}
	}
}
