package arrays

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

func isChannels(n int) bool { return n == 1 || n == 3 || n == 4 }

// isSpace reports whether an axis is as long as a point in the plane or in space. No image is that narrow.
func isSpace(n int) bool { return n == 2 || n == 3 }

// guessLayout tells what the axes mean by the shape and the type. It refuses a shape that could be images or points.
func guessLayout(a array.Array) (model.ArrayLayout, error) {
	rank := len(a.Shape)
	last := a.Shape[rank-1]
	pixels := holdsPixels(a.Element)
	switch {
	case rank == 1, rank == 2 && !pixels && last <= clouds.MostUsualAxes:
		return model.LayoutPoints, nil
	case rank == 2 && a.Element.Kind != array.Bool && isSpace(last) && a.Shape[0] > clouds.MostUsualAxes:
		return model.LayoutPoints, nil
	case rank == 2 && pixels:
		return model.LayoutImage, nil
	case rank == 2:
		return "", ambiguousShape(a, "an image, histograms, or points with many coordinates",
			"image, histogram, points or transposed")
	case rank == 3 && !pixels && isSpace(a.Shape[1]) && last > clouds.MostUsualAxes:
		return model.LayoutTransposed, nil
	case rank > 3, last > clouds.MostUsualAxes:
		return model.LayoutStack, nil
	case pixels && isChannels(last) && min(a.Shape[0], a.Shape[1]) > clouds.MostUsualAxes:
		return model.LayoutImage, nil
	case !pixels && (last == 2 || last == 3 && a.Shape[0] <= clouds.MostUsualAxes):
		return model.LayoutPoints, nil
	}
	return "", ambiguousShape(a, "one colour image, a stack of images, several clouds of points, or a volume",
		"image, stack, points or volume")
}

func ambiguousShape(a array.Array, readings, layouts string) error {
	return decode.Invalid("an array of %s with shape %s could be %s; set array_layout to %s",
		a.Element.Name(), a.ShapeText(), readings, layouts).SettledBy("array_layout")
}

func wrongShape(a array.Array, things, shapes string) error {
	return decode.Invalid("an array of shape %s holds no %s: those are %s; reshape it, or change array_layout",
		a.ShapeText(), things, shapes).SettledBy("array_layout")
}

// arrange returns the array as (k, h, w, channels) if it holds images, as (k, a, b, c) if volumes, and otherwise as (k,
// n, columns).
func arrange(a array.Array, layout model.ArrayLayout) (array.Array, error) {
	rank := len(a.Shape)
	switch layout {
	case model.LayoutImage, model.LayoutStack:
		switch {
		case rank == 2:
			return a.WithAxis(0).WithAxis(3), nil
		case rank == 3 && layout == model.LayoutImage && isChannels(a.Shape[2]):
			return a.WithAxis(0), nil
		case rank == 3:
			return a.WithAxis(3), nil
		case rank == 4 && isChannels(a.Shape[3]):
			return a, nil
		case rank == 4 && isChannels(a.Shape[1]):
			return a.Transposed(0, 2, 3, 1), nil
		}
		return array.Array{}, wrongShape(a, "images", "(h, w), (k, h, w) or (k, h, w, 3)")
	case model.LayoutVolume:
		switch {
		case rank == 3:
			return a.WithAxis(0), nil
		case rank == 4 && a.Shape[3] == 1:
			return a.Transposed(3, 0, 1, 2), nil
		case rank == 4:
			return a, nil
		}
		return array.Array{}, wrongShape(a, "volumes", "(a, b, c) or (k, a, b, c)")
	case model.LayoutPoints, model.LayoutPointsMass, model.LayoutTransposed, model.LayoutHistogram,
		model.LayoutHistogramColumns:
	}
	switch rank {
	case 1:
		return a.WithAxis(0).WithAxis(2), nil
	case 2:
		a = a.WithAxis(0)
	case 3:
	default:
		return array.Array{}, wrongShape(a, "points", "(n, d) or (k, n, d)")
	}
	if layout == model.LayoutTransposed {
		a = a.Transposed(0, 2, 1)
	}
	return a, nil
}

// isSolid reports whether an array of rank 3 changes as little from image to image as it does from row to row.
func isSolid(a array.Array) bool {
	const samples, tolerance = 24, 2.5
	if len(a.Shape) != 3 || slices.Min(a.Shape) < clouds.EnoughToTell || a.Shape[2] > model.MaxImageSide {
		return false
	}
	var across, down float64
	here, next, below := make([]float64, a.Shape[2]), make([]float64, a.Shape[2]), make([]float64, a.Shape[2])
	// Noise changes as much in one step as in many, so it must also change less than it does to a far image.
	var far float64
	for i := 0; i+1 < a.Shape[0]; i += 1 + a.Shape[0]/samples {
		for y := 0; y+1 < a.Shape[1]; y += 1 + a.Shape[1]/samples {
			a.Slice(i).Slice(y).Floats(here)
			a.Slice(i + 1).Slice(y).Floats(next)
			a.Slice(i).Slice(y + 1).Floats(below)
			across += floats.Distance(here, next, 1)
			down += floats.Distance(here, below, 1)
			a.Slice((i + a.Shape[0]/2) % a.Shape[0]).Slice(y).Floats(next)
			far += floats.Distance(here, next, 1)
		}
	}
	isCube := a.Shape[0] == a.Shape[1] && a.Shape[1] == a.Shape[2]
	isSmooth := across <= tolerance*down && across <= 0.75*far
	return isCube || isSmooth
}

// holdsPixels reports whether a type is one that only images have: booleans and bytes.
func holdsPixels(e array.Element) bool {
	return e.Kind == array.Bool || e.Kind == array.Unsigned && e.Size == 1
}
