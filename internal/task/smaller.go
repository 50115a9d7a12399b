package task

import (
	"fmt"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// smaller returns a copy whose images have so many pixels a side. Other inputs in up to three dimensions are pooled
// in cells, which keeps the candidates few. Beyond that, they keep a sample of their atoms.
func (t *Task) smaller(side int) *Task {
	small := *t
	if canvas, images := t.canvas(); images == len(t.Inputs) {
		if side < canvas.Side() {
			small.Options.MaxSide = side
			small.shrink(side)
		}
		return &small
	}
	mostAtoms := 4 * side
	reduce := func(m measure.Measure) measure.Measure { return sampled(m, mostAtoms) }
	how := fmt.Sprintf("at most %d of its atoms, drawn by their mass", mostAtoms)
	if t.Measures[0].Dim <= 3 {
		reduce = pooling(t.Measures, side)
		how = fmt.Sprintf("its mass pooled in %d cells along each axis", side)
	}
	small.Inputs = slices.Clone(t.Inputs)
	small.Measures = slices.Clone(t.Measures)
	small.Listings = make([]Listing, len(t.Inputs))
	InParallel(len(t.Inputs), func(i int) {
		m := reduce(t.Measures[i])
		small.Measures[i] = m
		small.Inputs[i] = Input{
			Name:      t.Inputs[i].Name + " (smaller copy)",
			Label:     t.Inputs[i].Label,
			Atoms:     m.Len(),
			Dimension: m.Dim,
			Reading:   "A copy with " + how + ".",
		}
	})
	small.Remedies = nil
	small.Warnings = []string{
		"This job solves a smaller copy of each input, with " + how + ". Its objective and bounds are the copy's.",
	}
	return &small
}

// pooling returns a function that moves each atom to the middle of its cell, in the box that holds all the measures.
func pooling(measures []measure.Measure, side int) func(measure.Measure) measure.Measure {
	dim := measures[0].Dim
	low, high := slices.Clone(measures[0].Point(0)), slices.Clone(measures[0].Point(0))
	for _, m := range measures {
		for point := range slices.Chunk(m.Coords, dim) {
			for a, x := range point {
				low[a], high[a] = min(low[a], x), max(high[a], x)
			}
		}
	}
	return func(m measure.Measure) measure.Measure {
		coords := slices.Clone(m.Coords)
		for point := range slices.Chunk(coords, dim) {
			for a, x := range point {
				if width := (high[a] - low[a]) / float64(side); width > 0 {
					cell := min(math.Floor((x-low[a])/width), float64(side-1))
					point[a] = low[a] + (cell+0.5)*width
				}
			}
		}
		pooled, _ := measure.FromCoords(dim, coords, m.Masses) // The masses are valid, being a measure's.
		return pooled
	}
}

// sampled takes the atoms at which the running sum of the masses passes each of n evenly spaced marks.
func sampled(m measure.Measure, n int) measure.Measure {
	if m.Len() <= n {
		return m
	}
	marks := make([]float64, m.Len())
	sum := 0.5
	for j, mass := range m.Masses {
		marks[j] = math.Floor(sum+mass*float64(n)) - math.Floor(sum)
		sum += mass * float64(n)
	}
	sample, _ := measure.FromCoords(m.Dim, m.Coords, marks) // The marks sum to n.
	return sample
}
