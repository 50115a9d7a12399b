package task

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver/measure"
)

// canvas returns the canvas that the task's grey images share, and how many of them there are.
func (t *Task) canvas() (canvas ingest.Canvas, images int) {
	for _, input := range slices.Concat(t.Inputs, t.Tests) {
		if input.isGreyImage() {
			canvas = *input.Canvas
			images++
		}
	}
	return canvas, images
}

// shrink averages the grey images down to a canvas whose longer side is the given one.
func (t *Task) shrink(side int) {
	from, _ := t.canvas()
	t.fullSide = max(t.fullSide, from.Side())
	scale := float64(side) / float64(from.Side())
	width := max(1, int(math.Round(scale*float64(from.Width))))
	height := max(1, int(math.Round(scale*float64(from.Height))))
	size := fmt.Sprintf("%d×%d", width, height)
	inputs, measures := slices.Concat(t.Inputs, t.Tests), slices.Concat(t.Measures, t.TestMeasures)
	InParallel(len(inputs), func(i int) {
		if in := &inputs[i]; in.Canvas != nil {
			in.Canvas = new(*in.Canvas)
			in.Canvas.Width, in.Canvas.Height = width, height
			measures[i] = averageDown(measures[i], from, *in.Canvas)
			reading, _, _ := strings.Cut(in.Reading, shrunkReading)
			in.Atoms, in.Reading = measures[i].Len(), reading+shrunkReading+size+"."
		}
	})
	k := len(t.Inputs)
	t.Inputs, t.Tests, t.Measures, t.TestMeasures = inputs[:k:k], inputs[k:], measures[:k:k], measures[k:]
}

const shrunkReading = " It was then averaged down to "

// averageDown gives each pixel's mass to those of a smaller canvas, by the area that they share.
func averageDown(m measure.Measure, from, to ingest.Canvas) measure.Measure {
	// A pixel overlaps at most two larger ones. Whole numbers keep an empty one empty.
	overlap := func(place float64, fine, coarse int) (first int, share float64) {
		start := int(place*float64(from.Side())) * coarse
		first = start / fine
		return first, float64(min(coarse, (first+1)*fine-start)) / float64(coarse)
	}
	stride := to.Width + 1
	cells := make([]float64, stride*(to.Height+1))
	for j, mass := range m.Masses {
		column, left := overlap(m.Coords[2*j], from.Width, to.Width)
		row, top := overlap(m.Coords[2*j+1], from.Height, to.Height)
		at := row*stride + column
		cells[at] += mass * top * left
		cells[at+1] += mass * top * (1 - left)
		cells[at+stride] += mass * (1 - top) * left
		cells[at+stride+1] += mass * (1 - top) * (1 - left)
	}
	side := float64(to.Side())
	var coords, masses []float64
	for at, mass := range cells {
		if mass > 0 {
			coords, masses = append(coords, (float64(at%stride)+0.5)/side, (float64(at/stride)+0.5)/side), append(masses, mass)
		}
	}
	smaller, _ := measure.FromCoords(2, coords, masses) // They are a measure's.
	return smaller
}

// doubled returns a stand-in for a task of images that were read at twice the side. Each pixel is split in four, so
// it has at least the atoms that they would have. It is only good for a forecast.
func (t *Task) doubled() *Task {
	quarter := 0.25 / float64(SharedCanvas(t.Inputs).Side())
	measures := slices.Concat(t.Measures, t.TestMeasures)
	InParallel(len(measures), func(i int) {
		m := measures[i]
		split := measure.Measure{Dim: m.Dim}
		split.Coords = make([]float64, 0, 4*len(m.Coords))
		split.Masses = make([]float64, 0, 4*m.Len())
		for j, mass := range m.Masses {
			pixel := m.Point(j)
			for _, corner := range [][2]float64{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
				split.Coords = append(split.Coords, pixel[0]+corner[0]*quarter, pixel[1]+corner[1]*quarter)
				split.Coords = append(split.Coords, pixel[2:]...)
				split.Masses = append(split.Masses, mass/4)
			}
		}
		measures[i] = split
	})
	twice := *t
	k := len(t.Measures)
	twice.Measures, twice.TestMeasures = measures[:k], measures[k:]
	return &twice
}
