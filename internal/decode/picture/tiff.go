package picture

import (
	"image"
	"image/color"
	"math"
	"strconv"
	"sync"
	"weak"

	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/tiff"
)

// openTIFF gives a picture for each page, and for each band of a grey page that has several.
func openTIFF(data []byte, most int) ([]Page, error) {
	found, err := tiff.Pages(data, most)
	if err != nil {
		return nil, err
	}
	var pages []Page
	for i, page := range found {
		source := "TIFF"
		bands, samples := 1, page.Decode
		if len(found) > 1 {
			source = "Page " + strconv.Itoa(i+1) + " of a TIFF"
		}
		if page.IsGrey() && page.Alpha == tiff.NoAlpha && page.Samples > 1 {
			bands, samples = page.Samples, shared(samples)
		}
		if page.Element.Kind != array.Unsigned || page.Element.Size > 2 {
			source += " of " + page.Element.Name()
		}
		for band := range min(bands, most-len(pages)) {
			pages = append(pages, func() (*Picture, error) {
				p := tiffImage{page, band, samples}.picture()
				p.Source = source
				if bands > 1 {
					p.Source += ", band " + strconv.Itoa(band+1)
				}
				return p, page.Refusal
			})
		}
	}
	return pages, nil
}

// shared lets the bands of a page use one decoding of it, without keeping that in memory for the whole request.
func shared(decode func() (array.Array, error)) func() (array.Array, error) {
	var turn sync.Mutex
	var last weak.Pointer[array.Array]
	return func() (array.Array, error) {
		turn.Lock()
		defer turn.Unlock()
		if a := last.Value(); a != nil {
			return *a, nil
		}
		a, err := decode()
		if err == nil {
			last = weak.Make(&a)
		}
		return a, err
	}
}

// tiffImage is a page, or one band of it.
type tiffImage struct {
	*tiff.Page
	band    int
	samples func() (array.Array, error)
}

func (t tiffImage) picture() *Picture {
	p := &Picture{Stored: image.Pt(t.Width, t.Height), Orientation: orientation(t.Orientation), Decode: t.scan}
	if t.Lossy {
		p.CodecNoise = UsualCodecNoise
	}
	if t.IsGrey() && t.Alpha == tiff.NoAlpha && !t.hasLevels() {
		p.Numbers = &Numbers{t.Element, func() (array.Array, error) {
			a, err := t.samples()
			if err != nil {
				return a, err
			}
			return a.Transposed(2, 0, 1).Slice(t.band), nil
		}}
	}
	return p
}

// hasLevels reports whether the samples run from black to white, as a picture's do.
func (t tiffImage) hasLevels() bool { return t.Element.Kind == array.Unsigned && t.Bits <= 16 }

func (t tiffImage) scan() (Scanner, error) {
	a, err := t.samples()
	if err != nil {
		return Scanner{}, err
	}
	channels := a.Transposed(2, 0, 1)
	// Scaling by a whole number keeps the samples whole.
	full := math.Exp2(float64(t.Bits)) - 1
	scale := math.Floor(White / full)
	if !t.hasLevels() {
		if t.Model.Colors() == 1 && t.Alpha == tiff.NoAlpha {
			a = channels.Slice(t.band).WithAxis(2)
		}
		full, err = fullScale(a)
		scale = White / full
	}
	read := func(channel, y int, values []float64) {
		channels.Slice(t.band + channel).Slice(y).Floats(values)
		if channel == 0 && t.Model == tiff.Palette {
			return
		}
		for x, value := range values {
			if channel == 0 && t.Model == tiff.WhiteIsZero {
				value = full - value
			}
			values[x] = value * scale
		}
	}
	s := Scanner{Grey: t.IsGrey() && t.Alpha == tiff.NoAlpha, Opaque: t.Alpha == tiff.NoAlpha, Deep: t.Bits > 8}
	s.Row = func(y int, row []float64) { read(0, y, row) }
	if !s.Grey {
		s.Row = t.scanColors(read, full*scale)
	}
	return s, err
}

func (t tiffImage) scanColors(read func(channel, y int, values []float64), opaque float64) func(int, []float64) {
	colors, palette := t.Model.Colors(), t.Palette()
	var values [5][]float64
	used := colors + min(int(t.Alpha), 1)
	for channel := range used {
		values[channel] = make([]float64, t.Width)
	}
	return func(y int, row []float64) {
		for channel := range used {
			read(channel, y, values[channel])
		}
		for x, first := range values[0] {
			p := Grey(first)
			switch t.Model {
			case tiff.RGB:
				p.G, p.B = values[1][x], values[2][x]
			case tiff.Palette:
				c := palette[int(first)]
				p.R, p.G, p.B = c[0], c[1], c[2]
			case tiff.YCbCr:
				r, g, b := color.YCbCrToRGB(uint8(first/Level), uint8(values[1][x]/Level), uint8(values[2][x]/Level))
				p.R, p.G, p.B = float64(r)*Level, float64(g)*Level, float64(b)*Level
			case tiff.CMYK:
				left := func(ink int) float64 {
					return math.Round((White - values[ink][x]) * (White - values[3][x]) / White)
				}
				p.R, p.G, p.B = left(0), left(1), left(2)
			}
			if t.Alpha != tiff.NoAlpha {
				alpha := values[colors][x] / opaque
				if t.Alpha == tiff.Straight {
					p.R, p.G, p.B = math.Floor(p.R*alpha), math.Floor(p.G*alpha), math.Floor(p.B*alpha)
				}
				p.A = math.Round(White * alpha)
			}
			setPixel(row, x, p)
		}
	}
}
