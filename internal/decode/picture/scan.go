package picture

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
)

// Scanner gives the rows of a decoded image.
type Scanner struct {
	// Row fills row with one brightness for each pixel of row y if Grey is set, and otherwise with the four numbers of
	// each Pixel. It may be called for any row, any number of times.
	Row          func(y int, row []float64)
	Grey, Opaque bool
	// Deep marks more than eight bits to a sample, of which an instrument may use only a few.
	Deep bool
}

func setPixel(row []float64, x int, p Pixel) {
	to := (*[4]float64)(row[4*x:])
	to[0], to[1], to[2], to[3] = p.R, p.G, p.B, p.A
}

// PixelAt reads a row that is not Grey.
func PixelAt(row []float64, x int) Pixel {
	p := (*[4]float64)(row[4*x:])
	return Pixel{p[0], p[1], p[2], p[3]}
}

// scanImage reads img. Go's WebP decoder returns video-range YCbCr in a type that means full range.
func scanImage(img image.RGBA64Image, videoRange bool) Scanner {
	opaque, ok := img.(interface{ Opaque() bool })
	s := Scanner{Opaque: ok && opaque.Opaque()}
	s.Row = func(y int, row []float64) {
		for x := range len(row) / 4 {
			c := img.RGBA64At(x, y)
			setPixel(row, x, Pixel{float64(c.R), float64(c.G), float64(c.B), float64(c.A)})
		}
	}
	switch img := img.(type) {
	case *image.Gray:
		s.Grey = true
		s.Row = scanBytes(img.Pix, img.Stride)
	case *image.Gray16:
		s.Grey, s.Deep = true, true
		s.Row = func(y int, row []float64) {
			samples := img.Pix[y*img.Stride:]
			for x := range row {
				row[x] = float64(binary.BigEndian.Uint16(samples[2*x:]))
			}
		}
	case *image.RGBA:
		s.Row = scanBytes(img.Pix, img.Stride)
	case *image.NRGBA:
		if s.Opaque {
			s.Row = scanBytes(img.Pix, img.Stride)
		}
	case *image.RGBA64, *image.NRGBA64:
		s.Deep = true
	case *image.YCbCr:
		s.Row = scanYCbCr(img, videoRange)
	case *image.NYCbCrA:
		scanOpaque := scanYCbCr(&img.YCbCr, videoRange)
		s.Row = func(y int, row []float64) {
			scanOpaque(y, row)
			for i := range row {
				row[i] *= float64(img.A[img.AOffset(i/4, y)]) / 0xff
			}
		}
	case *image.Paletted:
		s.Row = scanPaletted(img)
	}
	return s
}

func scanBytes(samples []byte, stride int) func(int, []float64) {
	return func(y int, row []float64) {
		for i, sample := range samples[y*stride:][:len(row)] {
			row[i] = float64(int(sample) * Level)
		}
	}
}

func scanPaletted(img *image.Paletted) func(int, []float64) {
	var palette [256]Pixel
	for i, c := range img.Palette[:min(len(img.Palette), len(palette))] {
		r, g, b, a := c.RGBA()
		palette[i] = Pixel{float64(r), float64(g), float64(b), float64(a)}
	}
	return func(y int, row []float64) {
		// A GIF's frame may cover only a part of the image.
		clear(row)
		covered := img.Rect.Intersect(image.Rect(0, y, len(row)/4, y+1))
		for x := covered.Min.X; x < covered.Max.X; x++ {
			setPixel(row, x, palette[img.Pix[img.PixOffset(x, y)]])
		}
	}
}

func scanYCbCr(img *image.YCbCr, videoRange bool) func(int, []float64) {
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
	return func(y int, row []float64) {
		lumas, start := img.Y[img.YOffset(0, y):], img.COffset(0, y)
		for x := range len(row) / 4 {
			at := start + columns[x]
			r, g, b := color.YCbCrToRGB(luma[lumas[x]], chroma[img.Cb[at]], chroma[img.Cr[at]])
			setPixel(row, x, Pixel{float64(int(r) * Level), float64(int(g) * Level), float64(int(b) * Level), White})
		}
	}
}

// FromArray views an array of shape (h, w, channels) as an image. It has 1, 3 or 4 channels.
func FromArray(a array.Array) *Picture {
	channels := a.Shape[2]
	p := &Picture{Source: a.Source, Stored: image.Pt(a.Shape[1], a.Shape[0]), Exact: true}
	grey := a.Transposed(2, 0, 1).Slice(0)
	if channels == 1 {
		p.Numbers = &Numbers{a.Element, func() (array.Array, error) { return grey, nil }}
	}
	p.Decode = func() (Scanner, error) {
		full, err := fullScale(a)
		return Scanner{Grey: channels == 1, Opaque: channels < 4, Row: func(y int, row []float64) {
			if channels == 1 {
				grey.Slice(y).Floats(row)
				floats.Scale(White/full, row)
				return
			}
			for x := range a.Shape[1] {
				channel := func(c int) float64 { return a.At(y, x, c) * (White / full) }
				pixel := Pixel{channel(0), channel(1), channel(2), White}
				if channels == 4 {
					pixel = Pixel{}.Plus(pixel, channel(3)/White)
				}
				setPixel(row, x, pixel)
			}
		}}, err
	}
	return p
}

// AsNumbers returns p with its Numbers, if it has any, as they stand: not scaled to White, and perhaps not finite.
func (p *Picture) AsNumbers() *Picture {
	if p.Numbers == nil {
		return p
	}
	raw := *p
	raw.Decode = func() (Scanner, error) {
		numbers, err := p.Numbers.Load()
		scan := func(y int, row []float64) { numbers.Slice(y).Floats(row) }
		return Scanner{Grey: true, Opaque: true, Row: scan}, err
	}
	return &raw
}

// fullScale returns the value of white: the first of 1, 255 and 65,535 that no value exceeds.
func fullScale(a array.Array) (float64, error) {
	if a.Element.Kind == array.Unsigned && a.Element.Size == 1 {
		return 0xff, nil
	}
	var largest float64
	row := make([]float64, a.Shape[1])
	rows := a.Transposed(0, 2, 1)
	for k := range a.Shape[0] * a.Shape[2] {
		rows.Slice(k / a.Shape[2]).Slice(k % a.Shape[2]).Floats(row)
		for x, value := range row {
			if !(math.Abs(value) <= math.MaxFloat64) {
				return 0, decode.Invalid("the pixel at [%d, %d] is %g; pixels must be finite", k/a.Shape[2], x, value)
			}
			if math.Abs(value) > largest {
				largest = math.Abs(value)
			}
		}
	}
	for _, full := range []float64{1, 0xff, 0xffff} {
		if largest <= full {
			return full, nil
		}
	}
	return largest, nil
}
