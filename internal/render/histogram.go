package render

import (
	"image/color"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

const (
	// mostCurves is the number of inputs that are drawn behind a barycenter.
	mostCurves = 40
	// headroom keeps the tallest curve clear of the plot's edge.
	headroom = 1.05
)

// histogram shows measures on the line.
type histogram struct {
	inputs  []measure.Measure
	setting Setting
	bins    bins
	// tallest is the greatest height of any input.
	tallest float64
}

func newHistogram(inputs []measure.Measure, setting Setting) histogram {
	return histogram{inputs: inputs, setting: setting}.on(chooseBins(inputs))
}

func (h histogram) on(b bins) histogram {
	h.bins = b
	h.tallest = 0
	for _, m := range h.inputs {
		h.tallest = max(h.tallest, slices.Max(b.heights(m)))
	}
	return h
}

// holding returns the histogram with bins that reach all of m, whose atoms a fixed support can put anywhere.
func (h histogram) holding(m measure.Measure) histogram {
	if within(m, h.bins.cells()) {
		return h
	}
	return h.on(chooseBins(append(slices.Clip(h.inputs), m)))
}

// curve is the outline of a measure's histogram.
type curve struct {
	name    string
	heights []float64
	shade   color.RGBA
	width   vg.Length
	// fill is the opacity of the area below it.
	fill float64
}

func (h histogram) inputCurve(i int, colors theme) curve {
	return curve{
		name:    h.setting.name(i),
		heights: h.bins.heights(h.inputs[i]),
		shade:   colors.hue(i, len(h.inputs)),
		width:   1.1,
		fill:    0.16,
	}
}

// curves returns those of the inputs, or of an even choice of them, and then the barycenter's.
func (h histogram) curves(m measure.Measure, colors theme) []curve {
	var curves []curve
	shown := min(len(h.inputs), mostCurves)
	shareColor := shown > len(hues)
	for n := range shown {
		c := h.inputCurve(n*len(h.inputs)/shown, colors)
		c.fill = min(c.fill, 0.5/float64(shown))
		if shareColor {
			c.name = ""
			c.shade = mix(colors.paper, c.shade, 0.55)
			c.width = 0.5
		}
		curves = append(curves, c)
	}
	if shareColor {
		curves[0].name = h.setting.inputNames(len(h.inputs))[0]
	}
	if shown < len(h.inputs) {
		curves[0].name = strconv.Itoa(shown) + " of " + curves[0].name
	}
	barycenter := curve{name: "barycenter", heights: h.bins.heights(m), shade: colors.strong, width: 1.8, fill: 0.13}
	return append(curves, barycenter)
}

func (h histogram) input(i int, style Style) Figure {
	return h.alone(h.inputCurve(i, style.Colormap.theme()), style)
}

func (h histogram) average(weights []float64, style Style) Figure {
	heights := make([]float64, h.bins.count)
	for i, weight := range weights {
		floats.AddScaled(heights, weight, h.bins.heights(h.inputs[i]))
	}
	return h.alone(curve{name: "mixture", heights: heights, shade: style.Colormap.theme().mark}, style)
}

func (h histogram) barycenter(m measure.Measure, style Style) Figure {
	h = h.holding(m)
	return h.figure(h.curves(m, style.Colormap.theme()), style)
}

func (h histogram) frame(m measure.Measure, style Style) Figure {
	h = h.holding(m)
	return h.alone(curve{name: "barycenter", heights: h.bins.heights(m), shade: style.Colormap.theme().mark}, style)
}

func (h histogram) alone(c curve, style Style) Figure {
	c.width, c.fill = 1.5, 0.45
	if style.Bare {
		c.width, c.fill = 3, 0.8
	}
	return h.figure([]curve{c}, style)
}

func (h histogram) figure(curves []curve, style Style) Figure {
	axes := newPlot(style.Colormap.theme(), h.setting.axis(0, 1), h.bins.unit())
	front := curves[len(curves)-1]
	axes.Y.Min, axes.Y.Max = 0, headroom*max(h.tallest, slices.Max(front.heights))
	return h.within(axes, curves, style, func(c draw.Canvas, p *plot.Plot) { h.bins.drawCurves(c, p, curves, 0) })
}

// within returns a figure of the axes, below the legend of the curves.
func (h histogram) within(axes *plot.Plot, curves []curve, style Style, fill painter) Figure {
	h.bins.cells().padded(0.02).setAxis(&axes.X)
	if style.Bare {
		curves = nil
		axes.X.Label.Text, axes.Y.Label.Text = "", ""
		axes.HideY()
		axes.X.Tick.Marker = plot.ConstantTicks{}
	}
	axes.Add(fill)
	return newFigure(chartWidth, chartHeight, style, func(pg page) {
		axes.Draw(belowLegend(withinMargin(pg.Canvas), keysOf(curves), style.Colormap.theme()))
	})
}

func keysOf(curves []curve) []key {
	var keys []key
	for _, c := range curves {
		if c.name != "" {
			keys = append(keys, key{name: c.name, line: draw.LineStyle{Color: c.shade, Width: max(c.width, 1.5)}})
		}
	}
	return keys
}

// transport stands the barycenter above the input, with the arrows between them.
func (h histogram) transport(from measure.Measure, i int, plan transport.Plan, style Style) Figure {
	h = h.holding(from)
	colors := style.Colormap.theme()
	above := curve{name: "barycenter", heights: h.bins.heights(from), shade: colors.source, width: 1.2, fill: 0.45}
	below := h.inputCurve(i, colors)
	tallest := max(slices.Max(above.heights), slices.Max(below.heights))
	floats.Scale(-1, below.heights)
	below.shade = colors.target
	below.fill = above.fill
	axes := newPlot(colors, h.setting.axis(0, 1), "")
	axes.HideY()
	axes.Y.Min, axes.Y.Max = -headroom*tallest, 2*tallest
	return h.within(axes, []curve{above, below}, style, func(c draw.Canvas, p *plot.Plot) {
		h.bins.drawCurves(c, p, []curve{above}, tallest)
		h.bins.drawCurves(c, p, []curve{below}, 0)
		x, y := p.Transforms(&c)
		tail := func(j int) vg.Point { return vg.Point{X: x(from.Coords[j]), Y: y(tallest)} }
		head := func(j int) vg.Point { return vg.Point{X: x(h.inputs[i].Coords[j]), Y: y(0)} }
		strokeArrows(c, plan, tail, head, colors.text)
	})
}
