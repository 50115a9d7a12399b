// Package render draws measures, transport plans and charts.
package render

import (
	"image"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Canvas describes the pixels that a job's inputs were read from. It is zero where they were not images.
type Canvas struct {
	Width, Height int
	// LightOnDark tells that bright pixels carried the mass.
	LightOnDark bool
	// ColorWeight is the scale of the colour coordinates, for images that were read in colour.
	ColorWeight float64
}

// side returns the number of pixels in one unit of the coordinates.
func (c Canvas) side() float64 { return float64(max(c.Width, c.Height)) }

func (c Canvas) fit(size int) image.Rectangle { return fit(float64(c.Width), float64(c.Height), size) }

func (c Canvas) holds(point []float64) bool {
	x, y := point[0]*c.side(), point[1]*c.side()
	return x >= 0 && y >= 0 && x <= float64(c.Width) && y <= float64(c.Height)
}

// colorDim is the dimension of a colour image's atoms: x, y, R, G, B.
const colorDim = 5

// view draws measures of one sort.
type view interface {
	input(m measure.Measure, style Style) *image.RGBA
	barycenter(m measure.Measure, style Style) *image.RGBA
	// frame draws a barycenter that stands among others, where the inputs need not be repeated behind it.
	frame(m measure.Measure, style Style) *image.RGBA
	transport(from, to measure.Measure, plan transport.Plan, style Style) *image.RGBA
}

// Scene draws a job's inputs and barycenters on common axes, so that their pictures can be compared. It is
// safe for concurrent use.
type Scene struct {
	view     view
	inputs   []measure.Measure
	canvas   Canvas
	colormap Colormap
}

// NewScene chooses how to draw measures like the inputs, of which there is at least one.
func NewScene(inputs []measure.Measure, canvas Canvas) *Scene {
	scene := &Scene{inputs: inputs, canvas: canvas, colormap: Ink}
	isImage := canvas.Width > 0 && canvas.Height > 0
	switch dim := inputs[0].Dim; {
	case isImage && dim == 2:
		scene.view = newDrawing(inputs, canvas)
		if canvas.LightOnDark {
			scene.colormap = Night
		}
	case isImage && dim == colorDim:
		scene.view = newPhoto(inputs, canvas)
	case dim == 1:
		scene.view = newHistogram(inputs)
	default:
		scene.view = newCloud(inputs)
	}
	return scene
}

func (s *Scene) settle(style Style) Style { return style.withDefaults(defaultMeasureSize, s.colormap) }

// viewOf returns a view that shows all of m. A fixed support can put atoms outside an image.
func (s *Scene) viewOf(m measure.Measure) view {
	switch s.view.(type) {
	case drawing, photo:
		for j := range m.Len() {
			if !s.canvas.holds(m.Point(j)) {
				return newCloud(s.inputs)
			}
		}
	}
	return s.view
}

// Inputs returns the number of inputs.
func (s *Scene) Inputs() int { return len(s.inputs) }

// Input draws input i as it was read.
func (s *Scene) Input(i int, style Style) *image.RGBA {
	return s.view.input(s.inputs[i], s.settle(style))
}

// Barycenter draws a measure of the inputs' dimension, whose atoms may lie anywhere.
func (s *Scene) Barycenter(m measure.Measure, style Style) *image.RGBA {
	return s.viewOf(m).barycenter(m, s.settle(style))
}

// Average draws the mixture of the first len(weights) inputs: for images, the average of their pixels.
func (s *Scene) Average(weights []float64, style Style) *image.RGBA {
	return s.view.input(mixture(s.inputs[:len(weights)], weights), s.settle(style))
}

// Transport draws how a plan carries a barycenter to input i.
func (s *Scene) Transport(from measure.Measure, i int, plan transport.Plan, style Style) *image.RGBA {
	return s.viewOf(from).transport(from, s.inputs[i], plan, s.settle(style))
}

// mixture lays measures over one another. Equal atoms stay apart.
func mixture(measures []measure.Measure, weights []float64) measure.Measure {
	mixed := measure.Measure{Dim: measures[0].Dim}
	for i, m := range measures {
		if weights[i] == 0 {
			continue
		}
		mixed.Coords = append(mixed.Coords, m.Coords...)
		for _, mass := range m.Masses {
			mixed.Masses = append(mixed.Masses, mass*weights[i])
		}
	}
	return mixed
}

// pool returns about limit atoms, spread over the measures, with masses that sum to about 1.
func pool(measures []measure.Measure, limit int) measure.Measure {
	total := 0
	for _, m := range measures {
		total += m.Len()
	}
	kept := min(1, float64(limit)/float64(total))
	pooled := measure.Measure{Dim: measures[0].Dim}
	// Steps of the golden ratio spread the choice evenly, and cannot fall in with the rows of a grid.
	const goldenStep = 0.6180339887498949
	phase := 0.0
	for _, m := range measures {
		for j, mass := range m.Masses {
			if phase < kept {
				pooled.Coords = append(pooled.Coords, m.Point(j)...)
				pooled.Masses = append(pooled.Masses, mass/kept/float64(len(measures)))
			}
			if phase += goldenStep; phase >= 1 {
				phase--
			}
		}
	}
	return pooled
}
