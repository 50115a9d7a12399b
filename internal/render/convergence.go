package render

import (
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver"
)

// Convergence charts the best objective and the proven lower bound against time. There is at least one entry.
func Convergence(history []solver.Bounds, label string) Chart {
	return Chart{width: chartWidth, height: chartHeight, draw: func(c draw.Canvas, colormap Colormap) {
		colors := colormap.chartTheme()
		above := series{key: key{name: "best objective", line: draw.LineStyle{Color: colors.hue(0, 1), Width: 1.8}}}
		below := series{key: key{name: "proven lower bound", line: boundLine(colors)}}
		for _, bounds := range history {
			if hasObjective(bounds) {
				above.stepTo(bounds.Elapsed.Seconds(), bounds.Objective)
			}
			if bounds.LowerBound > 0 {
				below.stepTo(bounds.Elapsed.Seconds(), bounds.LowerBound)
			}
		}
		const overhang, leastSeconds = 1.08, 1e-3
		end := max(overhang*history[len(history)-1].Elapsed.Seconds(), leastSeconds)
		for _, s := range []*series{&above, &below} {
			if len(s.points) > 0 {
				s.stepTo(end, s.points[len(s.points)-1].Y)
			}
		}
		axes := newPlot(colors, "time (seconds)", label)
		axes.X.Min, axes.X.Max = 0, end
		costRange(settledRange(history)).setAxis(&axes.Y)
		drawSeries(c, axes, colors, []series{above, below})
	}}
}

// hasObjective is false where a bound was proven before there was a barycenter.
func hasObjective(bounds solver.Bounds) bool { return bounds.Objective > 0 || bounds.LowerBound == 0 }

// stepTo continues the series at its last height as far as x, and then steps to y.
func (s *series) stepTo(x, y float64) {
	if len(s.points) > 0 {
		s.points = append(s.points, plotter.XY{X: x, Y: s.points[len(s.points)-1].Y})
	}
	s.points = append(s.points, plotter.XY{X: x, Y: y})
}

// settledRange returns the range of the bounds without the rough first ones, which would flatten all the rest.
// Those are the ones that were both bettered early and lie far from where they ended.
func settledRange(history []solver.Bounds) span {
	const early, far = 0.1, 0.05
	last := history[len(history)-1]
	values := emptySpan().with(max(last.Objective, last.LowerBound))
	for i, bounds := range history {
		lasted := i+1 == len(history) || history[i+1].Elapsed.Seconds() > early*last.Elapsed.Seconds()
		if hasObjective(bounds) && (lasted || bounds.Objective <= (1+far)*last.Objective) {
			values = values.with(bounds.Objective)
		}
		if bounds.LowerBound > 0 && (lasted || bounds.LowerBound >= (1-far)*last.LowerBound) {
			values = values.with(bounds.LowerBound)
		}
	}
	return values
}
