package render

import (
	"image"

	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

const perPixel = "mass per pixel"

// drawing shows measures that were read from grey images.
type drawing struct {
	canvas Canvas
	pixels *mosaic
}

func newDrawing(inputs []measure.Measure, canvas Canvas) drawing {
	columns, rows := canvas.pixels(canvas.Width), canvas.pixels(canvas.Height)
	return drawing{canvas: canvas, pixels: newMosaic(inputs, columns, rows)}
}

func (d drawing) input(i int, style Style) Figure {
	return d.figure(d.pixels.input(i, style.Tone), style)
}

func (d drawing) average(weights []float64, style Style) Figure {
	return d.figure(d.pixels.mixture(d.pixels.inputs, weights, style.Tone), style)
}

func (d drawing) barycenter(m measure.Measure, style Style) Figure {
	return d.figure(d.pixels.barycenter(m, style.Tone), style)
}

func (d drawing) frame(m measure.Measure, style Style) Figure { return d.barycenter(m, style) }

// figure is the image and no more in pixels. As SVG it stands above its colour bar.
func (d drawing) figure(shown density, style Style) Figure {
	paint := func(size image.Point) *image.RGBA {
		return shown.paint(size, d.pixels.x.cells(), d.pixels.y.cells(), style)
	}
	f := d.canvas.figure(style, paint)
	f.shading = func() shading { return shown.shading(style) }
	if style.Bare {
		return f
	}
	colors := style.Colormap.chartTheme()
	f.width = figureSide + 2*margin
	f.height = f.height + 3*margin + BarHeight
	f.paper = colors.paper
	f.draw = func(pg page) {
		room := withinMargin(pg.Canvas)
		aboveBar := draw.Crop(room, 0, 0, margin+BarHeight, 0)
		place := largestWithin(aboveBar.Rectangle, float64(d.canvas.Width), float64(d.canvas.Height))
		// Every pixel of the image is kept, as a square of whole pixels, which a viewer cannot blur much.
		const leastSide = 1024
		zoom := (leastSide-1)/d.pixels.side() + 1
		pg.DrawImage(place, paint(image.Pt(d.canvas.Width, d.canvas.Height).Mul(zoom)))
		outline(pg.Canvas, place, colors.rule)
		f.shading().drawBar(pg, room.Rectangle, perPixel, colors)
	}
	return f
}

func (d drawing) transport(from measure.Measure, i int, plan transport.Plan, style Style) Figure {
	x, y := d.pixels.x.cells(), d.pixels.y.cells()
	return d.canvas.withArrows(from, d.pixels.inputs[i], plan, style, func(size image.Point) *image.RGBA {
		source := d.pixels.barycenter(from, style.Tone).resample(size, x, y)
		target := d.pixels.input(i, style.Tone).resample(size, x, y)
		return tinted(source, target, style)
	})
}

// tinted paints the two ends of a transport, pale enough for arrows to be read over them.
func tinted(source, target field, style Style) *image.RGBA {
	const sourceTint, targetTint = 0.45, 0.42
	colors := style.Colormap.theme()
	ground := image.NewRGBA(image.Rectangle{Max: source.size()})
	sourceShading, targetShading := newShading(style, source), newShading(style, target)
	for i := range source.cells {
		tint := mix(colors.paper, colors.target, targetTint*targetShading.intensity(target.cells[i]))
		tint = mix(tint, colors.source, sourceTint*sourceShading.intensity(source.cells[i]))
		setPixel(ground, i, tint)
	}
	return ground
}
