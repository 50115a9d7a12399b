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
	// gap is the step of the measure's lattice. If the measure does not give that, it is the least difference between
	// consecutive atoms that is more than rounding.
	gap point
	// meanError bounds the rounding of the mean.
	meanError float64
}

func surveyOf(m measure.Measure) (s survey) {
	first := m.Point(0)
	for a := range m.Dim {
		low, high, before := first[a], first[a], first[a]
		gap := math.Inf(1)
		// The mean is summed as an offset from the first atom, so that it loses no digits far from the origin.
		var offset float64
		for j, mass := range m.Masses {
			x := m.Coords[j*m.Dim+a]
			if x < low {
				low = x
			}
			if x > high {
				high = x
			}
			const rounding = 0x1p-44
			difference := math.Abs(x - before)
			if difference < gap && difference > rounding*math.Abs(x) {
				gap = difference
			}
			before = x
			offset += mass * (x - first[a])
		}
		s.mean[a] = first[a] + offset
		s.low[a], s.high[a] = low, high
		s.gap[a] = gap
		s.meanError += epsilon * (math.Abs(s.mean[a]) + float64(m.Len()+100)*(high-low))
	}
	copy(s.gap[:], m.Step)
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
	// Atoms are sampled by their mass. The box is that of all samples but a tail at each end, at twice its size.
	const samples, tail = 2000, 10
	picks := make([]int, 0, samples)
	var passed float64
	for j, mass := range m.Masses {
		passed += mass * samples
		for float64(len(picks))+0.5 < passed {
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
		half := (high - low) / 2
		low, high = max(s.low[a], low-half), min(s.high[a], high+half)
		muchNarrower := high-low < (s.high[a]-s.low[a])*2/3
		if low < high && muchNarrower {
			s.low[a], s.high[a] = low, high
			narrowed = true
		}
	}
	return narrowed
}
