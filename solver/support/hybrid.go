package support

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/barycenter/barycenter/solver/measure"
)

// Hybrid is the centres, and for each centre the midpoints of its nearest atoms in any two measures (section
// 5.3). It takes the given number of neighbours from each measure. The centres are the atoms of the solution
// for t = 1.
func Hybrid(measures []measure.Measure, centres measure.Measure, neighbors int) Recipe {
	return Recipe{HybridBound(measures, centres.Len(), neighbors), func(ctx context.Context) (Set, error) {
		trees := make([]*kdtree.Tree, len(measures))
		for i, m := range measures {
			trees[i] = newTree(m)
		}
		space := newFreeSpace(measures, 2)
		points := space.empty()
		midpoint := make([]float64, centres.Dim)
		points.AddAll(centres.Coords)
		for _, centre := range centres.Points() {
			if err := ctx.Err(); err != nil {
				return Set{}, err
			}
			var earlier []kdtree.Point
			for _, tree := range trees {
				near := nearestAtoms(tree, centre, neighbors)
				for _, a := range near {
					for _, b := range earlier {
						for axis := range midpoint {
							midpoint[axis] = (a[axis] + b[axis]) / 2
						}
						points.Add(midpoint)
					}
				}
				earlier = append(earlier, near...)
			}
		}
		return space.means(points), nil
	}}
}

// HybridBound bounds the size of Hybrid before the centres are known, from their number.
func HybridBound(measures []measure.Measure, centres, neighbors int) float64 {
	if len(measures) == 1 {
		return float64(centres)
	}
	sizes := make([]int, len(measures))
	for i, m := range measures {
		sizes[i] = min(neighbors, m.Len())
	}
	return float64(centres) + min(float64(centres)*productSum(sizes, 2), Subsets(measures, 2).Bound())
}

// fixedPivots is a list of points that a k-d tree splits at exact medians. Gonum's own lists take random ones,
// which would break ties among neighbours differently from run to run.
type fixedPivots struct{ kdtree.Points }

func (p fixedPivots) Pivot(axis kdtree.Dim) int {
	slices.SortFunc(p.Points, func(a, b kdtree.Point) int {
		return slices.Compare(a[axis:axis+1], b[axis:axis+1])
	})
	return len(p.Points) / 2
}

func (p fixedPivots) Slice(from, to int) kdtree.Interface { return fixedPivots{p.Points[from:to]} }

func newTree(m measure.Measure) *kdtree.Tree {
	points := make(kdtree.Points, m.Len())
	for j := range points {
		points[j] = m.Point(j)
	}
	return kdtree.New(fixedPivots{points}, false)
}

func nearestAtoms(tree *kdtree.Tree, centre kdtree.Point, count int) []kdtree.Point {
	keeper := kdtree.NewNKeeper(min(count, tree.Len()))
	tree.NearestSet(keeper, centre)
	var near []kdtree.Point
	for _, found := range keeper.Heap {
		if point, ok := found.Comparable.(kdtree.Point); ok {
			near = append(near, point)
		}
	}
	return near
}
