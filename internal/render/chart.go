package render

import (
	"bytes"
	"image"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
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

// Image draws the chart in pixels.
func (c Chart) Image(style Style) *image.RGBA {
	style = style.withDefaults(defaultFigureSize, Ink)
	bounds := fit(float64(c.width), float64(c.height), style.Size)
	pg := newPage(bounds, max(c.width, c.height), style.Colormap.chartTheme().paper)
	c.draw(withinMargin(pg.Canvas), style.Colormap)
	return pg.pixels
}

// WriteSVG writes the chart as SVG, whose longer side is the style's size in CSS pixels.
func (c Chart) WriteSVG(w io.Writer, style Style) error {
	const defaultSize, pointsPerPixel = 640, 0.75
	style = style.withDefaults(defaultSize, Ink)
	scale := vg.Length(style.Size) * pointsPerPixel / max(c.width, c.height)
	svg := vgsvg.New(c.width*scale, c.height*scale)
	svg.Scale(float64(scale), float64(scale))
	canvas := draw.NewCanvas(svg, c.width, c.height)
	canvas.SetColor(style.Colormap.chartTheme().paper)
	canvas.Fill(canvas.Path())
	c.draw(withinMargin(canvas), style.Colormap)

	var document bytes.Buffer
	if _, err := svg.WriteTo(&document); err != nil {
		return err
	}
	// Few readers have Liberation Sans, but Arial and Helvetica share its widths.
	const family = `style="font-family:Liberation Sans`
	_, err := w.Write(bytes.ReplaceAll(document.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif")))
	return err
}

// series is a line, marks, or both. Series differ in dashes and marks, so that they can be told apart in grey.
type series struct {
	name   string
	points plotter.XYs
	line   draw.LineStyle
	mark   draw.GlyphStyle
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

// drawSeries draws the series that have points, with their legend above the axes, where it hides nothing.
func drawSeries(c draw.Canvas, axes *plot.Plot, colors theme, all []series) {
	const sample, gap, lineHeight = 22, 14, 16
	rules := plotter.NewGrid()
	rules.Vertical.Color = nil
	rules.Horizontal = draw.LineStyle{Color: colors.rule, Width: 0.6}
	axes.Add(rules)

	words := lettering(tickSize, colors.text)
	words.YAlign = draw.YCenter
	pen := vg.Point{X: c.Min.X, Y: c.Max.Y - lineHeight/2}
	for _, s := range all {
		if len(s.points) == 0 {
			continue
		}
		axes.Add(s)
		width := sample + 5 + words.Width(s.name)
		if pen.X > c.Min.X && pen.X+width > c.Max.X {
			pen = vg.Point{X: c.Min.X, Y: pen.Y - lineHeight}
		}
		if s.line.Width > 0 {
			c.StrokeLine2(s.line, pen.X, pen.Y, pen.X+sample, pen.Y)
		}
		c.DrawGlyph(s.mark, vg.Point{X: pen.X + sample/2, Y: pen.Y})
		c.FillText(words, vg.Point{X: pen.X + sample + 5, Y: pen.Y}, s.name)
		pen.X += width + gap
	}
	c.Max.Y = pen.Y - lineHeight
	axes.Draw(c)
}

func boundLine(colors theme) draw.LineStyle {
	return draw.LineStyle{Color: colors.accent, Width: 1.5, Dashes: []vg.Length{6, 3}}
}
