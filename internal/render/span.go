package render

import (
	"math"

	"gonum.org/v1/plot"

	"github.com/barycenter/barycenter/solver/measure"
)

// span is a range of values along an axis.
type span struct{ low, high float64 }

func emptySpan() span { return span{low: math.Inf(1), high: math.Inf(-1)} }

func (s span) with(x float64) span { return span{low: min(s.low, x), high: max(s.high, x)} }
func (s span) width() float64      { return s.high - s.low }
func (s span) middle() float64     { return s.low + s.width()/2 }

func (s span) joined(other span) span { return s.with(other.low).with(other.high) }
func (s span) reversed() span         { return span{low: s.high, high: s.low} }

// share returns how far along the span x lies, from 0 to 1.
func (s span) share(x float64) float64 { return (x - s.low) / s.width() }

// rangeOf returns the range of m's atoms along an axis.
func rangeOf(m measure.Measure, axis int) span {
	values := emptySpan()
	for at := axis; at < len(m.Coords); at += m.Dim {
		x := m.Coords[at]
		if x < values.low || x > values.high {
			values = values.with(x)
		}
	}
	return values
}

// commonUnit returns the longest of some ranges, which is never 0. They are oblong if one unit of length for
// all would squash a range that is not flat.
func commonUnit(ranges ...span) (longest float64, isOblong bool) {
	const mostOblong, flat = 15, 1e-9
	for _, s := range ranges {
		longest = max(longest, s.width())
	}
	for _, s := range ranges {
		isSquashed := longest > mostOblong*s.width()
		isFlat := !(s.width() > flat*longest)
		isOblong = isOblong || isSquashed && !isFlat
	}
	if longest == 0 {
		for _, s := range ranges {
			longest = max(longest, s.padded(0).width())
		}
	}
	return longest, isOblong
}

// widened returns the span of the given width around the same middle.
func (s span) widened(width float64) span {
	return span{low: s.middle() - width/2, high: s.middle() + width/2}
}

// padded adds a share of the width at each end. The result is never too narrow for its ticks to differ.
func (s span) padded(share float64) span {
	const leastRelativeWidth, leastWidth = 1e-12, 1e-280
	magnitude := max(math.Abs(s.low), math.Abs(s.high))
	switch {
	case s.width() > 0:
		return s.widened(max(s.width()*(1+2*share), magnitude*leastRelativeWidth, leastWidth))
	case magnitude > leastWidth:
		return s.widened(magnitude)
	default:
		return s.widened(2)
	}
}

func (s span) setAxis(axis *plot.Axis) { axis.Min, axis.Max = s.low, s.high }
