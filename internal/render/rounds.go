package render

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Rounds charts a clustering's objective after each round. There is at least one.
func Rounds(objectives []float64, label string) Chart {
	return Chart{width: chartWidth, height: chartHeight, draw: func(c draw.Canvas, colormap Colormap) {
		colors := colormap.chartTheme()
		course := series{key: key{
			name: "after each round",
			line: draw.LineStyle{Color: colors.hue(0, 1), Width: 1.8},
			mark: draw.GlyphStyle{Color: colors.hue(0, 1), Radius: 2.4, Shape: draw.CircleGlyph{}},
		}}
		values := emptySpan()
		for round, objective := range objectives {
			course.points = append(course.points, plotter.XY{X: float64(round + 1), Y: objective})
			values = values.with(objective)
		}
		const mostTicks = 8
		last := float64(len(objectives))
		step := roundUp(math.Ceil(last / mostTicks))
		axes := newPlot(colors, "round", label)
		axes.X.Min, axes.X.Max = 0.5, last+0.5
		axes.X.Tick.Marker = plot.ConstantTicks(ticksEvery(axes.X.Min, axes.X.Max, step))
		costRange(values).setAxis(&axes.Y)
		drawSeries(c, axes, colors, []series{course})
	}}
}
