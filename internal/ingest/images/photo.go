package images

import (
	"image"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

const thumbnailSide = 64

// Differences of colour, as the largest difference in one channel.
const (
	// sameColor is what dithering and mild compression leave of a flat area.
	sameColor = 3 * picture.Level
	// sameCompressedColor is what heavy compression or a scanner leaves of one.
	sameCompressedColor = 12 * picture.Level
	// otherColor sets a subject apart from its background.
	otherColor = 30 * picture.Level
)

func thumbnailSize(size image.Point) image.Point {
	side := min(thumbnailSide, max(size.X, size.Y))
	return fit(size, image.Pt(side, side))
}

// thumbnail is a small copy of an image in colour, and what it shows.
type thumbnail struct {
	isPhoto bool
	// colors spares most photos a second pass.
	colors picture.Raster[picture.Pixel]
	// colorMap is set for a plot of numbers.
	colorMap *colorMap
	// onPanel says that only a panel counts, as in a plot or a photo of a sheet.
	onPanel bool
	// hasHidden says that a shape differs from the background in colour alone.
	hasHidden bool
}

func examineThumbnail(d picture.Decoded) thumbnail {
	colors := d.Colors(thumbnailSize(d.Size()))
	lumas := grey{Size: colors.Size, Pixels: make([]float64, len(colors.Pixels))}
	isGrey := true
	for i, p := range colors.Pixels {
		p = p.OverWhite()
		colors.Pixels[i] = p
		lumas.Pixels[i] = p.Luma()
		isGrey = isGrey && p.R == p.G && p.G == p.B
	}
	if isGrey {
		return thumbnail{}
	}
	inner := colors
	p, hasPanel := findPanel(lumas, spanOf(lumas.Pixels))
	if hasPanel {
		inner = colors.Crop(p.box)
	}
	if m := findColorMap(inner.Pixels); m != nil {
		return thumbnail{colorMap: m, onPanel: hasPanel}
	}
	photo := isPhoto(colors)
	isPhotoOfSheet := photo && hasPanel && p.mode == model.Dark && !isPhoto(inner) && p.ink < mostInk
	if isPhotoOfSheet {
		return thumbnail{onPanel: true}
	}
	return thumbnail{isPhoto: photo, colors: colors, hasHidden: hasHiddenShape(colors)}
}

// mostInk is the share of a sheet that a drawing covers at most.
const mostInk = 0.2

func hasHiddenShape(img picture.Raster[picture.Pixel]) bool {
	background := medianPixel(decode.Pick(img.Pixels, img.Border()))
	var visible, hidden int
	for _, p := range img.Pixels {
		if p.Distance(background) > 2*otherColor {
			visible++
			if math.Abs(p.Luma()-background.Luma()) < 2*sameColor {
				hidden++
			}
		}
	}
	return float64(hidden) > notableShare*float64(visible)
}

// isPhoto tells a colour photo from a drawing. A drawing has a background and, on it, strokes, flat areas, or
// one ink in several strengths. A photo has shaded areas of colour, or no background at all.
func isPhoto(img picture.Raster[picture.Pixel]) bool {
	pixels := img.Pixels
	border := decode.Pick(pixels, img.Border())
	background := medianPixel(border)
	near := func(q picture.Pixel, tolerance float64) func(picture.Pixel) bool {
		return func(p picture.Pixel) bool { return p.Distance(q) <= tolerance }
	}
	isColored := func(p picture.Pixel) bool { return p.Tint().Distance(background.Tint()) > sameCompressedColor }
	const tinyShare = 0.03
	colored := share(pixels, isColored)
	if colored < tinyShare {
		return false
	}
	lacksBackground := colored > 0.3 && share(border, near(background, otherColor)) < 0.5
	if lacksBackground {
		return true
	}
	areas, shaded := subjectAreas(pixels, img.Size, background)
	isFlat := float64(shaded) < max(tinyShare*float64(len(pixels)), 0.5*float64(len(areas)))
	if isFlat {
		return false
	}
	ink := medianPixel(areas)
	hasOneInk := share(areas, near(ink, sameCompressedColor)) > 0.75
	if hasOneInk {
		return false
	}
	plainBackground := share(border, near(background, sameColor)) > 0.75
	isThinnedInk := func(p picture.Pixel) bool { return p.DistanceToBlend(background, ink) <= sameCompressedColor/2 }
	return !plainBackground || share(areas, isThinnedInk) < 0.9
}

// subjectAreas returns the pixels that, like their four neighbours, are neither background nor its shadow, and
// counts those of them that differ from a neighbour.
func subjectAreas(
	pixels []picture.Pixel, size image.Point, background picture.Pixel,
) (areas []picture.Pixel, shaded int) {
	isBare := func(p picture.Pixel) bool {
		return p.Distance(background) <= otherColor || p.Tint().Distance(background.Tint()) <= 2*sameColor
	}
	// Neighbours this far away keep a pen's strokes from counting as areas.
	reach := 1 + max(size.X, size.Y)/thumbnailSide
	for y := reach; y < size.Y-reach; y++ {
		for x := reach; x < size.X-reach; x++ {
			i := y*size.X + x
			down := reach * size.X
			cross := []picture.Pixel{pixels[i], pixels[i-reach], pixels[i+reach], pixels[i-down], pixels[i+down]}
			if slices.ContainsFunc(cross, isBare) {
				continue
			}
			areas = append(areas, pixels[i])
			differs := func(p picture.Pixel) bool { return p.Distance(pixels[i]) > picture.Level }
			if slices.ContainsFunc(cross, differs) {
				shaded++
			}
		}
	}
	return areas, shaded
}

func medianPixel(pixels []picture.Pixel) picture.Pixel {
	r, g, b := make([]float64, len(pixels)), make([]float64, len(pixels)), make([]float64, len(pixels))
	for i, p := range pixels {
		r[i], g[i], b[i] = p.R, p.G, p.B
	}
	return picture.Pixel{R: median(r), G: median(g), B: median(b), A: picture.White}
}
