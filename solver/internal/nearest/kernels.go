package nearest

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

// kernels are the inner loops of a search, for one ground cost. Each takes a siteList's rows, stride and count.
//
// A site's value at a point is its cost less its potential. The champion of a box is the site of least value at its
// centre. It sets the bar: a site whose value is above the champion's all over the box can be dropped.
type kernels struct {
	bar barSetter
	// champion returns the place in the list of a site whose value at the centre is least.
	champion func(rows []float64, stride, count int, centre []float64) int
	// keep copies out the sites whose lead is at most limit, and returns their number. A lead is a lower bound, over
	// the box, on a site's value less the part of the champion's cost that ends describes.
	keep func(rows []float64, stride, count int, ends []float64, limit float64, out []float64, outStride int) int
	// least finds the least value at each packed point.
	least func(rows []float64, stride, count, dim int, packed, least []float64)
	// rank lowers keys to each packed point's smallest, place by place within a group of lanes. A key is the upper
	// half of a value's excess over the least, then the site's index, so keys sort as values do.
	rank func(rows []float64, stride, count, dim int, packed, least []float64, keys []uint64)
	// tabulate writes each site's values at one group of packed points, and the next site's outStride on.
	tabulate func(rows []float64, stride, count, dim int, packed, out []float64, outStride int)
}

// barSetter describes a box, and the champion's cost there, in the walker's ends. It returns a bound on the part of
// that cost which ends leaves out, and the size of the terms that are rounded.
type barSetter func(w *walker, low, high []float64, list siteList, champion int) (rest, size float64)

// axisCost is a ground cost's term for one axis.
type axisCost struct{ absolute bool }

func (c axisCost) along(difference float64) float64 {
	if c.absolute {
		return math.Abs(difference)
	}
	return difference * difference
}

// kernelSet has the kernels of each cost that a tree can filter.
type kernelSet struct {
	of [ground.Entries]kernels
	// nextBlock returns the first block of a table's row, from the given one on, that has a value below the limit. If
	// there is none, it returns their number.
	nextBlock func(row, potentials, least, tops []float64, from int, limit float64) int
}

var chosen = fastestKernels()

// plainKernels run on every CPU, and are the reference for the others.
func plainKernels() (set kernelSet) {
	squares, absolutes := axisCost{}, axisCost{absolute: true}
	set.of[ground.Squares] = valuer(squares.value).kernels(squares.bar, squares.lead)
	set.of[ground.Absolutes] = valuer(absolutes.value).kernels(absolutes.bar, absolutes.lead)
	set.of[ground.Roots] = valuer(rootValue).kernels(rootBar, rootLead)
	set.of[ground.Arcs] = arcKernels()
	set.nextBlock = nextBlock
	return set
}

// valuer returns a site's value at a point, whose coordinates are step apart.
type valuer func(rows []float64, stride, site, dim int, point []float64, step int) float64

// leader returns a site's lead.
type leader func(rows []float64, stride, site int, ends []float64) float64

func (value valuer) kernels(bar barSetter, lead leader) kernels {
	return kernels{bar, value.champion, lead.keep, value.least, value.rank, value.tabulate}
}

func (c axisCost) value(rows []float64, stride, site, dim int, point []float64, step int) float64 {
	value := -rows[dim*stride+site]
	for axis := range dim {
		value += c.along(point[axis*step] - rows[axis*stride+site])
	}
	return value
}

// bar gives each axis the box's two ends, and the champion's cost along that axis at each.
func (c axisCost) bar(w *walker, low, high []float64, list siteList, champion int) (rest, size float64) {
	for axis := range low {
		x := list.rows[axis*list.stride+champion]
		atLow, atHigh := c.along(low[axis]-x), c.along(high[axis]-x)
		ends := w.ends[4*axis:][:4]
		ends[0], ends[1], ends[2], ends[3] = low[axis], high[axis], atLow, atHigh
		size += atLow + atHigh
	}
	return 0, size
}

// lead uses that along each axis the difference of two sites' costs is monotone, and so is least at an end.
func (c axisCost) lead(rows []float64, stride, site int, ends []float64) float64 {
	lead := -rows[len(ends)/4*stride+site]
	for axis := range len(ends) / 4 {
		x, end := rows[axis*stride+site], ends[4*axis:][:4]
		lead += min(c.along(end[0]-x)-end[2], c.along(end[1]-x)-end[3])
	}
	return lead
}

func (value valuer) champion(rows []float64, stride, count int, centre []float64) int {
	champion, least := 0, math.Inf(1)
	for site := range count {
		if v := value(rows, stride, site, len(centre), centre, 1); v < least {
			champion, least = site, v
		}
	}
	return champion
}

func (lead leader) keep(
	rows []float64, stride, count int, ends []float64, limit float64, out []float64, outStride int,
) int {
	dim, kept := len(ends)/4, 0
	for site := range count {
		if lead(rows, stride, site, ends) <= limit {
			for row := range dim + 2 {
				out[row*outStride+kept] = rows[row*stride+site]
			}
			kept++
		}
	}
	return kept
}

func (value valuer) least(rows []float64, stride, count, dim int, packed, least []float64) {
	for at := range least {
		point := packed[at/lanes*lanes*dim+at%lanes:]
		best := math.Inf(1)
		for site := range count {
			if v := value(rows, stride, site, dim, point, lanes); v < best {
				best = v
			}
		}
		least[at] = best
	}
}

func (value valuer) rank(rows []float64, stride, count, dim int, packed, least []float64, keys []uint64) {
	for at := range least {
		point := packed[at/lanes*lanes*dim+at%lanes:]
		best := keys[at/lanes*lanes*len(Picks{})+at%lanes:]
		for site := range count {
			insertKey(best, value(rows, stride, site, dim, point, lanes)-least[at], rows[(dim+1)*stride+site])
		}
	}
}

// insertKey adds a site to one point's keys, which are lanes apart.
func insertKey(best []uint64, excess, index float64) {
	const lowerHalf = 1<<32 - 1
	key := math.Float64bits(math.Abs(excess))&^lowerHalf | math.Float64bits(index)
	for place := range len(Picks{}) {
		best[place*lanes], key = min(best[place*lanes], key), max(best[place*lanes], key)
	}
}

func (value valuer) tabulate(rows []float64, stride, count, dim int, packed, out []float64, outStride int) {
	for site := range count {
		for lane := range lanes {
			out[site*outStride+lane] = value(rows, stride, site, dim, packed[lane:], lanes)
		}
	}
}
