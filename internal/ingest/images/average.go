package images

import (
	"image"

	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/solver/measure"
)

// AverageDown averages a grey image that has already been read to a canvas whose longer side is the given, smaller one.
// Each pixel gives its mass to the larger pixels that it overlaps, by the area that they share.
func AverageDown(m measure.Measure, from model.Canvas, side int) (measure.Measure, model.Canvas) {
	size := fit(image.Pt(from.Width, from.Height), image.Pt(side, side))
	to := from
	to.Width, to.Height = size.X, size.Y

	// A spare row and column take the empty shares of the last pixels.
	stride := to.Width + 1
	cells := make([]float64, stride*(to.Height+1))
	fineSide := float64(from.Side())
	for j, mass := range m.Masses {
		column, left := overlap(int(m.Coords[2*j]*fineSide), from.Width, to.Width)
		row, top := overlap(int(m.Coords[2*j+1]*fineSide), from.Height, to.Height)
		at := row*stride + column
		cells[at] += mass * top * left
		cells[at+1] += mass * top * (1 - left)
		cells[at+stride] += mass * (1 - top) * left
		cells[at+stride+1] += mass * (1 - top) * (1 - left)
	}

	coarseSide := float64(to.Side())
	var coords, masses []float64
	for at, mass := range cells {
		if mass > 0 {
			coords = append(coords, (float64(at%stride)+0.5)/coarseSide, (float64(at/stride)+0.5)/coarseSide)
			masses = append(masses, mass)
		}
	}
	smaller, _ := measure.FromCoords(2, coords, masses) // The masses of a measure are valid.
	return smaller, to
}

// overlap lays a line of fine pixels over one of fewer, coarse ones. It returns the first coarse pixel that a fine one
// overlaps, and its share in it. The rest lies in the next. Whole numbers keep an empty share exactly 0.
func overlap(pixel, fine, coarse int) (first int, share float64) {
	start := pixel * coarse
	first = start / fine
	return first, float64(min(coarse, (first+1)*fine-start)) / float64(coarse)
}
