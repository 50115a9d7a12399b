package render

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Figures are laid out in points and then scaled, so that a larger size shows the same figure more sharply.
const (
	figureSide vg.Length = 400
	margin     vg.Length = 10
	labelSize  vg.Length = 12
	tickSize   vg.Length = 11
)

// page is a vector canvas whose pixels can also be painted directly.
type page struct {
	draw.Canvas
	pixels *image.RGBA
	// scale is the number of pixels in a point.
	scale float64
}

// newPage returns a page that fills bounds, and whose longer side measures the given length.
func newPage(bounds image.Rectangle, side vg.Length, paper color.RGBA) page {
	const pointsPerInch = 72
	scale := float64(max(bounds.Dx(), bounds.Dy())) / float64(side)
	raster := vgimg.NewWith(
		vgimg.UseWH(vg.Length(bounds.Dx()), vg.Length(bounds.Dy())),
		vgimg.UseDPI(pointsPerInch),
		vgimg.UseBackgroundColor(paper),
	)
	pixels, _ := raster.Image().(*image.RGBA)
	area := vg.Rectangle{Max: vg.Point{X: vg.Length(float64(bounds.Dx()) / scale), Y: vg.Length(float64(bounds.Dy()) / scale)}}
	return page{Canvas: draw.Canvas{Canvas: magnifier{raster, scale}, Rectangle: area}, pixels: pixels, scale: scale}
}

// magnifier scales all that is drawn on a canvas. The raster canvas's own Scale leaves line widths as they
// are and blurs text, and its resolution is a whole number, which cannot give every size.
type magnifier struct {
	vg.Canvas
	factor float64
}

func (m magnifier) length(l vg.Length) vg.Length { return l * vg.Length(m.factor) }

func (m magnifier) SetLineWidth(width vg.Length) { m.Canvas.SetLineWidth(m.length(width)) }

func (m magnifier) SetLineDash(pattern []vg.Length, offset vg.Length) {
	scaled := make([]vg.Length, len(pattern))
	for i, dash := range pattern {
		scaled[i] = m.length(dash)
	}
	m.Canvas.SetLineDash(scaled, m.length(offset))
}

func (m magnifier) Translate(by vg.Point) { m.Canvas.Translate(by.Scale(m.length(1))) }
func (m magnifier) Stroke(path vg.Path)   { m.Canvas.Stroke(m.path(path)) }
func (m magnifier) Fill(path vg.Path)     { m.Canvas.Fill(m.path(path)) }

func (m magnifier) FillString(face font.Face, at vg.Point, words string) {
	face.Font.Size = m.length(face.Font.Size)
	m.Canvas.FillString(face, at.Scale(m.length(1)), words)
}

// path scales a path of lines and arcs.
func (m magnifier) path(path vg.Path) vg.Path {
	scaled := make(vg.Path, len(path))
	for i, part := range path {
		part.Pos, part.Radius = part.Pos.Scale(m.length(1)), m.length(part.Radius)
		scaled[i] = part
	}
	return scaled
}

// disc paints a smooth-edged disc, far faster than the vector canvas does.
func (p page) disc(centre vg.Point, radius vg.Length, shade color.RGBA, opacity float64) {
	const leastRadius = 0.7
	x, y, r := float64(centre.X)*p.scale, float64(p.Max.Y-centre.Y)*p.scale, float64(radius)*p.scale
	if r < leastRadius {
		opacity *= r * r / (leastRadius * leastRadius)
		r = leastRadius
	}
	box := squareAround(x, y, r+1).Intersect(p.pixels.Rect)
	for row := box.Min.Y; row < box.Max.Y; row++ {
		for column := box.Min.X; column < box.Max.X; column++ {
			dx, dy := float64(column)+0.5-x, float64(row)+0.5-y
			if cover := min(r+0.5-math.Sqrt(dx*dx+dy*dy), 1); cover > 0 {
				p.pixels.SetRGBA(column, row, mix(p.pixels.RGBAAt(column, row), shade, cover*opacity))
			}
		}
	}
}

func lettering(size vg.Length, shade color.Color) text.Style {
	return text.Style{
		Color:   shade,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

func centred(style text.Style) text.Style {
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	return style
}

func withinMargin(c draw.Canvas) draw.Canvas { return draw.Crop(c, margin, -margin, margin, -margin) }

// newPlot returns a plot with quiet axes in the theme's colours.
func newPlot(colors theme, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = lettering(labelSize, nil).Font
		axis.Label.TextStyle.Color = colors.text
		axis.Label.Padding = 4
		axis.Tick.Label.Font = lettering(tickSize, nil).Font
		axis.Tick.Label.Color = colors.text
		axis.LineStyle = draw.LineStyle{Color: colors.muted, Width: 0.6}
		axis.Tick.LineStyle = axis.LineStyle
		axis.Tick.Length = 4
		axis.Tick.Marker = roundTicks{}
		axis.Padding = 0
	}
	return p
}

// painter lets a function draw on a plot's data area.
type painter func(c draw.Canvas, p *plot.Plot)

func (paint painter) Plot(c draw.Canvas, p *plot.Plot) { paint(c, p) }

func (p page) pixelsBetween(a, b vg.Point) image.Rectangle {
	pixel := func(l vg.Length) int { return int(math.Round(float64(l) * p.scale)) }
	return image.Rect(pixel(a.X), pixel(p.Max.Y-a.Y), pixel(b.X), pixel(p.Max.Y-b.Y))
}
