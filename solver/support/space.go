package support

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/pointset"
	"github.com/barycenter/barycenter/solver/measure"
)

// freeSpace holds sums of any points in hash sets. Each term is divided by t as it is added.
type freeSpace struct {
	values    pointset.Values
	tolerance []float64
	t         int
}

func newFreeSpace(measures []measure.Measure, t int) freeSpace {
	return freeSpace{pointset.ValuesOf(measures), pointset.Tolerance(measures, t), t}
}

func (f freeSpace) empty() *pointset.Set { return pointset.New(f.tolerance) }

func (f freeSpace) zero() *pointset.Set {
	set := f.empty()
	set.Add(make([]float64, len(f.tolerance)))
	return set
}

func (f freeSpace) addSums(ctx context.Context, sums, base *pointset.Set, term []float64) error {
	return addScaled(ctx, sums, base, 1/float64(f.t), term)
}

func addScaled(ctx context.Context, sums, base *pointset.Set, scale float64, term []float64) error {
	sum := make([]float64, len(base.Point(0)))
	for j := range base.Len() {
		if err := ctx.Err(); err != nil {
			return err
		}
		for at := 0; at < len(term); at += len(sum) {
			for axis, x := range base.Point(j) {
				sum[axis] = x + scale*term[at+axis]
			}
			sums.Add(sum)
		}
	}
	return nil
}

func (f freeSpace) means(sums *pointset.Set) Set { return f.finish(sums.Coords) }

// finish allows one tolerance for the merge after each term, one for the arithmetic, and one for the snap.
func (f freeSpace) finish(coords []float64) Set {
	f.values.Snap(coords, f.tolerance)
	return Set{Dim: len(f.tolerance), Coords: coords, Displacement: float64(f.t+2) * floats.Norm(f.tolerance, 2)}
}
