package grid

import (
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

type point [3]float64

// survey is what one look at a measure's atoms tells.
type survey struct {
	mean, low, high point
	// gap is the least difference between atoms that follow each other, but for rounding. On a lattice it is the step.
	gap point
	// meanError bounds the rounding of the mean.
	meanError float64
}

func surveyOf(m measure.Measure) (s survey) {
	first := m.Point(0)
	for a := range m.Dim {
		low, high, gap, before, offset := first[a], first[a], math.Inf(1), first[a], 0.0
		for j, mass := range m.Masses {
			x := m.Coords[j*m.Dim+a]
			if x < low {
				low = x
			}
			if x > high {
				high = x
			}
			if difference := math.Abs(x - before); difference < gap && difference > 0x1p-44*math.Abs(x) {
				gap = difference
			}
			before = x
			offset += mass * (x - first[a])
		}
		s.mean[a], s.low[a], s.high[a], s.gap[a] = first[a]+offset, low, high, gap
		s.meanError += 0x1p-52 * (math.Abs(s.mean[a]) + float64(m.Len()+100)*(high-low))
	}
	return s
}

// offLattice returns how far the atoms lie from the nodes that start at the survey's low corner, along each axis and
// in steps. It gives up above the limit.
func (s survey) offLattice(m measure.Measure, step point, limit float64) (worst float64) {
	for a := range m.Dim {
		if step[a] == 0 {
			continue
		}
		perStep := 1 / step[a]
		for at := a; at < len(m.Coords) && worst <= limit; at += m.Dim {
			steps := (m.Coords[at] - s.low[a]) * perStep
			if off := math.Abs(steps - float64(int(steps+0.5))); off > worst {
				worst = off
			}
		}
	}
	return worst
}

// fence narrows the survey's box along each axis where far outliers make up most of it, and reports whether it did.
func (s *survey) fence(m measure.Measure) (narrowed bool) {
	const samples, tail = 2000, 10
	picks, passed := make([]int, 0, samples), 0.0
	for j, mass := range m.Masses {
		for passed += mass * samples; float64(len(picks))+0.5 < passed; {
			picks = append(picks, j)
		}
	}
	values := make([]float64, len(picks))
	for a := range m.Dim {
		for at, j := range picks {
			values[at] = m.Coords[j*m.Dim+a]
		}
		slices.Sort(values)
		low, high := values[tail], values[len(values)-1-tail]
		low, high = max(s.low[a], low-(high-low)/2), min(s.high[a], high+(high-low)/2)
		if low < high && high-low < (s.high[a]-s.low[a])*2/3 {
			s.low[a], s.high[a], narrowed = low, high, true
		}
	}
	return narrowed
}
