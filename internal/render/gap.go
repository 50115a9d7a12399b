package render

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver"
)

// leastGap is the least gap that can be told from rounding.
const leastGap = 1e-9

// Gap charts each run's proven gap against t on a log scale, below the most that its guarantee allows. There
// is at least one outcome.
func Gap(outcomes []Outcome, lowerBound float64) Chart {
	return Chart{width: chartWidth, height: chartHeight, draw: func(c draw.Canvas, colormap Colormap) {
		colors := colormap.chartTheme()
		axes, places := axesOfT(outcomes, "gap to the optimum", colors)
		proven := func(o Outcome) float64 {
			return solver.Bounds{Objective: o.Objective, LowerBound: lowerBound}.Gap()
		}
		promised := func(o Outcome) float64 { return 1 - 1/o.Ratio }
		var gaps []float64
		for _, o := range outcomes {
			gaps = append(gaps, proven(o))
			if o.hasGuarantee() {
				gaps = append(gaps, promised(o))
			}
		}
		scale := newDecades(gaps)
		scale.setAxis(&axes.Y)

		guarantee := series{key: key{
			name: "worst case by the paper's guarantee",
			line: draw.LineStyle{Color: colors.muted, Width: 1.1, Dashes: []vg.Length{1.5, 2.5}},
			mark: draw.GlyphStyle{Color: colors.muted, Radius: 3, Shape: draw.CrossGlyph{}},
		}}
		for _, o := range outcomes {
			if o.hasGuarantee() {
				guarantee.points = append(guarantee.points, o.point(places, scale.of(promised(o))))
			}
		}
		guarantee.sort()
		all := outcomeSeries(outcomes, places, colors, func(o Outcome) float64 { return scale.of(proven(o)) })
		drawSeries(c, axes, colors, append(all, guarantee))
	}}
}

// decades is a log scale of gaps, from the power of ten lowest up to 100%. Gaps of 0 get a row below it.
type decades struct {
	lowest  int
	hasZero bool
}

func newDecades(gaps []float64) decades {
	d := decades{lowest: -2}
	for _, gap := range gaps {
		if gap < leastGap {
			d.hasZero = true
		} else {
			d.lowest = min(d.lowest, int(math.Floor(math.Log10(gap))))
		}
	}
	return d
}

func (d decades) of(gap float64) float64 {
	if gap < leastGap {
		return float64(d.lowest - 1)
	}
	return math.Log10(gap)
}

func (d decades) setAxis(axis *plot.Axis) {
	const padding = 0.2
	var ticks plot.ConstantTicks
	for power := 0; power >= d.lowest; power-- {
		decimals := max(-power-2, 0)
		percent := strconv.FormatFloat(math.Pow10(power+2), 'f', decimals, 64)
		ticks = append(ticks, plot.Tick{Value: float64(power), Label: percent + "%"})
	}
	if d.hasZero {
		ticks = append(ticks, plot.Tick{Value: d.of(0), Label: "optimal"})
	}
	lowest := ticks[len(ticks)-1].Value
	axis.Min, axis.Max = lowest-padding, padding
	axis.Tick.Marker = ticks
}
