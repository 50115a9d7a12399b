package render

import (
	"image"

	"gonum.org/v1/plot/vg"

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

func (c Canvas) pixels(count int) lattice {
	return lattice{first: 0.5 / c.side(), step: 1 / c.side(), count: count}
}

func (c Canvas) holds(m measure.Measure) bool {
	return within(m, c.pixels(c.Width).cells(), c.pixels(c.Height).cells())
}

// within reports whether the first coordinates of all atoms lie in the given ranges, which hold the inputs.
func within(m measure.Measure, ranges ...span) bool {
	if m.Cell != nil {
		return true // A coarse level's cells overhang, but the mass that they stand for lies among the inputs.
	}
	for a, values := range ranges {
		for at := a; at < len(m.Coords); at += m.Dim {
			if x := m.Coords[at]; x < values.low || x > values.high {
				return false
			}
		}
	}
	return true
}

// painting draws a picture of the given size in pixels.
type painting func(size image.Point) *image.RGBA

// figure returns a figure that is the canvas and no more.
func (c Canvas) figure(style Style, paint painting) Figure {
	pointsPerPixel := figureSide / vg.Length(c.side())
	width, height := pointsPerPixel*vg.Length(c.Width), pointsPerPixel*vg.Length(c.Height)
	f := newFigure(width, height, style, func(pg page) { pg.picture(pg.Rectangle, paint) })
	f.pixels = func() *image.RGBA {
		bounds := fit(float64(c.Width), float64(c.Height), style.Size)
		return paint(bounds.Size())
	}
	return f
}

// withArrows draws a plan between images over a picture of the canvas.
func (c Canvas) withArrows(from, to measure.Measure, plan transport.Plan, style Style, ground painting) Figure {
	f := c.figure(style, ground)
	f.pixels = nil
	f.draw = func(pg page) {
		pg.picture(pg.Rectangle, ground)
		place := func(m measure.Measure) func(int) vg.Point {
			return func(j int) vg.Point {
				point := m.Point(j)
				return vg.Point{X: vg.Length(point[0]) * figureSide, Y: pg.Max.Y - vg.Length(point[1])*figureSide}
			}
		}
		strokeArrows(pg.Canvas, plan, place(from), place(to), style.Colormap.theme().text)
	}
	return f
}
