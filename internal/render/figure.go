package render

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a picture that is ready to be drawn in pixels or written as SVG.
type Figure struct {
	// size is the longer side in pixels, and width and height are in points.
	size          int
	width, height vg.Length
	paper         color.RGBA
	draw          func(page)
	// pixels, if set, gives the whole picture in pixels, so that draw serves only the SVG.
	pixels func() *image.RGBA
	// shading is set where the pixels have a scale of colours that they do not show.
	shading func() shading
}

func newFigure(width, height vg.Length, style Style, draw func(page)) Figure {
	return Figure{size: style.Size, width: width, height: height, paper: style.Colormap.theme().paper, draw: draw}
}

// Image draws the figure in pixels.
func (f Figure) Image() *image.RGBA {
	if f.pixels != nil {
		return f.pixels()
	}
	bounds := fit(float64(f.width), float64(f.height), f.size)
	pg := newPage(bounds, max(f.width, f.height), f.paper)
	f.draw(pg)
	return pg.pixels
}

// WritePNG draws the figure in pixels, and encodes it.
func (f Figure) WritePNG(w io.Writer) error { return WritePNG(w, f.Image()) }

// ColorBar returns the scale of a grey image's colours, which is blank if the image is drawn as dots. Other figures
// hold their own, or need none.
func (f Figure) ColorBar() (Figure, bool) {
	if f.shading == nil {
		return Figure{}, false
	}
	shades := f.shading()
	colors := shades.colormap.chartTheme()
	if shades.colormap != shades.colormap.forCharts() {
		// The page behind the bar may be light or dark.
		colors.paper = color.RGBA{}
		colors.text = rgb(0x747d8c)
	}
	return Figure{size: f.size, width: BarWidth, height: BarHeight, paper: colors.paper, draw: func(pg page) {
		if shades.full > 0 {
			shades.drawBar(pg, draw.Crop(pg.Canvas, 1, -1, 0, 0).Rectangle, perPixel, colors)
		}
	}}, true
}

// svgRepairs mends what vgsvg writes. Few readers have Liberation Sans, but Arial and Helvetica share its widths.
var svgRepairs = strings.NewReplacer(
	`style="font-family:Liberation Sans`, `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif`,
	`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`,
)

// WriteSVG writes the figure as SVG, whose longer side is its size in CSS pixels.
func (f Figure) WriteSVG(w io.Writer) error {
	const pointsPerPixel = 0.75
	const leastPixelsPerPoint = 3 // Pictures within the figure are fine enough for print.
	pixelsPerPoint := float64(f.size) / float64(max(f.width, f.height))
	scale := pixelsPerPoint * pointsPerPixel
	svg := vgsvg.New(f.width*vg.Length(scale), f.height*vg.Length(scale))
	svg.Scale(scale, scale)
	pg := page{
		Canvas: draw.NewCanvas(svg, f.width, f.height),
		paper:  f.paper,
		scale:  max(pixelsPerPoint, leastPixelsPerPoint),
	}
	pg.SetColor(f.paper)
	pg.Fill(pg.Path())
	f.draw(pg)

	var document bytes.Buffer
	if _, err := svg.WriteTo(&document); err != nil {
		return err
	}
	_, err := svgRepairs.WriteString(w, document.String())
	return err
}
