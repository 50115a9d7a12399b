package ingest

import (
	"image"
	"image/color"
)

// Channels run from 0 to white. They are whole numbers in a decoded image, so that sums of them are exact and a
// flat background is still flat after averaging.
const (
	white = 0xffff
	// level is one step of an 8-bit channel.
	level = 0x101
)

// pixel holds colours that are premultiplied by a.
type pixel struct{ r, g, b, a float64 }

func greyPixel(value float64) pixel { return pixel{value, value, value, white} }

func (p pixel) plus(q pixel, weight float64) pixel {
	return pixel{p.r + weight*q.r, p.g + weight*q.g, p.b + weight*q.b, p.a + weight*q.a}
}

// luma is that of ITU-R BT.601, written so that a grey pixel gives its own value exactly.
func (p pixel) luma() float64 { return p.g + 0.299*(p.r-p.g) + 0.114*(p.b-p.g) }

func (p pixel) overWhite() pixel {
	showing := white - p.a
	return pixel{p.r + showing, p.g + showing, p.b + showing, white}
}

// scanner fills row with row y of an image.
type scanner func(y int, row []pixel)

// scanImage reads img. Go's WebP decoder returns video-range YCbCr in a type that means full range.
func scanImage(img image.Image, videoRange bool) scanner {
	switch img := img.(type) {
	case *image.YCbCr:
		return scanYCbCr(img, videoRange)
	case *image.NYCbCrA:
		scanOpaque := scanYCbCr(&img.YCbCr, videoRange)
		return func(y int, row []pixel) {
			scanOpaque(y, row)
			for x := range row {
				row[x] = pixel{}.plus(row[x], float64(img.A[img.AOffset(x, y)])/0xff)
			}
		}
	case *image.Paletted:
		return scanPaletted(img)
	case image.RGBA64Image:
		return func(y int, row []pixel) {
			for x := range row {
				c := img.RGBA64At(x, y)
				row[x] = pixel{float64(c.R), float64(c.G), float64(c.B), float64(c.A)}
			}
		}
	}
	return func(y int, row []pixel) {
		for x := range row {
			row[x] = pixelOf(img.At(x, y))
		}
	}
}

func pixelOf(c color.Color) pixel {
	r, g, b, a := c.RGBA()
	return pixel{float64(r), float64(g), float64(b), float64(a)}
}

func scanPaletted(img *image.Paletted) scanner {
	var palette [256]pixel
	for i, c := range img.Palette[:min(len(img.Palette), len(palette))] {
		palette[i] = pixelOf(c)
	}
	return func(y int, row []pixel) {
		for x := range row {
			// A GIF's frame may cover only a part of the image.
			row[x] = pixel{}
			if image.Pt(x, y).In(img.Rect) {
				row[x] = palette[img.Pix[img.PixOffset(x, y)]]
			}
		}
	}
}

func scanYCbCr(img *image.YCbCr, videoRange bool) scanner {
	var luma, chroma [256]uint8
	for i := range 256 {
		luma[i], chroma[i] = uint8(i), uint8(i)
		if videoRange {
			luma[i] = uint8(min(max(float64(i-16)*255/219+0.5, 0), 255))
			chroma[i] = uint8(min(max(float64(i-128)*255/224+128.5, 0), 255))
		}
	}
	columns := make([]int, img.Rect.Dx())
	for x := range columns {
		columns[x] = img.COffset(x, 0)
	}
	return func(y int, row []pixel) {
		lumas, start := img.Y[img.YOffset(0, y):], img.COffset(0, y)
		for x := range row {
			at := start + columns[x]
			r, g, b := color.YCbCrToRGB(luma[lumas[x]], chroma[img.Cb[at]], chroma[img.Cr[at]])
			row[x] = pixel{float64(r) * level, float64(g) * level, float64(b) * level, white}
		}
	}
}
