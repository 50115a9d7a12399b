package render

import (
	"cmp"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver"
)

// Outcome is what the objective chart shows of a run.
type Outcome struct {
	Method solver.Method
	// T is solver.NoT where the method has none.
	T         int
	Objective float64
	// Ratio is the run's worst-case guarantee, or 0.
	Ratio float64
}

// place names an outcome's place along the axis.
func (o Outcome) place() string {
	if o.hasT() {
		return strconv.Itoa(o.T)
	}
	return string(o.Method)
}

func (o Outcome) hasT() bool {
	return o.T != solver.NoT && !slices.Contains([]solver.Method{solver.Hybrid, solver.Refine, solver.Exact, solver.Fixed}, o.Method)
}

// Objective charts objective against t, followed by the runs that have no t, above the proven lower bound.
// There is at least one outcome.
func Objective(outcomes []Outcome, lowerBound float64) Chart {
	return Chart{width: chartWidth, height: chartHeight, draw: func(c draw.Canvas, colormap Colormap) {
		colors := colormap.chartTheme()
		places := placesOf(outcomes)
		axes := newPlot(colors, "t", "objective")
		if !slices.ContainsFunc(outcomes, Outcome.hasT) {
			axes.X.Label.Text = "method"
		}
		axes.X.Min, axes.X.Max = -0.5, float64(len(places))-0.5
		axes.X.Tick.Marker = namedTicks(places)

		all := outcomeSeries(outcomes, places, colors)
		values := emptySpan()
		for _, o := range outcomes {
			values = values.with(o.Objective)
		}
		if lowerBound > 0 {
			values = values.with(lowerBound)
			level := plotter.XYs{{X: axes.X.Min, Y: lowerBound}, {X: axes.X.Max, Y: lowerBound}}
			all = append(all, series{name: "proven lower bound", points: level, line: boundLine(colors)})
		}
		promised := guaranteeSeries(outcomes, places, values, colors)
		for _, point := range promised.points {
			values = values.with(point.Y)
		}
		costRange(values).setAxis(&axes.Y)
		drawSeries(c, axes, colors, append(all, promised))
	}}
}

// costRange pads a range of costs, which are never negative, and does not magnify rounding errors.
func costRange(values span) span {
	const leastRelativeWidth = 1e-5
	if values.high > 0 {
		values = values.widened(max(values.width(), leastRelativeWidth*values.high))
	}
	values = values.padded(0.1)
	values.low = max(values.low, -0.04*values.high)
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

func outcomeSeries(outcomes []Outcome, places []string, colors theme) []series {
	shapes := []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{},
	}
	var all []series
	for _, o := range outcomes {
		i := slices.IndexFunc(all, func(s series) bool { return s.name == string(o.Method) })
		if i < 0 {
			i = len(all)
			all = append(all, series{name: string(o.Method), mark: draw.GlyphStyle{Color: colors.mark, Radius: 4.5, Shape: shapes[i%len(shapes)]}})
		} else if o.hasT() {
			all[i].line = draw.LineStyle{Color: colors.mark, Width: 1.5}
		}
		all[i].points = append(all[i].points, plotter.XY{X: float64(slices.Index(places, o.place())), Y: o.Objective})
	}
	for _, s := range all {
		slices.SortStableFunc(s.points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	}
	return all
}

// guaranteeSeries marks the most that each run could have cost by its ratio, where that leaves the values
// at least a third of the axis. The least objective stands in for the optimum, which it bounds from above.
func guaranteeSeries(outcomes []Outcome, places []string, values span, colors theme) series {
	const mostStretch = 3
	least := slices.MinFunc(outcomes, func(a, b Outcome) int { return cmp.Compare(a.Objective, b.Objective) }).Objective
	promised := series{
		name: "guarantee (ratio × best)",
		line: draw.LineStyle{Color: colors.muted, Width: 1, Dashes: []vg.Length{1.5, 2.5}},
		mark: draw.GlyphStyle{Color: colors.muted, Radius: 3.5, Shape: draw.CrossGlyph{}},
	}
	for _, o := range outcomes {
		if limit := o.Ratio * least; o.hasT() && o.Ratio > 0 && limit-values.low <= mostStretch*values.width() {
			promised.points = append(promised.points, plotter.XY{X: float64(slices.Index(places, o.place())), Y: limit})
		}
	}
	slices.SortStableFunc(promised.points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	return promised
}
