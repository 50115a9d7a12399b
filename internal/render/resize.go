package render

import (
	"image"

	xdraw "golang.org/x/image/draw"
)

// resizeSmoothly scales a picture that has no detail finer than a few of its pixels.
func resizeSmoothly(picture *image.RGBA, to image.Rectangle) *image.RGBA {
	// The exact filter needs much memory, and the approximate one skips pixels only if it shrinks by half.
	if picture.Rect.Dx() >= 2*to.Dx() || picture.Rect.Dy() >= 2*to.Dy() {
		return resize(xdraw.BiLinear, picture, to)
	}
	return resize(xdraw.ApproxBiLinear, picture, to)
}

// resizeBlocks scales a picture and keeps its pixels as squares of one size, whatever the factor.
func resizeBlocks(picture *image.RGBA, to image.Rectangle) *image.RGBA {
	size := picture.Rect.Size()
	factor := (max(to.Dx(), to.Dy())-1)/max(size.X, size.Y) + 1
	enlarged := resize(xdraw.NearestNeighbor, picture, image.Rectangle{Max: size.Mul(factor)})
	return resizeSmoothly(enlarged, to)
}

func resize(scaler xdraw.Scaler, picture *image.RGBA, to image.Rectangle) *image.RGBA {
	if picture.Rect == to {
		return picture
	}
	resized := image.NewRGBA(to)
	scaler.Scale(resized, to, picture, picture.Rect, xdraw.Src, nil)
	return resized
}

// paste copies a picture onto another with its corner at the given place.
func paste(onto, picture *image.RGBA, at image.Point) {
	xdraw.Draw(onto, image.Rectangle{Min: at, Max: at.Add(picture.Rect.Size())}, picture, picture.Rect.Min, xdraw.Src)
}
