package render

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/solver/measure"
)

// MarginalsPerFigure is the most axes that one figure of marginals shows.
const MarginalsPerFigure = 12

const marginalWidth, marginalHeight, marginalLegend vg.Length = 200, 140, 46

// marginalLetters is the room for the name of an axis, beside its mean.
const marginalLetters = 18

// MarginalsShape returns the proportions of a figure of so many axes, in so many columns.
func MarginalsShape(axes, columns int) (width, height float64) {
	columns = min(columns, axes)
	rows := (axes-1)/columns + 1
	// A narrow figure has more rows of legend.
	legend := marginalLegend * vg.Length(max(5-columns, 2)) / 3
	across := vg.Length(columns)*marginalWidth + 2*margin
	down := vg.Length(rows)*marginalHeight + legend + 2*margin
	return float64(across), float64(down)
}

// Marginals draws the barycenter and the inputs along each axis, from the first given, with their means and
// standard deviations.
func (s *Scene) Marginals(m measure.Measure, first, columns int, style Style) Figure {
	style = style.withDefaults(defaultFigureSize, Ink)
	style.Colormap = style.Colormap.forCharts()
	axes := min(m.Dim-first, MarginalsPerFigure)
	width, height := MarginalsShape(axes, columns)
	columns = min(columns, axes)
	names := s.setting.axisNames(m.Dim, marginalLetters)
	return newFigure(vg.Length(width), vg.Length(height), style, func(pg page) {
		colors := style.Colormap.theme()
		room := withinMargin(pg.Canvas)
		tiles := draw.Tiles{Cols: columns, Rows: (axes-1)/columns + 1, PadX: 2 * margin, PadY: margin}
		for n := range axes {
			inputs := make([]measure.Measure, len(s.inputs))
			for i, input := range s.inputs {
				inputs[i] = marginal(input, first+n)
			}
			own := marginal(m, first+n)
			h := newHistogram(inputs, s.setting).holding(own)
			curves := h.curves(own, colors)
			if n == 0 {
				spread := key{
					name: "mean ± standard deviation",
					line: draw.LineStyle{Color: colors.muted, Width: 1},
					mark: meanMark(colors.muted),
				}
				room = belowLegend(room, append(keysOf(curves), spread), colors)
			}
			h.drawMarginal(tiles.At(room, n%columns, n/columns), own, curves, names[first+n], colors)
		}
	})
}

// marginal returns m along one axis. Equal atoms stay apart.
func marginal(m measure.Measure, a int) measure.Measure {
	along := measure.Measure{Dim: 1, Coords: make([]float64, m.Len()), Masses: m.Masses}
	for j := range along.Coords {
		along.Coords[j] = m.Coords[j*m.Dim+a]
	}
	return along
}

// moments returns the mean and the standard deviation of a measure on the line.
func moments(m measure.Measure) (mean, deviation float64) {
	mean = m.Mean()[0]
	variance := 0.0
	for j, x := range m.Coords {
		variance += m.Masses[j] * (x - mean) * (x - mean)
	}
	return mean, math.Sqrt(variance)
}

func meanMark(shade color.RGBA) draw.GlyphStyle {
	return draw.GlyphStyle{Color: shade, Radius: 1.7, Shape: draw.CircleGlyph{}}
}

// drawMarginal draws the curves of one axis above a bar for the mean and deviation of each.
func (h histogram) drawMarginal(tile draw.Canvas, m measure.Measure, curves []curve, name string, colors theme) {
	const titleHeight, barsShare = 16, 0.42
	mean, deviation := moments(m)
	words := lettering(tickSize, colors.text)
	top := tile.Max.Y - titleHeight + 4
	tile.FillText(words, vg.Point{X: tile.Min.X, Y: top}, name)
	words.XAlign = draw.XRight
	words.Font.Size = legendSize
	tile.FillText(words, vg.Point{X: tile.Max.X, Y: top}, plusMinus(mean, deviation))

	axes := newPlot(colors, "", "")
	axes.HideY()
	axes.X.Tick.Label.Font.Size = legendSize - 1
	axes.X.Tick.Marker = roundTicks{most: 4}
	h.bins.cells().setAxis(&axes.X)
	tallest := max(h.tallest, slices.Max(curves[len(curves)-1].heights))
	axes.Y.Min, axes.Y.Max = -barsShare*tallest, 1.02*tallest
	axes.Add(painter(func(c draw.Canvas, p *plot.Plot) {
		for i := range curves {
			curves[i].width *= 0.7
		}
		h.bins.drawCurves(c, p, curves, 0)
		x, y := p.Transforms(&c)
		for n, one := range curves {
			// The last curve is the barycenter's, and the others are of an even choice of the inputs.
			shown := m
			if n < len(curves)-1 {
				shown = h.inputs[n*len(h.inputs)/(len(curves)-1)]
			}
			mean, deviation := moments(shown)
			row := y(-barsShare * tallest * float64(n+1) / (float64(len(curves)) + 1))
			bar := draw.LineStyle{Color: one.shade, Width: one.width}
			c.StrokeLine2(bar, x(mean-deviation), row, x(mean+deviation), row)
			mark := meanMark(one.shade)
			mark.Radius = min(mark.Radius, 2*one.width)
			c.DrawGlyphNoClip(mark, vg.Point{X: x(mean), Y: row})
		}
	}))
	axes.Draw(draw.Crop(tile, 0, 0, 0, -titleHeight))
}

// plusMinus gives a deviation to two digits, and its mean to the same place.
func plusMinus(mean, deviation float64) string {
	if deviation == 0 {
		return legible.Number(mean, 4) + " ± 0"
	}
	step := math.Pow(10, math.Floor(math.Log10(deviation))-1)
	magnitude := max(math.Abs(mean), deviation)
	rounded := math.Round(mean/step) * step
	return legible.ToStep(rounded, step, magnitude) + " ± " + legible.ToStep(deviation, step, magnitude)
}
