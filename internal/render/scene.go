// Package render draws measures, transport plans and charts.
//
// A Scene holds a job's inputs, and picks the view that suits them: a drawing for grey images, a photo for colour
// ones, a volume for voxels, a histogram on the line, and a cloud of dots for all else. A view returns a Figure, and so
// does a Chart. A Figure is laid out in points on a page, which becomes either pixels or SVG.
package render

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/legible"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Setting is what is known of a scene's inputs beyond their atoms. Any part may be left out.
type Setting struct {
	Canvas Canvas
	Volume *Volume
	// Globe says that points are latitudes and longitudes.
	Globe bool
	// Names follows the inputs, and Axes their coordinates.
	Names, Axes []string
}

func (s Setting) name(i int) string {
	if i < len(s.Names) {
		return s.Names[i]
	}
	return fmt.Sprint("input ", i)
}

func (s Setting) axis(a, dim int) string {
	const mostLetters = 40
	return s.axisNames(dim, mostLetters)[a]
}

// colorDim is the dimension of a colour image's atoms: x, y, R, G, B.
const colorDim = 5

// view draws measures of one sort. It holds the inputs.
type view interface {
	input(i int, style Style) Figure
	// average draws the mixture of the first len(weights) inputs.
	average(weights []float64, style Style) Figure
	barycenter(m measure.Measure, style Style) Figure
	// frame draws a barycenter that stands among others, where the inputs need not be repeated behind it.
	frame(m measure.Measure, style Style) Figure
	transport(from measure.Measure, i int, plan transport.Plan, style Style) Figure
}

// Scene draws a job's inputs and barycenters on common axes, so that their pictures can be compared. It is
// safe for concurrent use.
type Scene struct {
	view     view
	inputs   []measure.Measure
	setting  Setting
	colormap Colormap
}

// NewScene chooses how to draw measures like the inputs, of which there is at least one.
func NewScene(inputs []measure.Measure, setting Setting) *Scene {
	const mostLetters = 22
	setting.Names = legible.Shorten(setting.Names, mostLetters)
	scene := &Scene{inputs: inputs, setting: setting, colormap: Ink}
	canvas := setting.Canvas
	isImage := canvas.Width > 0 && canvas.Height > 0
	dim := inputs[0].Dim
	switch {
	case isImage && dim == 2:
		scene.view = newDrawing(inputs, canvas)
		if canvas.LightOnDark {
			scene.colormap = Night
		}
	case isImage && dim == colorDim:
		scene.view = newPhoto(inputs, canvas)
	case setting.Volume != nil && dim == 3:
		scene.view = newVolume(inputs, *setting.Volume)
	case dim == 1:
		scene.view = newHistogram(inputs, setting)
	default:
		scene.view = newCloud(inputs, setting)
	}
	return scene
}

// settle fills in a style's defaults. They keep every pixel of an image, unless a thumbnail is asked for.
func (s *Scene) settle(style Style) Style {
	if style.Bare {
		return style.withDefaults(defaultMeasureSize, s.colormap)
	}
	return style.withDefaults(max(defaultMeasureSize, int(s.setting.Canvas.side())), s.colormap)
}

// viewOf returns a view that shows all of m. A fixed support can put atoms outside an image or a volume.
func (s *Scene) viewOf(m measure.Measure) view {
	holds := true
	switch v := s.view.(type) {
	case drawing, photo:
		holds = s.setting.Canvas.holds(m)
	case volume:
		holds = v.holds(m)
	}
	if !holds {
		return newCloud(s.inputs, s.setting)
	}
	return s.view
}

// Inputs returns the number of inputs.
func (s *Scene) Inputs() int { return len(s.inputs) }

// Input draws input i as it was read.
func (s *Scene) Input(i int, style Style) Figure { return s.view.input(i, s.settle(style)) }

// Barycenter draws a measure of the inputs' dimension, whose atoms may lie anywhere.
func (s *Scene) Barycenter(m measure.Measure, style Style) Figure {
	style = s.settle(style)
	figure := s.viewOf(m).barycenter(m, style)
	_, isGrey := s.view.(drawing)
	if isGrey && figure.shading == nil {
		// The atoms lie outside the image, and are dots. A page still asks for the colour bar of grey images.
		figure.shading = func() shading { return shading{colormap: style.Colormap} }
	}
	return figure
}

// Average draws the mixture of the first len(weights) inputs: for images, the average of their pixels.
func (s *Scene) Average(weights []float64, style Style) Figure {
	shares := floats.ScaleTo(make([]float64, len(weights)), 1/floats.Sum(weights), weights)
	return s.view.average(shares, s.settle(style))
}

// Transport draws how a plan carries a barycenter to input i.
func (s *Scene) Transport(from measure.Measure, i int, plan transport.Plan, style Style) Figure {
	return s.viewOf(from).transport(from, i, plan, s.settle(style))
}
