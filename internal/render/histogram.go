package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

const (
	// mostOutlines is the number of inputs that are outlined behind a barycenter.
	mostOutlines = 12
	mostBins     = 80
)

// histogram shows measures on the line.
type histogram struct {
	inputs []measure.Measure
	bins   lattice
	// tallest is the greatest mass in a bin of any input.
	tallest float64
}

func newHistogram(inputs []measure.Measure) histogram {
	h := histogram{inputs: inputs, bins: chooseBins(inputs)}
	for _, m := range inputs {
		h.tallest = max(h.tallest, slices.Max(h.bins.tally(m)))
	}
	return h
}

// chooseBins gives every bin as many of a lattice's values, since bins that differ in that show as a comb.
func chooseBins(inputs []measure.Measure) lattice {
	const mostValues, leastValues, leastBins, fewAtoms = 100_000, 12, 24, 30
	values, largest := emptySpan(), 0
	for _, m := range inputs {
		values = values.with(slices.Min(m.Coords)).with(slices.Max(m.Coords))
		largest = max(largest, m.Len())
	}
	if l, ok := findLattice(inputs, 0, mostValues); ok && l.count >= leastValues && 4*largest >= l.count {
		merged := (l.count-1)/mostBins + 1
		return lattice{first: l.first + l.step*float64(merged-1)/2, step: l.step * float64(merged), count: (l.count-1)/merged + 1}
	}
	count := mostBins + 1
	if largest > fewAtoms {
		count = min(max(int(2*math.Sqrt(float64(largest))), leastBins), mostBins)
	}
	values = values.padded(0)
	return lattice{first: values.low, step: values.width() / float64(count-1), count: count}
}

// tally returns the mass in each bin. An atom on the border of two bins gives half to each.
func (l lattice) tally(m measure.Measure) []float64 {
	const hair = 1e-6
	masses := make([]float64, l.count)
	for j, x := range m.Coords {
		position := (x-l.first)/l.step + 0.5
		masses[clampToInt(position-hair, l.count-1)] += m.Masses[j] / 2
		masses[clampToInt(position+hair, l.count-1)] += m.Masses[j] / 2
	}
	return masses
}

// share returns the mass in each bin, with every atom shared between the two nearest. Atoms on a finer
// lattice than the bins' then leave no comb.
func (l lattice) share(m measure.Measure) []float64 {
	const fewAtoms = 30
	if m.Len() <= fewAtoms {
		return l.tally(m)
	}
	masses := make([]float64, l.count)
	for j, x := range m.Coords {
		position := min(max((x-l.first)/l.step, 0), float64(l.count-1))
		below := min(int(position), l.count-2)
		masses[below] += m.Masses[j] * (float64(below+1) - position)
		masses[below+1] += m.Masses[j] * (position - float64(below))
	}
	return masses
}

// holding returns the histogram with bins that reach all of m, whose atoms a fixed support can put anywhere.
func (h histogram) holding(m measure.Measure) histogram {
	if cells := h.bins.cells(); cells.with(slices.Min(m.Coords)).with(slices.Max(m.Coords)) != cells {
		wider := newHistogram(append(slices.Clip(h.inputs), m))
		wider.inputs = h.inputs
		return wider
	}
	return h
}

func (h histogram) input(m measure.Measure, style Style) *image.RGBA {
	return h.draw(h.bins.tally(m), nil, style)
}

func (h histogram) barycenter(m measure.Measure, style Style) *image.RGBA {
	h = h.holding(m)
	return h.draw(h.bins.share(m), h.inputs[:min(len(h.inputs), mostOutlines)], style)
}

func (h histogram) frame(m measure.Measure, style Style) *image.RGBA {
	h = h.holding(m)
	return h.draw(h.bins.share(m), nil, style)
}

func (h histogram) draw(masses []float64, behind []measure.Measure, style Style) *image.RGBA {
	colors := style.Colormap.theme()
	axes := newPlot(colors, "x", "mass")
	axes.Y.Min, axes.Y.Max = 0, 1.05*max(h.tallest, slices.Max(masses))
	return h.drawOn(axes, style, func(c draw.Canvas, p *plot.Plot) {
		for _, m := range behind {
			outline := h.outline(c, p, h.bins.tally(m), 0)
			c.FillPolygon(color.NRGBA{R: colors.muted.R, G: colors.muted.G, B: colors.muted.B, A: 0x20}, outline)
			c.StrokeLines(draw.LineStyle{Color: mix(colors.paper, colors.text, 0.35), Width: 0.6}, outline)
		}
		c.FillPolygon(color.NRGBA{R: colors.mark.R, G: colors.mark.G, B: colors.mark.B, A: 0xe6}, h.outline(c, p, masses, 0))
	})
}

func (h histogram) drawOn(axes *plot.Plot, style Style, fill painter) *image.RGBA {
	pg := newPage(fit(4, 3, style.Size), figureSide, style.Colormap.theme().paper)
	h.bins.cells().padded(0.03).setAxis(&axes.X)
	if style.Bare {
		axes.X.Label.Text, axes.Y.Label.Text = "", ""
		axes.HideY()
		axes.X.Tick.Marker = plot.ConstantTicks{}
	}
	axes.Add(fill)
	axes.Draw(withinMargin(pg.Canvas))
	return pg.pixels
}

// outline traces bars of the given heights that stand on base.
func (h histogram) outline(c draw.Canvas, p *plot.Plot, heights []float64, base float64) []vg.Point {
	x, y := p.Transforms(&c)
	edge := func(bin int) vg.Length { return x(h.bins.first + h.bins.step*(float64(bin)-0.5)) }
	points := []vg.Point{{X: edge(0), Y: y(base)}}
	for bin, height := range heights {
		points = append(points, vg.Point{X: edge(bin), Y: y(base + height)}, vg.Point{X: edge(bin + 1), Y: y(base + height)})
	}
	return append(points, vg.Point{X: edge(len(heights)), Y: y(base)})
}

// transport stands the barycenter above the input, with the arrows between them.
func (h histogram) transport(from, to measure.Measure, plan transport.Plan, style Style) *image.RGBA {
	h = h.holding(from)
	colors := style.Colormap.theme()
	above, below := h.bins.share(from), h.bins.tally(to)
	tallest := max(slices.Max(above), slices.Max(below))
	for bin := range below {
		below[bin] = -below[bin]
	}
	axes := newPlot(colors, "x", "")
	axes.HideY()
	axes.Y.Min, axes.Y.Max = -1.05*tallest, 2*tallest
	return h.drawOn(axes, style, func(c draw.Canvas, p *plot.Plot) {
		c.FillPolygon(colors.mark, h.outline(c, p, above, tallest))
		c.FillPolygon(mix(colors.paper, colors.accent, 0.7), h.outline(c, p, below, 0))
		x, y := p.Transforms(&c)
		tail := func(j int) vg.Point { return vg.Point{X: x(from.Coords[j]), Y: y(tallest)} }
		head := func(j int) vg.Point { return vg.Point{X: x(to.Coords[j]), Y: y(0)} }
		strokeArrows(c, placeArrows(plan, tail, head), colors.text)
	})
}
