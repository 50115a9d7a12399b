package ingest

import (
	"image"
	"math"
)

// picture views an array of shape (h, w, channels) as an image.
func (a array) picture() *picture {
	channels := a.shape[2]
	return &picture{
		source: "Image from an " + a.source, stored: image.Pt(a.shape[1], a.shape[0]), exact: true,
		decode: func() (scanner, error) {
			full, err := a.fullScale()
			if err != nil {
				return nil, err
			}
			return func(y int, row []pixel) {
				for x := range row {
					channel := func(c int) float64 { return a.at(y, x, c) * (white / full) }
					row[x] = greyPixel(channel(0))
					if channels >= 3 {
						row[x].g, row[x].b = channel(1), channel(2)
					}
					if channels == 4 {
						row[x] = pixel{}.plus(row[x], channel(3)/white)
					}
				}
			}, nil
		},
	}
}

// fullScale returns the value of white: the first of 1, 255 and 65,535 that no value exceeds.
func (a array) fullScale() (float64, error) {
	if a.element.holdsPixels() && a.element.kind != boolKind {
		return 0xff, nil
	}
	var largest float64
	for y := range a.shape[0] {
		for k := range a.shape[1] * a.shape[2] {
			value := a.at(y, k/a.shape[2], k%a.shape[2])
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return 0, wrong("the pixel at [%d, %d] is %g; pixels must be finite", y, k/a.shape[2], value)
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
