// Package nearest finds, for every point w of one cloud, the least of cost(w, x_j) − g_j over the sites x_j
// of another. That is the c-transform of the potentials g, and all pricing in the solver comes down to it.
//
// The points, not the sites, are in a k-d tree. Each node hands its children only the sites that can still
// win somewhere in its box (the filtering of Kanungo et al., IEEE TPAMI 24(7), 2002), and the leaves try what
// is left. The tree does not depend on g, so it is built once, and the filter works however steep g is.
package nearest

import (
	"math"
	"slices"
	"sort"

	"github.com/barycenter/barycenter/solver/measure"
)

const (
	// lanes is the number of points that a leaf's kernels take at once.
	lanes    = 8
	leafSize = 32
	// A cloud is searched in parts of at least partSize points, and in about maxParts at most.
	partSize = 2048
	maxParts = 64
)

// Cloud is a set of points, laid out to serve as either the points or the sites of a search.
type Cloud struct {
	Dim    int
	Coords []float64
	// Order lists the points so that neighbours in the list are near each other.
	Order []int32

	nodes []node
	// boxes holds each node's lower corner, then its upper corner.
	boxes []float64
	// packed holds each leaf's points in groups of lanes, axis by axis.
	packed []float64
	// byAxis holds every point's first coordinate, then every second, and so on.
	byAxis []float64
	parts  []int32
}

// node covers Order[from:to]. Its first child follows it. A leaf has no second child, and has packed points.
type node struct {
	from, to, second int32
	packedAt         int
}

// NewCloud indexes the points, which are listed one after another. It keeps coords.
func NewCloud(dim int, coords []float64) *Cloud {
	c := &Cloud{Dim: dim, Coords: coords, Order: kdOrder(dim, coords)}
	c.index(middle)
	return c
}

// NewCloudInOrder is NewCloud for points that are already listed cell by cell, as a k-d tree would list them.
func NewCloudInOrder(dim int, coords []float64) *Cloud {
	c := &Cloud{Dim: dim, Coords: coords, Order: countUp(len(coords) / dim)}
	c.index(c.widestGap)
	return c
}

// widestGap splits a range, somewhere in its middle half, where the list jumps furthest.
func (c *Cloud) widestGap(from, to int) int {
	split, widest := (from+to)/2, 0.0
	for at := from + (to-from)/4; at < to-(to-from)/4; at++ {
		if gap := measure.W1.Between(c.Point(at-1), c.Point(at)); gap > widest {
			split, widest = at, gap
		}
	}
	return split
}

// NewSortedCloud is NewCloud on a copy of the points that is rearranged so that Order counts up. It also
// returns where each point came from.
func NewSortedCloud(dim int, coords []float64) (*Cloud, []int32) {
	origin := kdOrder(dim, coords)
	c := &Cloud{Dim: dim, Coords: gather(dim, coords, origin), Order: countUp(len(origin))}
	c.index(middle)
	return c, origin
}

// Subset returns the sorted cloud of a sorted cloud's chosen points, given in increasing order. It reuses the
// splits of c, so it sorts nothing.
func (c *Cloud) Subset(chosen []int32) *Cloud {
	sub := &Cloud{Dim: c.Dim, Coords: gather(c.Dim, c.Coords, chosen), Order: countUp(len(chosen))}
	sub.index(func(from, to int) int {
		at := int32(0)
		for c.nodes[at].second != 0 {
			second := c.nodes[at].second
			switch split := c.nodes[second].from; {
			case chosen[to-1] < split:
				at++
			case chosen[from] >= split:
				at = second
			default:
				return from + sort.Search(to-from, func(i int) bool { return chosen[from+i] >= split })
			}
		}
		return middle(from, to)
	})
	return sub
}

// Len returns the number of points.
func (c *Cloud) Len() int { return len(c.Order) }

// Point returns the coordinates of point j.
func (c *Cloud) Point(j int) []float64 { return c.Coords[j*c.Dim : (j+1)*c.Dim : (j+1)*c.Dim] }

// Box returns the corners of the smallest box that holds the points.
func (c *Cloud) Box() (low, high []float64) { return c.box(0) }

func (c *Cloud) box(at int32) (low, high []float64) {
	corners := c.boxes[2*c.Dim*int(at):]
	return corners[:c.Dim], corners[c.Dim : 2*c.Dim]
}

func (c *Cloud) index(split func(from, to int) int) {
	n := c.Len()
	c.byAxis = make([]float64, len(c.Coords))
	for j := range n {
		for axis, x := range c.Point(j) {
			c.byAxis[axis*n+j] = x
		}
	}
	c.packed = make([]float64, 0, (n+n/4+lanes)*c.Dim)
	c.addNode(0, n, split)
	c.addParts(0, int32(max(partSize, 2*n/maxParts)))
}

func (c *Cloud) addNode(from, to int, split func(from, to int) int) int32 {
	at := int32(len(c.nodes))
	c.nodes = append(c.nodes, node{from: int32(from), to: int32(to), packedAt: len(c.packed)})
	c.boxes = append(c.boxes, make([]float64, 2*c.Dim)...)
	if to-from <= leafSize {
		low, high := c.box(at)
		enclose(low, high, c.Coords, c.Order[from:to])
		for group := from; group < to; group += lanes {
			for axis := range c.Dim {
				for lane := range lanes {
					c.packed = append(c.packed, c.Coords[int(c.Order[min(group+lane, to-1)])*c.Dim+axis])
				}
			}
		}
		return at
	}
	mid := split(from, to)
	firstLow, firstHigh := c.box(c.addNode(from, mid, split))
	second := c.addNode(mid, to, split)
	c.nodes[at].second = second
	secondLow, secondHigh := c.box(second)
	low, high := c.box(at)
	for axis := range low {
		low[axis] = min(firstLow[axis], secondLow[axis])
		high[axis] = max(firstHigh[axis], secondHigh[axis])
	}
	return at
}

func (c *Cloud) addParts(at, size int32) {
	if n := c.nodes[at]; n.to-n.from > size {
		c.addParts(at+1, size)
		c.addParts(n.second, size)
		return
	}
	c.parts = append(c.parts, at)
}

// middle splits a range at a multiple of lanes, so that few lanes stay empty. Shorter ranges split at a
// power of two, so that every aligned run of 2 or 4 in Order is a cell too.
func middle(from, to int) int {
	unit := lanes
	for unit >= to-from {
		unit /= 2
	}
	return from + (to-from+unit)/(2*unit)*unit
}

func enclose(low, high, coords []float64, points []int32) {
	dim := len(low)
	for axis := range low {
		least, most := math.Inf(1), math.Inf(-1)
		for _, j := range points {
			x := coords[int(j)*dim+axis]
			if x < least {
				least = x
			}
			if x > most {
				most = x
			}
		}
		low[axis], high[axis] = least, most
	}
}

func countUp(n int) []int32 {
	order := make([]int32, n)
	for j := range order {
		order[j] = int32(j)
	}
	return order
}

func gather(dim int, coords []float64, points []int32) []float64 {
	gathered := slices.Grow([]float64(nil), dim*len(points))
	for _, j := range points {
		gathered = append(gathered, coords[int(j)*dim:(int(j)+1)*dim]...)
	}
	return gathered
}
