package nearest

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

// kernels are the inner loops of a search, for one ground cost. Each takes a siteList's rows, stride and
// count. A site's value at a point is its cost less its potential.
type kernels struct {
	axisCost
	// champion returns the place in the list of a site whose value at the centre is least.
	champion func(rows []float64, stride, count int, centre []float64) int
	// keep copies out the sites for which the sum over axes of the least lead at either end, less the
	// potential, is at most limit. It returns their number.
	keep func(rows []float64, stride, count int, ends []float64, limit float64, out []float64, outStride int) int
	// least finds the least value at each packed point.
	least func(rows []float64, stride, count, dim int, packed, least []float64)
	// rank lowers keys to each packed point's smallest, place by place within a group of lanes. A key is the upper
	// half of a value's excess over the least, then the site's index, so keys sort as values do.
	rank func(rows []float64, stride, count, dim int, packed, least []float64, keys []uint64)
}

// axisCost is a ground cost's term for one axis.
type axisCost struct{ absolute bool }

func (c axisCost) along(difference float64) float64 {
	if c.absolute {
		return math.Abs(difference)
	}
	return difference * difference
}

func kernelsFor(cost *ground.Cost) *kernels {
	if cost.Kernel == ground.Absolutes {
		return &chosenW1
	}
	return &chosenW2
}

var chosenW2, chosenW1 = fastestKernels()

// plainKernels run on every CPU, and are the reference for the others.
func plainKernels(c axisCost) kernels {
	return kernels{axisCost: c, champion: c.champion, keep: c.keep, least: c.least, rank: c.rank}
}

// value reads the point's coordinates step apart.
func (c axisCost) value(rows []float64, stride, site, dim int, point []float64, step int) float64 {
	value := -rows[dim*stride+site]
	for axis := range dim {
		value += c.along(point[axis*step] - rows[axis*stride+site])
	}
	return value
}

func (c axisCost) champion(rows []float64, stride, count int, centre []float64) int {
	champion, least := 0, math.Inf(1)
	for site := range count {
		if value := c.value(rows, stride, site, len(centre), centre, 1); value < least {
			champion, least = site, value
		}
	}
	return champion
}

func (c axisCost) keep(rows []float64, stride, count int, ends []float64, limit float64, out []float64, outStride int) int {
	dim, kept := len(ends)/4, 0
	for site := range count {
		lead := -rows[dim*stride+site]
		for axis := range dim {
			x, end := rows[axis*stride+site], ends[4*axis:][:4]
			lead += min(c.along(end[0]-x)-end[2], c.along(end[1]-x)-end[3])
		}
		if lead <= limit {
			for row := range dim + 2 {
				out[row*outStride+kept] = rows[row*stride+site]
			}
			kept++
		}
	}
	return kept
}

func (c axisCost) least(rows []float64, stride, count, dim int, packed, least []float64) {
	for at := range least {
		point := packed[at/lanes*lanes*dim+at%lanes:]
		best := math.Inf(1)
		for site := range count {
			if value := c.value(rows, stride, site, dim, point, lanes); value < best {
				best = value
			}
		}
		least[at] = best
	}
}

func (c axisCost) rank(rows []float64, stride, count, dim int, packed, least []float64, keys []uint64) {
	const lowerHalf = 1<<32 - 1
	for at := range least {
		point := packed[at/lanes*lanes*dim+at%lanes:]
		best := keys[at/lanes*lanes*len(Picks{})+at%lanes:]
		for site := range count {
			excess := math.Abs(c.value(rows, stride, site, dim, point, lanes) - least[at])
			key := math.Float64bits(excess)&^lowerHalf | math.Float64bits(rows[(dim+1)*stride+site])
			for place := range len(Picks{}) {
				best[place*lanes], key = min(best[place*lanes], key), max(best[place*lanes], key)
			}
		}
	}
}
