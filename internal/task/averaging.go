package task

import (
	"fmt"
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
	t.fullSide = max(t.fullSide, t.greySide())
	t.replaceEach(func(in Input, m measure.Measure) (Input, measure.Measure) {
		if in.Canvas == nil {
			return in, m
		}
		smaller, canvas := ingest.AverageDown(m, *in.Canvas, side)
		reading, _, _ := strings.Cut(in.Reading, shrunkReading)
		in.Reading = fmt.Sprintf("%s%s%d×%d.", reading, shrunkReading, canvas.Width, canvas.Height)
		in.Canvas = &canvas
		in.Atoms = smaller.Len()
		return in, smaller
	})
}

const shrunkReading = " It was then averaged down to "

// doubled returns a stand-in for a task of images that were read at twice the side. Each pixel is split in four, so
// it has at least the atoms that they would have. It is only good for a forecast.
func (t *Task) doubled() *Task {
	twice := *t
	twice.replaceEach(func(in Input, m measure.Measure) (Input, measure.Measure) {
		canvas := *in.Canvas
		canvas.Width, canvas.Height = 2*canvas.Width, 2*canvas.Height
		in.Canvas = &canvas
		return in, splitPixels(m, 0.5/float64(canvas.Side()))
	})
	return &twice
}

// splitPixels replaces each atom by four, which lie the given distance from it along both axes of the image.
func splitPixels(m measure.Measure, offset float64) measure.Measure {
	split := measure.Measure{Dim: m.Dim}
	split.Coords = make([]float64, 0, 4*len(m.Coords))
	split.Masses = make([]float64, 0, 4*m.Len())
	for j, mass := range m.Masses {
		pixel := m.Point(j)
		for _, corner := range [][2]float64{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
			split.Coords = append(split.Coords, pixel[0]+corner[0]*offset, pixel[1]+corner[1]*offset)
			split.Coords = append(split.Coords, pixel[2:]...)
			split.Masses = append(split.Masses, mass/4)
		}
	}
	return split
}
