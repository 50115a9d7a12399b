package render

import (
	"cmp"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver"
)

// Outcome is what the charts against t show of a run.
type Outcome struct {
	Method solver.Method
	// Name, if set, is shown instead of the method's.
	Name string
	// T is solver.NoT where the method has none.
	T         int
	Objective float64
	// Ratio is the run's worst-case guarantee, or 0.
	Ratio float64
}

func (o Outcome) name() string { return cmp.Or(o.Name, string(o.Method)) }

// place names an outcome's place along the axis.
func (o Outcome) place() string {
	if o.hasT() {
		return strconv.Itoa(o.T)
	}
	return o.name()
}

// point returns the outcome's point on a chart with the given places.
func (o Outcome) point(places []string, y float64) plotter.XY {
	return plotter.XY{X: float64(slices.Index(places, o.place())), Y: y}
}

// hasT reports whether the outcome is charted at its t, and not under its method's name.
func (o Outcome) hasT() bool {
	chartedByName := []solver.Method{solver.Hybrid, solver.Refine, solver.Exact, solver.Fixed}
	return o.T != solver.NoT && !slices.Contains(chartedByName, o.Method)
}

func (o Outcome) hasGuarantee() bool { return o.hasT() && o.Ratio > 0 }

// Objective charts objective against t, followed by the runs that have no t, above the proven lower bound.
// There is at least one outcome.
func Objective(outcomes []Outcome, lowerBound float64, label string) Chart {
	return Chart{width: chartWidth, height: chartHeight, draw: func(c draw.Canvas, colormap Colormap) {
		colors := colormap.chartTheme()
		axes, places := axesOfT(outcomes, label, colors)
		all := outcomeSeries(outcomes, places, colors, func(o Outcome) float64 { return o.Objective })
		values := emptySpan()
		for _, o := range outcomes {
			values = values.with(o.Objective)
		}
		if lowerBound > 0 {
			values = values.with(lowerBound)
			bound := key{name: "proven lower bound", line: boundLine(colors)}
			all = append(all, series{key: bound, points: horizontal(places, lowerBound)})
		}
		costRange(values).setAxis(&axes.Y)
		drawSeries(c, axes, colors, all)
	}}
}

// axesOfT returns axes with a place for each t, and then for each method that has none.
func axesOfT(outcomes []Outcome, label string, colors theme) (*plot.Plot, []string) {
	places := placesOf(outcomes)
	axes := newPlot(colors, "t", label)
	if !slices.ContainsFunc(outcomes, Outcome.hasT) {
		axes.X.Label.Text = "method"
	}
	axes.X.Min, axes.X.Max = -0.5, float64(len(places))-0.5
	axes.X.Tick.Marker = namedTicks(places)
	return axes, places
}

// horizontal returns a line across all places.
func horizontal(places []string, y float64) plotter.XYs {
	return plotter.XYs{{X: -0.5, Y: y}, {X: float64(len(places)) - 0.5, Y: y}}
}

// costRange pads a range of costs, which are never negative, and does not magnify rounding errors.
func costRange(values span) span {
	const leastRelativeWidth, padding, mostBelowZero = 1e-5, 0.1, 0.04
	if values.high > 0 {
		values = values.widened(max(values.width(), leastRelativeWidth*values.high))
	}
	values = values.padded(padding)
	values.low = max(values.low, -mostBelowZero*values.high)
	return values
}

func placesOf(outcomes []Outcome) []string {
	sorted := slices.Clone(outcomes)
	slices.SortStableFunc(sorted, func(a, b Outcome) int { return cmp.Compare(a.rank(), b.rank()) })
	var places []string
	for _, o := range sorted {
		if !slices.Contains(places, o.place()) {
			places = append(places, o.place())
		}
	}
	return places
}

func (o Outcome) rank() int {
	const afterEveryT = 1 << 30
	if o.hasT() {
		return o.T
	}
	return afterEveryT
}

func namedTicks(names []string) plot.ConstantTicks {
	const mostLabels = 12
	every := (len(names)-1)/mostLabels + 1
	var ticks plot.ConstantTicks
	for i := len(names) - 1; i >= 0; i -= every {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: names[i]})
	}
	return ticks
}

// outcomeSeries returns a series for each method. A run that stands alone is a horizontal line, not a dot.
func outcomeSeries(outcomes []Outcome, places []string, colors theme, value func(Outcome) float64) []series {
	shapes := []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{},
	}
	var all []series
	for _, o := range outcomes {
		i := slices.IndexFunc(all, func(s series) bool { return s.name == o.name() })
		if i < 0 {
			i = len(all)
			mark := draw.GlyphStyle{Color: colors.hue(i%len(hues), 1), Radius: 4, Shape: shapes[i%len(shapes)]}
			all = append(all, series{key: key{name: o.name(), mark: mark}})
		} else if o.hasT() {
			all[i].line = draw.LineStyle{Color: all[i].mark.Color, Width: 1.8}
		}
		all[i].points = append(all[i].points, o.point(places, value(o)))
	}
	if len(outcomes) == 1 {
		only := &all[0]
		only.line = draw.LineStyle{Color: only.mark.Color, Width: 1.8}
		only.mark = draw.GlyphStyle{}
		only.points = horizontal(places, value(outcomes[0]))
	}
	for _, s := range all {
		s.sort()
	}
	return all
}

func (s series) sort() {
	slices.SortStableFunc(s.points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
}
