package render

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
)

// fewAtoms is the most that are shown one by one.
const fewAtoms = 30

// bins divide the line, for all the histograms of one figure.
type bins struct {
	lattice
	// bars tells that each bin is shown as a bar of its mass. Otherwise a line joins the densities at their middles.
	bars bool
}

// chooseBins returns bins that show the shape of every input.
func chooseBins(inputs []measure.Measure) bins {
	const (
		leastValues, mostValues = 12, 100_000 // Of a lattice that the bins follow.
		mostValuesPerAtom       = 4           // A lattice that is emptier is a coincidence.
		leastBins, mostBins     = 20, 800
		mostBars                = 48
		barsForFewAtoms         = 81
		atomsPerBin             = 8
	)
	values := emptySpan()
	mostAtoms := 0
	isSampled := true
	for _, m := range inputs {
		values = values.joined(rangeOf(m, 0))
		mostAtoms = max(mostAtoms, m.Len())
		isSampled = isSampled && looksSampled(m)
	}
	// Samples need wide bins against their noise. Atoms with masses of their own trace a curve.
	count := min(max(int(4*math.Cbrt(float64(mostAtoms))), leastBins), mostBins)

	nodes, isLattice := findLattice(inputs, 0, mostValues)
	if isLattice && nodes.count >= leastValues && mostValuesPerAtom*mostAtoms >= nodes.count {
		bars := nodes.count <= mostBars
		if bars || !isSampled {
			count = mostBins
		}
		// Every bin gets the same number of nodes, since bins that differ in that show as a comb.
		nodesPerBin := (nodes.count-1)/count + 1
		return bins{lattice: nodes.merged(nodesPerBin), bars: bars}
	}

	values = values.padded(0)
	if mostAtoms <= fewAtoms {
		step := values.width() / (barsForFewAtoms - 1)
		return bins{lattice: lattice{first: values.low, step: step, count: barsForFewAtoms}, bars: true}
	}
	if !isSampled {
		count = min(max(mostAtoms/atomsPerBin, count), mostBins)
	}
	// An empty bin at each end brings the line down.
	step := values.width() / float64(count-1)
	return bins{lattice: lattice{first: values.low - step, step: step, count: count + 2}}
}

// looksSampled reports whether most of m's mass is in atoms of the least mass, as that of samples is.
func looksSampled(m measure.Measure) bool {
	least := slices.Min(m.Masses)
	share := 0.0
	for _, mass := range m.Masses {
		// A value that was sampled twice has twice the least mass.
		if mass < 1.5*least {
			share += mass
		}
	}
	return share > 0.5
}

func (b bins) unit() string {
	if b.bars {
		return "mass"
	}
	return "density"
}

// heights returns m's mass or density in each bin. Every atom is shared between the two nearest, so that
// atoms on a finer lattice leave no comb, unless they are few enough to be seen one by one.
func (b bins) heights(m measure.Measure) []float64 {
	const rounding = 1e-6
	heights := make([]float64, b.count)
	scale := 1 / b.step
	if b.bars {
		scale = 1
	}
	oneByOne := b.bars && m.Len() <= fewAtoms
	for j, x := range m.Coords {
		position := b.position(x)
		mass := scale * m.Masses[j]
		if oneByOne {
			// Only an atom on the border between two bins is split.
			heights[clampToInt(position-rounding, b.count-1)] += mass / 2
			heights[clampToInt(position+rounding, b.count-1)] += mass / 2
			continue
		}
		below := clampToInt(position-0.5, b.count-2)
		beyond := min(max(position-0.5-float64(below), 0), 1)
		heights[below] += mass * (1 - beyond)
		heights[below+1] += mass * beyond
	}
	return heights
}

// drawCurves draws curves that stand on base, each over those before it.
func (b bins) drawCurves(c draw.Canvas, p *plot.Plot, curves []curve, base float64) {
	x, y := p.Transforms(&c)
	at := func(bin, height float64) vg.Point { return vg.Point{X: x(b.first + b.step*bin), Y: y(base + height)} }
	for _, one := range curves {
		var points []vg.Point
		first, last := occupiedBins(one.heights)
		for bin := first; bin <= last; bin++ {
			height := one.heights[bin]
			if b.bars {
				points = append(points, at(float64(bin)-0.5, height), at(float64(bin)+0.5, height))
			} else {
				points = append(points, at(float64(bin), height))
			}
		}
		leftFoot := vg.Point{X: points[0].X, Y: y(base)}
		rightFoot := vg.Point{X: points[len(points)-1].X, Y: y(base)}
		area := slices.Concat([]vg.Point{leftFoot}, points, []vg.Point{rightFoot})
		if b.bars {
			points = area
		}
		c.FillPolygon(translucent(one.shade, one.fill), area)
		c.StrokeLines(draw.LineStyle{Color: one.shade, Width: one.width}, points)
	}
}

// occupiedBins returns the range of bins that have mass, with an empty one at each end. Beyond it, a measure's line
// would only hide the others.
func occupiedBins(heights []float64) (first, last int) {
	firstWithMass := slices.IndexFunc(heights, func(height float64) bool { return height != 0 })
	first = max(firstWithMass-1, 0)
	last = len(heights) - 1
	for last > first+1 && heights[last] == 0 && heights[last-1] == 0 {
		last--
	}
	return first, last
}
