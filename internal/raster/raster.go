// Package raster lays a measure on the pixels or voxels of an array. A density's download and its picture both come
// from here.
//
// Each atom is a tent, which falls linearly from the atom to 0 at a distance of one pixel. That shares it between the
// nearest pixels, and keeps the mean. An atom that stands for a larger cell has a tent of that reach, so that the array
// interpolates linearly between the cells.
package raster

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// Grid is an array's place in space. An image is a volume that is one voxel thick along its middle axis.
type Grid struct {
	Shape [3]int
	// ToIndex takes a point, followed by 1, to its three indices.
	ToIndex [3][4]float64
}

// Indexing takes a coordinate x to the index Slope·x + Intercept.
type Indexing struct{ Slope, Intercept float64 }

// Image returns the grid of an image whose columns follow the first coordinate, and whose rows the second.
func Image(width, height int, columns, rows Indexing) Grid {
	return Grid{
		Shape:   [3]int{height, 1, width},
		ToIndex: [3][4]float64{{0, rows.Slope, 0, rows.Intercept}, {}, {columns.Slope, 0, 0, columns.Intercept}},
	}
}

// Reach returns the least and the greatest index, along an axis, that get mass from m if the array has no ends.
func (g Grid) Reach(m measure.Measure, axis int) (low, high float64) {
	// An affine that was saved as float32 misses a voxel's centre by this much.
	const rounding = 1e-6
	a := g.axisOf(m, axis)
	low, high = math.Inf(1), math.Inf(-1)
	for j := range m.Masses {
		index := a.index(m.Point(j))
		low, high = min(low, index), max(high, index)
	}
	overhang := a.width - 1
	return math.Floor(low - overhang + rounding), math.Ceil(high + overhang - rounding)
}

// EachRow passes on the rows of m's array, with the axes in the given order from the slowest. It holds one plane at
// a time.
func (g Grid) EachRow(m measure.Measure, order [3]int, visit func(row []float64) error) error {
	depth := g.axisOf(m, order[0])
	down := g.axisOf(m, order[1])
	across := g.axisOf(m, order[2])
	// The atoms that start in one plane are a linked list. A link is an atom's index plus 1, and 0 ends the list.
	heads := make([]int32, depth.count)
	next := make([]int32, m.Len())
	for j := range slices.Backward(m.Masses) {
		first, _ := depth.footprint(m.Point(j))
		next[j] = heads[first]
		heads[first] = int32(j + 1)
	}
	masses := make([]float64, down.count*across.count)
	// active lists the atoms that reach the plane in hand.
	var active []int32
	for plane, head := range heads {
		for j := head - 1; j >= 0; j = next[j] - 1 {
			active = append(active, j)
		}
		reachingFurther := active[:0]
		for _, j := range active {
			point := m.Point(int(j))
			first, shares := depth.footprint(point)
			addToPlane(masses, down, across, point, m.Masses[j]*shares[plane-first])
			if plane+1 < first+len(shares) {
				reachingFurther = append(reachingFurther, j)
			}
		}
		active = reachingFurther
		for row := range slices.Chunk(masses, across.count) {
			if err := visit(row); err != nil {
				return err
			}
		}
		clear(masses)
	}
	return nil
}

func addToPlane(masses []float64, down, across *axis, point []float64, mass float64) {
	top, rowShares := down.footprint(point)
	left, columnShares := across.footprint(point)
	for r, rowShare := range rowShares {
		row := masses[(top+r)*across.count+left:]
		for c, columnShare := range columnShares {
			row[c] += mass * rowShare * columnShare
		}
	}
}
