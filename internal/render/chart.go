package render

import (
	"image"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	chartWidth  vg.Length = 400
	chartHeight vg.Length = 300
)

// Chart is a figure that can be drawn in pixels or written as SVG.
type Chart struct {
	width, height vg.Length
	draw          func(c draw.Canvas, colormap Colormap)
}

// Figure returns the chart in a style.
func (c Chart) Figure(style Style) Figure {
	style = style.withDefaults(defaultFigureSize, Ink)
	f := newFigure(c.width, c.height, style, func(pg page) { c.draw(withinMargin(pg.Canvas), style.Colormap) })
	f.paper = style.Colormap.chartTheme().paper
	return f
}

// Image draws the chart in pixels.
func (c Chart) Image(style Style) *image.RGBA { return c.Figure(style).Image() }

// WriteSVG writes the chart as SVG, whose longer side is the style's size in CSS pixels.
func (c Chart) WriteSVG(w io.Writer, style Style) error {
	const defaultSize = 640
	return c.Figure(style.withDefaults(defaultSize, Ink)).WriteSVG(w)
}

// series is a line, marks, or both. Series differ in colour, and in dashes or marks so that they can be told
// apart in grey.
type series struct {
	key
	points plotter.XYs
}

func (s series) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	placed := make([]vg.Point, len(s.points))
	for i, point := range s.points {
		placed[i] = vg.Point{X: x(point.X), Y: y(point.Y)}
	}
	if s.line.Width > 0 {
		c.StrokeLines(s.line, c.ClipLinesXY(placed)...)
	}
	for _, point := range placed {
		c.DrawGlyph(s.mark, point)
	}
}

// drawSeries draws the series that have points, below their legend.
func drawSeries(c draw.Canvas, axes *plot.Plot, colors theme, all []series) {
	rules := plotter.NewGrid()
	rules.Vertical.Color = nil
	rules.Horizontal = draw.LineStyle{Color: colors.rule, Width: 0.6}
	axes.Add(rules)
	var keys []key
	for _, s := range all {
		if len(s.points) > 0 {
			axes.Add(s)
			keys = append(keys, s.key)
		}
	}
	axes.Draw(belowLegend(c, keys, colors))
}

func boundLine(colors theme) draw.LineStyle {
	return draw.LineStyle{Color: colors.text, Width: 1.1, Dashes: []vg.Length{6, 3}}
}
