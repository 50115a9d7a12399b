package ingest

import (
	"image"
	"math"
	"slices"
)

const thumbnailSide = 64

// Differences of colour, as the largest difference in one channel.
const (
	// sameColor is what dithering and mild compression leave of a flat area.
	sameColor = 3 * level
	// sameInk is what heavy compression or a scanner leaves of one.
	sameInk = 12 * level
	// otherColor sets a subject apart from its background.
	otherColor = 30 * level
)

func thumbnailSize(size image.Point) image.Point {
	side := min(thumbnailSide, max(size.X, size.Y))
	return fit(size, image.Pt(side, side))
}

func (p *prints) thumbnail(of *picture) *raster { return p.bySize[thumbnailSize(of.size())] }

// isPhoto tells a colour photo from a drawing. A drawing has a background and, on it, strokes, flat areas, or
// one ink in several strengths. A photo has shaded areas of colour, or no background at all.
func isPhoto(img *raster) bool {
	pixels := make([]pixel, len(img.pixels))
	for i, p := range img.pixels {
		pixels[i] = p.overWhite()
	}
	border := pick(pixels, img.border())
	background := medianPixel(border)
	near := func(q pixel, tolerance float64) func(pixel) bool {
		return func(p pixel) bool { return p.distance(q) <= tolerance }
	}
	colored := share(pixels, func(p pixel) bool { return p.tint().distance(background.tint()) > sameInk })
	if colored < 0.03 {
		return false
	}
	if colored > 0.3 && share(border, near(background, otherColor)) < 0.5 {
		return true
	}
	areas, shaded := subjectAreas(pixels, img.size, background)
	if float64(shaded) < max(0.03*float64(len(pixels)), 0.5*float64(len(areas))) {
		return false
	}
	ink := medianPixel(areas)
	if share(areas, near(ink, sameInk)) > 0.75 {
		return false
	}
	plainBackground := share(border, near(background, sameColor)) > 0.75
	return !plainBackground || share(areas, func(p pixel) bool { return p.distanceToBlend(background, ink) <= sameInk/2 }) < 0.9
}

// subjectAreas returns the pixels that, like their four neighbours, are neither background nor its shadow, and
// counts those of them that differ from a neighbour.
func subjectAreas(pixels []pixel, size image.Point, background pixel) (areas []pixel, shaded int) {
	isBare := func(p pixel) bool {
		return p.distance(background) <= otherColor || p.tint().distance(background.tint()) <= 2*sameColor
	}
	// Neighbours this far away keep a pen's strokes from counting as areas.
	reach := 1 + max(size.X, size.Y)/thumbnailSide
	for y := reach; y < size.Y-reach; y++ {
		for x := reach; x < size.X-reach; x++ {
			i := y*size.X + x
			cross := []pixel{pixels[i], pixels[i-reach], pixels[i+reach], pixels[i-reach*size.X], pixels[i+reach*size.X]}
			if slices.ContainsFunc(cross, isBare) {
				continue
			}
			areas = append(areas, pixels[i])
			if slices.ContainsFunc(cross, func(p pixel) bool { return p.distance(pixels[i]) > level }) {
				shaded++
			}
		}
	}
	return areas, shaded
}

func (p pixel) distance(q pixel) float64 {
	return max(math.Abs(p.r-q.r), math.Abs(p.g-q.g), math.Abs(p.b-q.b))
}

// tint is what is left of a colour without its grey.
func (p pixel) tint() pixel { return p.plus(greyPixel(p.luma()), -1) }

// distanceToBlend measures how far p lies from the line through two different colours.
func (p pixel) distanceToBlend(from, to pixel) float64 {
	d, e := to.plus(from, -1), p.plus(from, -1)
	return p.distance(from.plus(d, (d.r*e.r+d.g*e.g+d.b*e.b)/(d.r*d.r+d.g*d.g+d.b*d.b)))
}

func medianPixel(pixels []pixel) pixel {
	r, g, b := make([]float64, len(pixels)), make([]float64, len(pixels)), make([]float64, len(pixels))
	for i, p := range pixels {
		r[i], g[i], b[i] = p.r, p.g, p.b
	}
	return pixel{median(r), median(g), median(b), white}
}

// median returns the lower median, which is one of the values.
func median(values []float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[(len(sorted)-1)/2]
}

func share[T any](values []T, holds func(T) bool) float64 {
	var n int
	for _, value := range values {
		if holds(value) {
			n++
		}
	}
	return float64(n) / float64(len(values))
}

func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = values[i]
	}
	return picked
}
