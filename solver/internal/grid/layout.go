package grid

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/internal/workpool"
	"github.com/barycenter/barycenter/solver/measure"
)

// layout puts the inputs on lattices. Each is moved so that its mean is the origin, which changes every tuple's cost
// by a known amount on average, and lengths are in units of the longest step.
type layout struct {
	dim    int
	inputs []input
	// atoms counts those of all inputs, and largest those of the one that has most.
	atoms, largest int
	// step is the side of the finest cells along each axis, in the inputs' own lengths, and unit the longest of those.
	step point
	unit float64
	// images says that every atom is a node, so that the barycenter can be an image too.
	images bool
	// fenced says that some atoms lie outside their lattice, and count as being on its border.
	fenced bool
	// offNodes bounds how far, in steps along each axis, an image's atom is from its node.
	offNodes float64
}

// input is a measure, with the finest lattice that it is put on.
type input struct {
	measure.Measure
	survey
	lattice lattice
}

const (
	// An image's lattice has at most imageCellsPerAtom cells for each atom. It may pass mostImageCells only if it has
	// at most denseCellsPerAtom.
	mostImageCells, imageCellsPerAtom, denseCellsPerAtom = 1 << 23, 1000, 16
	// fewestPixels along the longest side make an image. Fewer are points that happen to be evenly spaced.
	fewestPixels = 8
	// mostAspect is the longest side of a pixel over its shortest.
	mostAspect = 1000
)

// surveyed returns a layout that only knows whether the measures are images, and if so their steps.
func surveyed(pool *workpool.Pool, measures, samples []measure.Measure) *layout {
	l := &layout{dim: measures[0].Dim, inputs: make([]input, len(measures))}
	pool.Each(len(samples), func(i int) { l.inputs[i] = input{Measure: samples[i], survey: surveyOf(samples[i])} })
	for _, m := range measures {
		l.atoms += m.Len()
		l.largest = max(l.largest, m.Len())
	}
	l.images = l.findPixels(pool)
	return l
}

// newLayout lays out the measures as the samples of them suggest, which may be the measures themselves.
func newLayout(pool *workpool.Pool, measures, samples []measure.Measure) *layout {
	l := surveyed(pool, measures, samples)
	if !l.images {
		l.chooseCells(pool)
	}
	if l.step == (point{}) {
		l.step[0] = 1 // Single points still need an axis to sweep.
	}
	l.unit = max(l.step[0], l.step[1], l.step[2])
	for i := range l.inputs {
		in := &l.inputs[i]
		for a, step := range l.step {
			in.lattice[a] = axis{n: 1, first: (in.low[a] - in.mean[a]) / l.unit, step: step / l.unit}
			switch {
			case step == 0:
				in.lattice[a].first = 0
			case l.images:
				in.lattice[a].n += int((in.high[a]-in.low[a])/step + 0.5)
			default:
				in.lattice[a].n += int(math.Ceil((in.high[a] - in.low[a]) / step))
			}
		}
	}
	return l
}

// extent returns the longest side of an input's box along each axis.
func (l *layout) extent() (extent point) {
	for _, in := range l.inputs {
		for a := range extent {
			extent[a] = max(extent[a], in.high[a]-in.low[a])
		}
	}
	return extent
}

// findPixels sets the steps, if the inputs are images on lattices of one spacing.
func (l *layout) findPixels(pool *workpool.Pool) bool {
	extent, atoms := l.extent(), float64(l.largest)
	var step point
	cells, longest, shortest := 1.0, 0.0, math.Inf(1)
	for a := range l.dim {
		if extent[a] == 0 {
			continue
		}
		gap := extent[a]
		for _, in := range l.inputs {
			gap = min(gap, in.gap[a])
		}
		steps := math.Round(extent[a] / gap)
		step[a] = extent[a] / steps
		cells *= steps + 1
		longest = max(longest, steps+1)
		shortest = min(shortest, step[a])
	}
	tooOblong := max(step[0], step[1], step[2]) > mostAspect*shortest
	tooSparse := cells > min(imageCellsPerAtom*atoms, max(mostImageCells, denseCellsPerAtom*atoms))
	if longest < fewestPixels || tooOblong || tooSparse {
		return false
	}
	// This admits coordinates that were saved as float32, or with six digits.
	const tolerance = 2e-3
	off := make([]float64, len(l.inputs))
	pool.Each(len(off), func(i int) { off[i] = l.inputs[i].offLattice(l.inputs[i].Measure, step, tolerance) })
	worst := slices.Max(off)
	if worst > tolerance {
		return false
	}
	l.step, l.offNodes = step, worst
	return true
}

// chooseCells sets the steps for clouds: square cells, of which the number follows that of the atoms.
func (l *layout) chooseCells(pool *workpool.Pool) {
	narrowed := make([]bool, len(l.inputs))
	pool.Each(len(narrowed), func(i int) { narrowed[i] = l.inputs[i].fence(l.inputs[i].Measure) })
	l.fenced = slices.Contains(narrowed, true)
	extent, atoms := l.extent(), float64(l.largest)
	// Clouds in space are mostly thin, and leave most cells empty.
	cellsPerAtom := [...]float64{2: 1.5, 3: 20}
	const fewestCells, mostCells, mostCellsOfAll = 1 << 10, 1 << 21, 1 << 24
	// So many cells take a moment, and are worth it up to this many for each atom.
	const cheapCells, usefulCellsPerAtom = 1 << 19, 16
	k := float64(len(l.inputs))
	cheap := min(atoms*usefulCellsPerAtom, cheapCells/k)
	needed := min(atoms*cellsPerAtom[l.dim], mostCells, mostCellsOfAll/k)
	budget := max(fewestCells, cheap, needed)
	step := max(extent[0], extent[1], extent[2])
	cells := func(step float64) float64 { return (1 + extent[0]/step) * (1 + extent[1]/step) * (1 + extent[2]/step) }
	// A line of cells is searched whole, and rounding grows with its length.
	const shrink, mostSteps = 0.98, 1 << 12
	shortest := step / mostSteps
	for step > shortest && cells(step*shrink) <= budget {
		step *= shrink
	}
	for a := range l.dim {
		if extent[a] > 0 {
			l.step[a] = step
		}
	}
}

// place returns where an input's atom lies, in the layout's terms.
func (l *layout) place(in *input, j int) (p point) {
	for a, x := range in.Coords[j*l.dim:][:l.dim] {
		p[a] = (x - in.mean[a]) / l.unit
	}
	return p
}

// cellOf returns the cell of an image's atom.
func (l *layout) cellOf(in *input, j int) (cell int) {
	for a := l.dim - 1; a >= 0; a-- {
		if n := in.lattice[a].n; n > 1 {
			cell = cell*n + int((in.Coords[j*l.dim+a]-in.low[a])/l.step[a]+0.5)
		}
	}
	return cell
}

// corners are the nodes around a point, with the multilinear weights that make the point their mean.
type corners struct {
	cell   [8]int
	weight [8]float64
	count  int
	// variance is the mean squared distance from the point to them.
	variance float64
}

// around sets c to the corners of a point. Each axis doubles them.
func (c *corners) around(l *lattice, p point) {
	c.cell[0], c.weight[0] = 0, 1
	c.count = 1
	c.variance = 0
	stride := 1
	for a := range l {
		if l[a].n == 1 {
			continue
		}
		before, share := l[a].locate(p[a])
		for at := range c.count {
			c.cell[at] += before * stride
			c.cell[at+c.count] = c.cell[at] + stride
			c.weight[at+c.count] = c.weight[at] * share
			c.weight[at] *= 1 - share
		}
		c.count *= 2
		c.variance += share * (1 - share) * l[a].step * l[a].step
		stride *= l[a].n
	}
}

// deposit returns an input's masses on its lattice.
func (l *layout) deposit(in *input) field {
	f := field{lattice: in.lattice, masses: make([]float64, in.lattice.cells())}
	var c corners
	for j, mass := range in.Masses {
		if l.images {
			f.masses[l.cellOf(in, j)] += mass
			continue
		}
		c.around(&f.lattice, l.place(in, j))
		for at, cell := range c.cell[:c.count] {
			f.masses[cell] += mass * c.weight[at]
		}
		f.variance += mass * c.variance
	}
	return f
}

// centre returns the weighted mean of the inputs' means, where the barycenter's lattices have their origin.
func (l *layout) centre(weights []float64) point {
	first := l.inputs[0].mean
	var offset point
	for i, in := range l.inputs {
		for a := range offset {
			offset[a] += weights[i] * (in.mean[a] - first[a])
		}
	}
	return point{first[0] + offset[0], first[1] + offset[1], first[2] + offset[2]}
}
