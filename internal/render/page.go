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
	legendSize vg.Length = 10
)

// page is a vector canvas on which pixels can also be painted directly.
type page struct {
	draw.Canvas
	paper color.RGBA
	// pixels is nil on a page of SVG.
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
	width := vg.Length(float64(bounds.Dx()) / scale)
	height := vg.Length(float64(bounds.Dy()) / scale)
	canvas := draw.Canvas{
		Canvas:    magnifier{raster, scale},
		Rectangle: vg.Rectangle{Max: vg.Point{X: width, Y: height}},
	}
	return page{Canvas: canvas, paper: paper, pixels: pixels, scale: scale}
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
		part.Pos = part.Pos.Scale(m.length(1))
		part.Radius = m.length(part.Radius)
		scaled[i] = part
	}
	return scaled
}

// picture fills a part of the page with what paint draws at that part's size in pixels.
func (p page) picture(place vg.Rectangle, paint painting) {
	pixel := func(l vg.Length) int { return int(math.Round(float64(l) * p.scale)) }
	// Pixels count from the top, and points from the foot.
	top, bottom := pixel(p.Max.Y-place.Max.Y), pixel(p.Max.Y-place.Min.Y)
	bounds := image.Rect(pixel(place.Min.X), top, pixel(place.Max.X), bottom)
	switch {
	case bounds.Empty():
	case p.pixels == nil:
		p.DrawImage(place, paint(bounds.Size()))
	default:
		paste(p.pixels, paint(bounds.Size()), bounds.Min)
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

// largestWithin returns the largest rectangle of the given proportions that fits in the middle of another.
func largestWithin(room vg.Rectangle, width, height float64) vg.Rectangle {
	scale := min(float64(room.Size().X)/width, float64(room.Size().Y)/height)
	half := vg.Point{X: vg.Length(scale * width / 2), Y: vg.Length(scale * height / 2)}
	return centredIn(room, half)
}

// centredIn returns the rectangle that reaches half to each side of another's middle.
func centredIn(room vg.Rectangle, half vg.Point) vg.Rectangle {
	middle := room.Min.Add(room.Size().Scale(0.5))
	return vg.Rectangle{Min: middle.Sub(half), Max: middle.Add(half)}
}

func lengthOf(v vg.Point) vg.Length { return vg.Length(math.Hypot(float64(v.X), float64(v.Y))) }

func outline(c draw.Canvas, r vg.Rectangle, shade color.Color) {
	c.SetLineStyle(draw.LineStyle{Color: shade, Width: 0.6})
	c.Stroke(r.Path())
}
