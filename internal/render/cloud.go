package render

import (
	"image"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// mostDots is the number of atoms that are drawn of one measure, or of all the inputs behind a barycenter.
const mostDots = 60_000

// space is how points of some dimension are put on a page.
type space interface {
	// holding returns a space that also shows m.
	holding(m measure.Measure) space
	// lay draws the axes, and returns the panel within them.
	lay(c draw.Canvas, style Style) panel
}

// cloud shows measures of two or more dimensions as dots.
type cloud struct {
	inputs  []measure.Measure
	setting Setting
	space   space
	// bins is set where the inputs are histograms in the plane, which are drawn as images.
	bins *mosaic
}

func newCloud(inputs []measure.Measure, setting Setting) cloud {
	c := cloud{inputs: inputs, setting: setting}
	dim := inputs[0].Dim
	switch {
	case setting.Canvas != Canvas{}:
		pixels := coordinatePlane(dim, setting)
		pixels.growsDown = true
		c.space = pixels
	case dim == 2 && setting.Globe:
		c.space = newGlobe(inputs)
	case dim == 2:
		c.space = coordinatePlane(2, setting)
		c.bins = findMosaic(inputs)
	case dim == 3:
		c.space = newBox(setting)
	default:
		c.space = principalPlane(inputs, setting)
	}
	for _, m := range inputs {
		c.space = c.space.holding(m)
	}
	return c
}

func (c cloud) inputLayer(i, limit int, colors theme) layer {
	return newLayer(c.setting.name(i), subsampled(c.inputs[i], limit), colors.hue(i, len(c.inputs)))
}

// inputLayers returns a layer for each input that has a weight, or one for all where colours are too few.
func (c cloud) inputLayers(weights []float64, colors theme) []layer {
	if len(weights) > len(hues) {
		name := c.setting.inputNames(len(weights))[0]
		return []layer{newLayer(name, sampleMixture(c.inputs, weights, mostDots), colors.hue(0, 1))}
	}
	var layers []layer
	for i, weight := range weights {
		if weight > 0 {
			layers = append(layers, c.inputLayer(i, mostDots/len(weights), colors))
		}
	}
	return layers
}

func (c cloud) input(i int, style Style) Figure {
	if c.bins != nil {
		return c.binned(c.bins.input(i, style.Tone), style)
	}
	return c.figure([]layer{c.inputLayer(i, mostDots, style.Colormap.theme())}, style, nil)
}

func (c cloud) average(weights []float64, style Style) Figure {
	if c.bins != nil {
		return c.binned(c.bins.mixture(c.inputs, weights, style.Tone), style)
	}
	mixed := newLayer("mixture", sampleMixture(c.inputs, weights, mostDots), style.Colormap.theme().mark)
	return c.figure([]layer{mixed}, style, nil)
}

func (c cloud) barycenter(m measure.Measure, style Style) Figure {
	colors := style.Colormap.theme()
	layers := c.inputLayers(equalWeights(len(c.inputs)), colors)
	for i := range layers {
		layers[i].size, layers[i].strength = 0.85, 0.6
	}
	return c.above(layers, newLayer("barycenter", m, colors.strong), style)
}

func (c cloud) frame(m measure.Measure, style Style) Figure {
	return c.above(nil, newLayer("barycenter", m, style.Colormap.theme().mark), style)
}

// above draws a barycenter, whose atoms may lie anywhere, on top of other layers.
func (c cloud) above(layers []layer, top layer, style Style) Figure {
	if c.bins != nil && within(top.measure, c.bins.x.cells(), c.bins.y.cells()) {
		return c.binned(c.bins.barycenter(top.measure, style.Tone), style)
	}
	top.measure = subsampled(top.measure, mostDots)
	c.space = c.space.holding(top.measure)
	return c.figure(append(layers, top), style, nil)
}

func (c cloud) transport(from measure.Measure, i int, plan transport.Plan, style Style) Figure {
	colors := style.Colormap.theme()
	target := c.inputLayer(i, mostDots/2, colors)
	target.shade = colors.target
	source := newLayer("barycenter", subsampled(from, mostDots/2), colors.source)
	source.size, source.strength = 0.9, 0.8
	c.space = c.space.holding(from)
	return c.figure([]layer{target, source}, style, func(p panel) {
		tail := func(j int) vg.Point { return p.place(from.Point(j)) }
		head := func(j int) vg.Point { return p.place(c.inputs[i].Point(j)) }
		strokeArrows(p.area, plan, tail, head, colors.text)
	})
}

// figure draws layers within axes and below their legend, and then lets finish, if it is set, draw over them.
func (c cloud) figure(layers []layer, style Style, finish func(panel)) Figure {
	return newFigure(figureSide, figureSide, style, func(pg page) {
		room := withinMargin(pg.Canvas)
		if !style.Bare {
			keys := make([]key, len(layers))
			for i, l := range layers {
				mark := draw.GlyphStyle{Color: l.shade, Radius: 3.5, Shape: draw.CircleGlyph{}}
				keys[i] = key{name: l.name, mark: mark}
			}
			room = belowLegend(room, keys, style.Colormap.theme())
		}
		p := c.space.lay(room, style)
		pg.dots(p, layers)
		if finish != nil {
			finish(p)
		}
	})
}

// binned draws a density as an image within axes, above its colour bar.
func (c cloud) binned(d density, style Style) Figure {
	x, y := c.bins.x.cells(), c.bins.y.cells()
	corners := measure.Measure{Dim: 2, Coords: []float64{x.low, y.low, x.high, y.high}, Masses: []float64{0.5, 0.5}}
	return newFigure(figureSide, figureSide, style, func(pg page) {
		room := withinMargin(pg.Canvas)
		if !style.Bare {
			forBar := draw.Crop(room, figureSide/6, -figureSide/8, 0, 0)
			d.shading(style).drawBar(pg, forBar.Rectangle, "mass per bin", style.Colormap.theme())
			room.Min.Y += BarHeight + margin
		}
		p := c.space.holding(corners).lay(room, style)
		place := vg.Rectangle{Min: p.place(corners.Point(0)), Max: p.place(corners.Point(1))}
		pg.picture(place, func(size image.Point) *image.RGBA {
			return d.paint(size, x, y.reversed(), style)
		})
	})
}
