package picture

import (
	"image"
	"image/color"
	"math"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

// Channels run from 0 to white. They are whole numbers in a decoded image, so that sums of them are exact and a
// flat background is still flat after averaging.
const (
	White = 0xffff
	// Level is one step of an 8-bit channel.
	Level = 0x101
)

// Pixel holds colours that are premultiplied by a.
type Pixel struct{ R, G, B, A float64 }

// Grey returns an opaque pixel.
func Grey(value float64) Pixel { return Pixel{value, value, value, White} }

// Plus returns p + weight × q.
func (p Pixel) Plus(q Pixel, weight float64) Pixel {
	return Pixel{p.R + weight*q.R, p.G + weight*q.G, p.B + weight*q.B, p.A + weight*q.A}
}

// Luma is that of ITU-R BT.601, written so that a grey pixel gives its own value exactly.
func (p Pixel) Luma() float64 { return p.G + 0.299*(p.R-p.G) + 0.114*(p.B-p.G) }

// OverWhite returns p as it looks on a white background.
func (p Pixel) OverWhite() Pixel {
	showing := White - p.A
	return Pixel{p.R + showing, p.G + showing, p.B + showing, White}
}

// Scanner fills row with row y of an image.
type Scanner func(y int, row []Pixel)

// scanImage reads img. Go's WebP decoder returns video-range YCbCr in a type that means full range.
func scanImage(img image.RGBA64Image, videoRange bool) Scanner {
	switch img := img.(type) {
	case *image.YCbCr:
		return scanYCbCr(img, videoRange)
	case *image.NYCbCrA:
		scanOpaque := scanYCbCr(&img.YCbCr, videoRange)
		return func(y int, row []Pixel) {
			scanOpaque(y, row)
			for x := range row {
				row[x] = Pixel{}.Plus(row[x], float64(img.A[img.AOffset(x, y)])/0xff)
			}
		}
	case *image.Paletted:
		return scanPaletted(img)
	}
	return func(y int, row []Pixel) {
		for x := range row {
			c := img.RGBA64At(x, y)
			row[x] = Pixel{float64(c.R), float64(c.G), float64(c.B), float64(c.A)}
		}
	}
}

func scanPaletted(img *image.Paletted) Scanner {
	var palette [256]Pixel
	for i, c := range img.Palette[:min(len(img.Palette), len(palette))] {
		r, g, b, a := c.RGBA()
		palette[i] = Pixel{float64(r), float64(g), float64(b), float64(a)}
	}
	return func(y int, row []Pixel) {
		for x := range row {
			// A GIF's frame may cover only a part of the image.
			row[x] = Pixel{}
			if image.Pt(x, y).In(img.Rect) {
				row[x] = palette[img.Pix[img.PixOffset(x, y)]]
			}
		}
	}
}

func scanYCbCr(img *image.YCbCr, videoRange bool) Scanner {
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
	return func(y int, row []Pixel) {
		lumas, start := img.Y[img.YOffset(0, y):], img.COffset(0, y)
		for x := range row {
			at := start + columns[x]
			r, g, b := color.YCbCrToRGB(luma[lumas[x]], chroma[img.Cb[at]], chroma[img.Cr[at]])
			row[x] = Pixel{float64(r) * Level, float64(g) * Level, float64(b) * Level, White}
		}
	}
}

// FromArray views an array of shape (h, w, channels) as an image.
func FromArray(a array.Array) *Picture {
	channels := a.Shape[2]
	return &Picture{
		Source: "Image from an " + a.Source, Stored: image.Pt(a.Shape[1], a.Shape[0]), Exact: true,
		Decode: func() (Scanner, error) {
			full, err := fullScale(a)
			if err != nil {
				return nil, err
			}
			return func(y int, row []Pixel) {
				for x := range row {
					channel := func(c int) float64 { return a.At(y, x, c) * (White / full) }
					row[x] = Grey(channel(0))
					if channels >= 3 {
						row[x].G, row[x].B = channel(1), channel(2)
					}
					if channels == 4 {
						row[x] = Pixel{}.Plus(row[x], channel(3)/White)
					}
				}
			}, nil
		},
	}
}

// fullScale returns the value of white: the first of 1, 255 and 65,535 that no value exceeds.
func fullScale(a array.Array) (float64, error) {
	if a.Element.Kind == array.Unsigned && a.Element.Size == 1 {
		return 0xff, nil
	}
	var largest float64
	for y := range a.Shape[0] {
		for k := range a.Shape[1] * a.Shape[2] {
			value := a.At(y, k/a.Shape[2], k%a.Shape[2])
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return 0, decode.Invalid("the pixel at [%d, %d] is %g; pixels must be finite", y, k/a.Shape[2], value)
			}
			largest = max(largest, math.Abs(value))
		}
	}
	for _, full := range []float64{1, 0xff, 0xffff} {
		if largest <= full {
			return full, nil
		}
	}
	return largest, nil
}

// Distance is the largest difference in one channel.
func (p Pixel) Distance(q Pixel) float64 {
	return max(math.Abs(p.R-q.R), math.Abs(p.G-q.G), math.Abs(p.B-q.B))
}

// Tint is what is left of a colour without its grey.
func (p Pixel) Tint() Pixel { return p.Plus(Grey(p.Luma()), -1) }

// DistanceToBlend measures how far p lies from the line through two different colours.
func (p Pixel) DistanceToBlend(from, to Pixel) float64 {
	d, e := to.Plus(from, -1), p.Plus(from, -1)
	return p.Distance(from.Plus(d, (d.R*e.R+d.G*e.G+d.B*e.B)/(d.R*d.R+d.G*d.G+d.B*d.B)))
}
