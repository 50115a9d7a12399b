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

// chooseBins gives every bin as many of a lattice's values, since bins that differ in that show as a comb.
func chooseBins(inputs []measure.Measure) bins {
	const mostValues, leastValues, mostBars, leastBins, mostBins = 100_000, 12, 48, 20, 800
	values, largest, isSampled := emptySpan(), 0, true
	for _, m := range inputs {
		values, largest = values.joined(rangeOf(m, 0)), max(largest, m.Len())
		isSampled = isSampled && looksSampled(m)
	}
	// Samples need wide bins against their noise. Atoms with masses of their own trace a curve.
	count := min(max(int(4*math.Cbrt(float64(largest))), leastBins), mostBins)
	if l, ok := findLattice(inputs, 0, mostValues); ok && l.count >= leastValues && 4*largest >= l.count {
		if !isSampled || l.count <= mostBars {
			count = mostBins
		}
		merged := (l.count-1)/count + 1
		cells := lattice{first: l.first + l.step*float64(merged-1)/2, step: l.step * float64(merged), count: (l.count-1)/merged + 1}
		return bins{lattice: cells, bars: l.count <= mostBars}
	}
	values = values.padded(0)
	switch {
	case largest <= fewAtoms:
		return bins{lattice: lattice{first: values.low, step: values.width() / 80, count: 81}, bars: true}
	case !isSampled:
		count = min(max(largest/8, count), mostBins)
	}
	// An empty bin at each end brings the line down.
	step := values.width() / float64(count-1)
	return bins{lattice: lattice{first: values.low - step, step: step, count: count + 2}}
}

// looksSampled reports whether most of m's mass is in atoms of one weight, as that of samples is.
func looksSampled(m measure.Measure) bool {
	least, share := slices.Min(m.Masses), 0.0
	for _, mass := range m.Masses {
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
	const hair = 1e-6
	heights, scale := make([]float64, b.count), 1/b.step
	if b.bars {
		scale = 1
	}
	for j, x := range m.Coords {
		position, mass := b.position(x), scale*m.Masses[j]
		if b.bars && m.Len() <= fewAtoms {
			heights[clampToInt(position-hair, b.count-1)] += mass / 2
			heights[clampToInt(position+hair, b.count-1)] += mass / 2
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
		// Where a measure has no mass, its line would only hide the others.
		first := max(slices.IndexFunc(one.heights, func(height float64) bool { return height != 0 })-1, 0)
		last := len(one.heights) - 1
		for last > first+1 && one.heights[last] == 0 && one.heights[last-1] == 0 {
			last--
		}
		for bin := first; bin <= last; bin++ {
			if height := one.heights[bin]; b.bars {
				points = append(points, at(float64(bin)-0.5, height), at(float64(bin)+0.5, height))
			} else {
				points = append(points, at(float64(bin), height))
			}
		}
		area := slices.Concat([]vg.Point{{X: points[0].X, Y: y(base)}}, points, []vg.Point{{X: points[len(points)-1].X, Y: y(base)}})
		if b.bars {
			points = area
		}
		c.FillPolygon(translucent(one.shade, one.fill), area)
		c.StrokeLines(draw.LineStyle{Color: one.shade, Width: one.width}, points)
	}
}
