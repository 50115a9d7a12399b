// Package nearest finds, for every point w of one cloud, the least of cost(w, x_j) − g_j over the sites x_j
// of another. That is the c-transform of the potentials g, and all pricing in the solver comes down to it.
//
// The points, not the sites, are in a k-d tree. Each node hands its children only the sites that can still
// win somewhere in its box (the filtering of Kanungo et al., IEEE TPAMI 24(7), 2002), and the leaves try what
// is left. The tree does not depend on g, so it is built once, and the filter works however steep g is.
package nearest

import (
	"math"
	"sort"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/workpool"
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
	// parts has the roots of the subtrees that the threads share.
	parts []int32
	// embedded has the points on the unit sphere, once a search has taken them for latitudes and longitudes.
	embedded atomic.Pointer[Cloud]
}

// node covers Order[from:to]. Its first child follows it. A leaf has no second child, and has packed points.
type node struct {
	from, to, second int32
	packedAt         int
}

// NewCloud indexes the points, which are listed one after another. It keeps coords.
func NewCloud(pool *workpool.Pool, dim int, coords []float64) *Cloud {
	c := &Cloud{Dim: dim, Coords: coords, Order: kdOrder(pool, dim, coords)}
	c.index(pool, middle)
	return c
}

// NewCloudInOrder is NewCloud for points that are already listed cell by cell, as a k-d tree would list them. It
// splits each range, somewhere in its middle half, where the list jumps furthest.
func NewCloudInOrder(pool *workpool.Pool, dim int, coords []float64) *Cloud {
	c := &Cloud{Dim: dim, Coords: coords, Order: countUp(len(coords) / dim)}
	jumps := make([]float64, c.Len())
	pool.Ranges(c.Len(), partSize, func(from, to int) {
		for at := max(from, 1); at < to; at++ {
			jumps[at] = ground.W1.Between(c.Point(at-1), c.Point(at))
		}
	})
	c.index(pool, func(from, to int) int {
		quarter := (to - from) / 4
		return from + quarter + floats.MaxIdx(jumps[from+quarter:to-quarter])
	})
	return c
}

// NewSortedCloud is NewCloud on a copy of the points that is rearranged so that Order counts up. It also
// returns where each point came from.
func NewSortedCloud(pool *workpool.Pool, dim int, coords []float64) (*Cloud, []int32) {
	origin := kdOrder(pool, dim, coords)
	c := &Cloud{Dim: dim, Coords: gather(pool, dim, coords, origin), Order: countUp(len(origin))}
	c.index(pool, middle)
	return c, origin
}

// Subset returns the sorted cloud of a sorted cloud's chosen points, given in increasing order. It reuses the
// splits of c, so it sorts nothing.
func (c *Cloud) Subset(pool *workpool.Pool, chosen []int32) *Cloud {
	sub := &Cloud{Dim: c.Dim, Coords: gather(pool, c.Dim, c.Coords, chosen), Order: countUp(len(chosen))}
	sub.index(pool, func(from, to int) int {
		at := int32(0)
		for c.nodes[at].second != 0 {
			second := c.nodes[at].second
			split := c.nodes[second].from
			switch {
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

// index builds the tree over Order. Split says where a range's second child begins.
func (c *Cloud) index(pool *workpool.Pool, split func(from, to int) int) {
	n := c.Len()
	c.nodes = make([]node, 0, 4*n/leafSize+1)
	packedSize := c.addNode(0, n, 0, split)
	c.packed = make([]float64, packedSize)
	c.byAxis = make([]float64, len(c.Coords))
	c.boxes = make([]float64, 2*c.Dim*len(c.nodes))
	c.addParts(0, int32(max(partSize, 2*n/maxParts)))
	pool.Each(len(c.parts), func(part int) {
		top := c.nodes[c.parts[part]]
		for axis := range c.Dim {
			for j := int(top.from); j < int(top.to); j++ {
				c.byAxis[axis*n+j] = c.Coords[j*c.Dim+axis]
			}
		}
		c.packLeaves(c.parts[part])
	})
	for at := int32(len(c.nodes)) - 1; at >= 0; at-- {
		if second := c.nodes[at].second; second != 0 {
			c.joinBoxes(at, at+1, second)
		}
	}
}

// addNode adds the subtree of a range, whose packed points start at packedAt, and returns where they end.
func (c *Cloud) addNode(from, to, packedAt int, split func(from, to int) int) int {
	at := len(c.nodes)
	c.nodes = append(c.nodes, node{from: int32(from), to: int32(to), packedAt: packedAt})
	if to-from <= leafSize {
		return packedAt + (to-from+lanes-1)/lanes*lanes*c.Dim
	}
	mid := split(from, to)
	packedAt = c.addNode(from, mid, packedAt, split)
	c.nodes[at].second = int32(len(c.nodes))
	return c.addNode(mid, to, packedAt, split)
}

// packLeaves gives the leaves under a node their boxes and packed points.
func (c *Cloud) packLeaves(at int32) {
	n := c.nodes[at]
	if n.second != 0 {
		c.packLeaves(at + 1)
		c.packLeaves(n.second)
		return
	}
	low, high := c.box(at)
	points, packed := c.Order[n.from:n.to], c.packed[n.packedAt:]
	enclose(low, high, c.Coords, points)
	for group := 0; group < len(points); group += lanes {
		for lane := range lanes {
			// The leaf's last point fills the lanes that are left.
			j := points[min(group+lane, len(points)-1)]
			for axis, x := range c.Point(int(j)) {
				packed[group*c.Dim+axis*lanes+lane] = x
			}
		}
	}
}

func (c *Cloud) joinBoxes(at, first, second int32) {
	low, high := c.box(at)
	firstLow, firstHigh := c.box(first)
	secondLow, secondHigh := c.box(second)
	for axis := range low {
		low[axis] = min(firstLow[axis], secondLow[axis])
		high[axis] = max(firstHigh[axis], secondHigh[axis])
	}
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

// enclose sets low and high to the corners of the box around some points.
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

// gather returns the coordinates of the listed points.
func gather(pool *workpool.Pool, dim int, coords []float64, points []int32) []float64 {
	gathered := make([]float64, dim*len(points))
	pool.Ranges(len(points), partSize, func(from, to int) {
		for at := from; at < to; at++ {
			copy(gathered[at*dim:][:dim], coords[int(points[at])*dim:])
		}
	})
	return gathered
}
