package render

import (
	"image"
	"image/color"
	"math"
)

// field is a grid of numbers. Cell (column, row) covers the unit square at those coordinates.
type field struct {
	width, height int
	cells         []float64
}

func newField(size image.Point) field {
	return field{width: size.X, height: size.Y, cells: make([]float64, size.X*size.Y)}
}

func (f field) size() image.Point { return image.Pt(f.width, f.height) }

// index returns the cell that holds a point, or the nearest one.
func (f field) index(x, y float64) int {
	return clampToInt(y, f.height-1)*f.width + clampToInt(x, f.width-1)
}

// clampToInt rounds x down to a whole number from 0 to highest. NaN gives 0.
func clampToInt(x float64, highest int) int {
	switch {
	case x >= float64(highest):
		return highest
	case x > 0:
		return int(x)
	default:
		return 0
	}
}

// variation returns the total variation: for a shape of even height, that height times its perimeter.
func (f field) variation() float64 {
	total := 0.0
	for r := range f.height - 1 {
		for i := r * f.width; i < (r+1)*f.width-1; i++ {
			dx, dy := f.cells[i+1]-f.cells[i], f.cells[i+f.width]-f.cells[i]
			total += math.Sqrt(dx*dx + dy*dy)
		}
	}
	return total
}

// valueBelow returns the value under which the given share of the field's sum lies.
func (f field) valueBelow(share float64) float64 {
	const bins = 4096
	peak := f.peak()
	if !(peak > 0) {
		return 1
	}
	var sums [bins]float64
	total := 0.0
	for _, value := range f.cells {
		sums[clampToInt(value/peak*bins, bins-1)] += value
		total += value
	}
	below := 0.0
	for bin, sum := range sums {
		below += sum
		if below >= share*total {
			return peak * float64(bin+1) / bins
		}
	}
	return peak
}

// paint colours each cell by its intensity, from 0 to 1.
func (f field) paint(colors *ramp, intensity func(value float64) float64) *image.RGBA {
	picture := image.NewRGBA(image.Rectangle{Max: f.size()})
	for i, value := range f.cells {
		setPixel(picture, i, colors.at(intensity(value)))
	}
	return picture
}

// setPixel colours the i-th pixel of a whole picture, counted row by row.
func setPixel(picture *image.RGBA, i int, shade color.RGBA) {
	pixel := picture.Pix[4*i : 4*i+4]
	pixel[0], pixel[1], pixel[2], pixel[3] = shade.R, shade.G, shade.B, shade.A
}

func (f field) peak() float64 {
	peak := 0.0
	for _, value := range f.cells {
		if value > peak {
			peak = value
		}
	}
	return peak
}
