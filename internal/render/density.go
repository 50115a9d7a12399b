package render

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"
)

// density is a measure on the cells of two lattices, as mass in each of the inputs' pixels or voxels.
type density struct {
	field
	x, y lattice
	// blocks tells that the cells are the measure's own, to be shown as squares and not interpolated.
	blocks bool
	// arrayPeak is set where the atoms were spread as bells. It is the greatest number in the download of the density,
	// which shares them less widely.
	arrayPeak float64
}

func newDensity(x, y lattice) density {
	return density{field: newField(image.Pt(x.count, y.count)), x: x, y: y}
}

// shading ends at the greatest number in the download of the density, so that picture and array have one scale.
// Where that would clip the bells, or leave them faint, they keep a scale of their own, and the colour bar says so.
func (d density) shading(style Style) shading {
	const faint = 0.5
	s := newShading(style, d.field)
	if d.arrayPeak == 0 {
		return s
	}
	brightness := s.full / d.arrayPeak
	if faint <= brightness && brightness <= 1 {
		s.full = d.arrayPeak
	} else {
		s.isSmoothed = true
	}
	return s
}

// tally adds mass to the cell that holds a point.
func (d density) tally(x, y, mass float64) {
	d.cells[d.index(d.x.position(x), d.y.position(y))] += mass
}

// share adds mass to the four cells around a point, linearly.
func (d density) share(x, y, mass float64) {
	x = min(max(d.x.position(x)-0.5, 0), float64(d.width-1))
	y = min(max(d.y.position(y)-0.5, 0), float64(d.height-1))
	column, row := clampToInt(x, d.width-2), clampToInt(y, d.height-2)
	right := x - float64(column)       // The share of the right column.
	lower := mass * (y - float64(row)) // The mass of the lower row.
	at := row*d.width + column
	d.cells[at] += (mass - lower) * (1 - right)
	d.cells[at+1] += (mass - lower) * right
	d.cells[at+d.width] += lower * (1 - right)
	d.cells[at+d.width+1] += lower * right
}

// spread adds mass around a point, as a bell of a width in cells.
func (d density) spread(atom *bell, x, y, width, mass float64) {
	atom.place(d.field, d.x.position(x), d.y.position(y), width)
	d.add(atom, mass)
}

// resample returns the density's mean in each pixel of a picture. Each span runs from the picture's left or
// top to its other side, and so may run backwards.
func (d density) resample(size image.Point, across, down span) field {
	columns := tapsFor(d.x, across, size.X, d.blocks)
	rows := tapsFor(d.y, down, size.Y, d.blocks)
	out := newField(size)
	line := make([]float64, d.width)
	for r, row := range rows {
		clear(line)
		for n, weight := range row.weights {
			floats.AddScaled(line, weight, d.cells[(row.first+n)*d.width:][:d.width])
		}
		for c, column := range columns {
			sum := 0.0
			for n, weight := range column.weights {
				sum += weight * line[column.first+n]
			}
			out.cells[r*size.X+c] = sum
		}
	}
	return out
}

// paint draws a part of the density, as resample takes it. A thumbnail has no colour bar to agree with, and
// is shaded by what it shows, so that thin lines do not fade away as it shrinks.
func (d density) paint(size image.Point, across, down span, style Style) *image.RGBA {
	shown := d.resample(size, across, down)
	if style.Bare {
		return newShading(style, shown).paint(shown)
	}
	return d.shading(style).paint(shown)
}

// taps are the shares of neighbouring cells in one pixel.
type taps struct {
	first   int
	weights []float64
}

// tapsFor averages cells over each pixel where they are blocks or smaller than it, and else interpolates them.
func tapsFor(cells lattice, shown span, pixels int, blocks bool) []taps {
	const rounding = 1e-9
	start := cells.position(shown.low)
	stride := shown.width() / cells.step / float64(pixels)
	// Linear interpolation is the mean over a window of one cell.
	half := math.Abs(stride) / 2
	if !blocks {
		half = max(half, 0.5)
	}
	all := make([]taps, pixels)
	for p := range all {
		middle := start + (float64(p)+0.5)*stride
		from, to := max(middle-half, 0), min(middle+half, float64(cells.count))
		all[p].first = clampToInt(from+rounding, cells.count-1)
		for cell := float64(all[p].first); cell < to-rounding; cell++ {
			overlap := min(to, cell+1) - max(from, cell)
			all[p].weights = append(all[p].weights, overlap/(to-from))
		}
	}
	return all
}
