package model

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// Draft is a barycenter whose plans are nearly feasible, and need not be optimal.
type Draft struct {
	measure.Measure
	Plans [][]network.Arc
	// Potentials, unless nil, guess the duals of each input's atoms.
	Potentials [][]float64
}

// Drafter collects a Draft from tuples. Tuples at one point share an atom.
type Drafter struct {
	points *pointset.Set
	draft  Draft
}

// NewDrafter merges points within the given tolerance on each axis.
func (in *Instance) NewDrafter(tolerance []float64) *Drafter {
	empty := Draft{Measure: measure.Measure{Dim: in.Dim}, Plans: make([][]network.Arc, len(in.Inputs))}
	return &Drafter{points: pointset.New(tolerance), draft: empty}
}

// Add places a tuple's mass at a point.
func (d *Drafter) Add(point []float64, tuple Tuple) {
	from := d.points.Add(point)
	if from == len(d.draft.Masses) {
		d.draft.Masses = append(d.draft.Masses, 0)
	}
	d.draft.Masses[from] += tuple.Mass
	for i, to := range tuple.Atoms {
		d.draft.Plans[i] = append(d.draft.Plans[i], network.Arc{From: int32(from), To: to, Mass: tuple.Mass})
	}
}

// Draft returns what was collected.
func (d *Drafter) Draft() Draft {
	d.draft.Coords = d.points.Coords
	return d.draft
}

// Regroup moves atom j to point group[j] of coords. Atoms that meet are merged, and unused points left out.
func (d Draft) Regroup(pool *workpool.Pool, group []int32, coords []float64) Draft {
	points := pointset.New(make([]float64, d.Dim))
	index := make([]int32, len(group))
	out := Draft{Measure: measure.Measure{Dim: d.Dim}, Plans: make([][]network.Arc, len(d.Plans))}
	for j, g := range group {
		index[j] = int32(points.Add(coords[int(g)*d.Dim:][:d.Dim]))
		if int(index[j]) == len(out.Masses) {
			out.Masses = append(out.Masses, 0)
		}
		out.Masses[index[j]] += d.Masses[j]
	}
	out.Coords = points.Coords
	pool.Each(len(d.Plans), func(i int) {
		out.Plans[i] = make([]network.Arc, len(d.Plans[i]))
		for at, a := range d.Plans[i] {
			out.Plans[i][at] = network.Arc{From: index[a.From], To: a.To, Mass: a.Mass}
		}
	})
	return out
}

// Finish scales the draft's masses to sum to 1, and evaluates it.
func (in *Instance) Finish(ctx context.Context, d Draft) (*Barycenter, error) {
	Normalise(d.Masses)
	starts := make([]network.Start, len(d.Plans))
	for i, plan := range d.Plans {
		starts[i].Arcs = plan
		if d.Potentials != nil {
			starts[i].Potentials = d.Potentials[i]
		}
	}
	return in.Evaluate(ctx, d.Measure, starts)
}

// Normalise scales masses to sum to 1. It leaves alone those that do but for rounding, which may be round numbers.
func Normalise(masses []float64) {
	if total := floats.SumCompensated(masses); math.Abs(total-1) > 0x1p-51 {
		for j := range masses {
			masses[j] /= total
		}
	}
}
