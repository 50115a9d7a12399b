// Package free works on the unrestricted problem, whose atoms may lie anywhere: it proves lower bounds on its
// optimum v*, moves atoms off their candidates, and finds exact barycenters.
package free

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/model"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/internal/pointset"
)

// AxisBound returns the sum, over the axes, of the optimum for the inputs' projections on that axis. For a
// separable cost that is at most v*, and on a line it is v*. It leaves out the axes that would
// take long, and what is left to do if the context ends.
func AxisBound(ctx context.Context, in *model.Instance) float64 {
	bounds := make([]float64, in.Dim)
	in.Crew.Each(affordableAxes(in), func(axis int) {
		var total network.Sum
		low, high := math.Inf(1), math.Inf(-1)
		sweep(ctx, in, axis, true, func(tuple model.Tuple, points [][]float64, centre []float64) {
			// A centre is rounded at the size of the coordinates. Under W2 its error shows as a mean offset.
			var cost, offset float64
			for i, point := range points {
				cost += in.Weights[i] * in.Cost.Between(centre, point)
				offset += in.Weights[i] * (point[0] - centre[0])
				low, high = min(low, point[0]), max(high, point[0])
			}
			if in.Cost.Quadratic {
				cost -= offset * offset
			}
			total.Add(tuple.Mass * cost)
		})
		// Each cumulative mass is off by a few roundings, which can move that much mass across the whole axis.
		misplaced := 0x1p-48 * in.Cost.Between([]float64{low}, []float64{high})
		if low <= high {
			bounds[axis] = max(0, total.Value()*(1-in.Rounding())-misplaced)
		}
	})
	var bound float64
	for _, b := range bounds {
		bound += b
	}
	return bound
}

// MaxSweep is the most atoms times inputs for which quantiles are matched. Each tuple visits every input.
const MaxSweep = 10_000_000

func affordableAxes(in *model.Instance) int {
	if !in.Cost.Separable {
		return 0
	}
	perAxis := in.Atoms() * len(in.Inputs)
	if perAxis > MaxSweep {
		// Pixels share few coordinates, which makes few tuples.
		perAxis = in.Atoms()
		for _, values := range pointset.ValuesOf(in.Measures()) {
			perAxis = max(perAxis, min(in.Atoms(), len(values)*len(in.Inputs))*len(in.Inputs))
		}
	}
	return min(in.Dim, 3*MaxSweep/perAxis)
}

// OnLine returns the exact barycenter of one-dimensional inputs, unless the context ends.
func OnLine(ctx context.Context, in *model.Instance) (*model.Barycenter, error) {
	drafter := in.NewDrafter([]float64{0})
	lightest := 1.0
	for _, input := range in.Inputs {
		lightest = min(lightest, slices.Min(input.Masses))
	}
	sweep(ctx, in, 0, false, func(tuple model.Tuple, _ [][]float64, centre []float64) {
		if tuple.Mass > min(0x1p-50, lightest/4) {
			drafter.Add(centre, tuple)
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return in.Finish(ctx, drafter.Draft())
}

// quantile is the atom that holds an input's mass up to a cumulative share.
type quantile struct {
	atom  int32
	share float64
}

// sweep visits the tuples that match the inputs' quantiles along an axis, with their coordinates on it and the
// centre of those. With merge, one atom stands for all that share its coordinate.
func sweep(ctx context.Context, in *model.Instance, axis int, merge bool, visit func(model.Tuple, [][]float64, []float64)) {
	k := len(in.Inputs)
	rest := make([][]quantile, k)
	for i, input := range in.Inputs {
		if ctx.Err() != nil {
			return
		}
		rest[i] = quantiles(input, axis, merge)
	}
	tuple, points, centre := model.Tuple{Atoms: make([]int32, k)}, make([][]float64, k), make([]float64, 1)
	centrer := ground.Centrer{Cost: in.Cost}
	for reached := 0.0; reached < 1 && ctx.Err() == nil; {
		next := 1.0
		for i := range rest {
			for rest[i][0].share <= reached {
				rest[i] = rest[i][1:]
			}
			tuple.Atoms[i], next = rest[i][0].atom, min(next, rest[i][0].share)
			points[i] = in.Inputs[i].Point(int(tuple.Atoms[i]))[axis : axis+1]
		}
		tuple.Mass, reached = next-reached, next
		centrer.Centre(centre, points, in.Weights)
		visit(tuple, points, centre)
	}
}

func quantiles(input network.Side, axis int, merge bool) []quantile {
	type entry struct {
		x    float64
		atom int32
	}
	entries := make([]entry, input.Len())
	for j := range entries {
		entries[j] = entry{input.Point(j)[axis], int32(j)}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.x, b.x) })
	var list []quantile
	var below network.Sum
	for at, e := range entries {
		below.Add(input.Masses[e.atom])
		if !merge || at+1 == len(entries) || entries[at+1].x != e.x {
			list = append(list, quantile{e.atom, below.Value()})
		}
	}
	for at := range list {
		list[at].share /= below.Value()
	}
	return list
}
