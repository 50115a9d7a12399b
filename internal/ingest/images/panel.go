package images

import (
	"image"
	"math"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// panel is an upright rectangle with a background of its own, that holds all that an image shows: a picture in a
// frame, a plot in its margins, or a sheet on a desk.
type panel struct {
	// box lies inside the blurred edge.
	box image.Rectangle
	// mode is the one that reads what is on the panel. It is Light if the panel is darker than its surroundings.
	mode model.ImageMode
	// framed says that the surroundings are a mere line.
	framed bool
	// ink is the share of the panel that is nearer to the surroundings' brightness than to its own.
	ink float64
}

const (
	// A panel has at least this share of an image's area, and so many pixels a side.
	leastPanel, shortestPanel = 1.0 / 3, 12
	// A frame is at most this share of the longer side wide, or one pixel.
	widestFrame = 0.04
)

// findPanel takes the range of the image's values.
func findPanel(img grey, within span) (panel, bool) {
	margin := median(decode.Pick(img.Pixels, img.Border()))
	reach := max(within.high-margin, margin-within.low) / 4
	differs := func(value float64) bool { return math.Abs(value-margin) > reach }
	box, ok := findRectangle(img, differs)
	isSmall := float64(area(box.Size())) < leastPanel*float64(len(img.Pixels)) ||
		min(box.Dx(), box.Dy()) < shortestPanel
	if !ok || isSmall {
		return panel{}, false
	}
	side := max(img.Size.X, img.Size.Y)
	widest := max(box.Min.X, box.Min.Y, img.Size.X-box.Max.X, img.Size.Y-box.Max.Y)
	p := panel{box: box, mode: model.Dark, framed: float64(widest) <= max(1, widestFrame*float64(side))}

	corner := box.Min.Y*img.Size.X + box.Min.X
	isBlurred := img.Pixels[corner] != img.Pixels[corner+img.Size.X+1] || spanOf(ringOf(img, box)).width() > 0
	if isBlurred {
		p.box = box.Inset(1 + side/128)
	}
	ring := ringOf(img, p.box)
	ground := median(ring)
	if ground < margin {
		p.mode = model.Light
	}
	contrast := margin - ground
	isInk := func(value float64) bool { return (value-ground)/contrast > 0.4 }
	p.ink = share(img.Crop(p.box).Pixels, isInk)
	isMostlyBare := share(ring, isInk) < 0.1 && p.ink < 0.5
	return p, differs(ground) && isMostlyBare
}

// findRectangle looks for four straight sides that differ from what is around them. What else there is, such as the
// labels of a plot, must be shorter.
func findRectangle(img grey, differs func(float64) bool) (box image.Rectangle, ok bool) {
	top, left, right := findSide(img, differs, 0, 1)
	if top == 0 {
		return box, false
	}
	bottom, bottomLeft, bottomRight := findSide(img, differs, img.Size.Y-1, -1)
	// A plot's ticks lengthen its sides.
	slack := 1 + img.Size.X/50
	if max(left-bottomLeft, bottomLeft-left, right-bottomRight, bottomRight-right) > slack {
		return box, false
	}
	box = image.Rect(max(left, bottomLeft), top, min(right, bottomRight), bottom+1)
	if !box.In(image.Rectangle{Max: img.Size}.Inset(1)) || box.Empty() {
		return box, false
	}
	// Just outside a rectangle is the margin. Just outside a chord of a disc is more of the disc.
	outside := box.Inset(-1 - slack/2).Intersect(image.Rectangle{Max: img.Size})
	return box, share(ringOf(img, box), differs) >= 0.9 && share(ringOf(img, outside), differs) < 0.25
}

// findSide walks the rows from y, and returns the first with a run long enough for a panel's side, and that run.
func findSide(img grey, differs func(float64) bool, y, step int) (row, from, to int) {
	for ; 0 <= y && y < img.Size.Y; y += step {
		from, to = longestRun(img.Row(y), differs)
		if float64(to-from) < leastPanel*float64(img.Size.X) {
			continue
		}
		// The first row may be blurred.
		if next := y + step; 0 <= next && next < img.Size.Y {
			nextFrom, nextTo := longestRun(img.Row(next), differs)
			if nextTo-nextFrom > to-from {
				from, to = nextFrom, nextTo
			}
		}
		return y, from, to
	}
	return 0, 0, 0
}

func longestRun(values []float64, holds func(float64) bool) (from, to int) {
	var start int
	for i, value := range values {
		if !holds(value) {
			start = i + 1
		} else if i+1-start > to-from {
			from, to = start, i+1
		}
	}
	return from, to
}

// ringOf returns the outermost values of a part of an image.
func ringOf(img grey, box image.Rectangle) []float64 {
	var values []float64
	for _, i := range (grey{Size: box.Size()}).Border() {
		x, y := box.Min.X+i%box.Dx(), box.Min.Y+i/box.Dx()
		values = append(values, img.Pixels[y*img.Size.X+x])
	}
	return values
}

// paste returns an image of a size that is empty but for a part.
func paste(part grey, at, size image.Point) grey {
	whole := grey{Size: size, Pixels: make([]float64, size.X*size.Y)}
	for y := range part.Size.Y {
		copy(whole.Row(at.Y + y)[at.X:], part.Row(y))
	}
	return whole
}
