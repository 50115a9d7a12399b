package render

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/floats"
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

// bell is a cubic B-spline, sampled at the cells of a field. Bells of width 1 that stand a cell apart sum to
// a constant, and on any finer lattice nearly so. Its slices are reused from one atom to the next.
type bell struct {
	left, top    int
	across, down []float64
}

// place centres the bell on a point of the field. It reaches twice its width, which is at least one cell.
func (b *bell) place(f field, x, y, width float64) {
	b.left, b.across = sampleSpline(b.across, x, width, f.width)
	b.top, b.down = sampleSpline(b.down, y, width, f.height)
}

func spline(offset float64) float64 {
	offset = math.Abs(offset)
	if offset < 1 {
		return 2.0/3 + offset*offset*(offset/2-1)
	}
	if rest := 2 - offset; rest > 0 {
		return rest * rest * rest / 6
	}
	return 0
}

// sampleSpline returns the first cell that a bell reaches, and its share of each. What falls beyond an end is
// reflected, so that an even density stays even up to the edge.
func sampleSpline(shares []float64, centre, width float64, cells int) (int, []float64) {
	centre = min(max(centre, 0), float64(cells))
	from, to := int(math.Floor(centre-2*width+0.5)), int(centre+2*width-0.5)
	first, last := max(from, 0), min(to, cells-1)
	shares = append(shares[:0], make([]float64, last-first+1)...)
	perCell := 1 / width
	for cell := from; cell <= to; cell++ {
		within := cell
		if cell < first || cell > last {
			within = min(max(min(max(cell, -1-cell), 2*cells-1-cell), first), last)
		}
		shares[within-first] += perCell * spline((float64(cell)+0.5-centre)*perCell)
	}
	return first, shares
}

func (f field) add(b *bell, mass float64) {
	for r, down := range b.down {
		row := f.cells[(b.top+r)*f.width+b.left:][:len(b.across)]
		for c, across := range b.across {
			row[c] += mass * down * across
		}
	}
}

// blurred returns the field with each cell spread as a bell of the given width.
func (f field) blurred(width float64) field {
	return f.rowsBlurredTransposed(width).rowsBlurredTransposed(width)
}

func (f field) rowsBlurredTransposed(width float64) field {
	reach := int(2 * width)
	_, shares := sampleSpline(nil, float64(reach)+0.5, width, 2*reach+1)
	out, line := newField(image.Pt(f.height, f.width)), make([]float64, f.width+2*reach)
	for r := range f.height {
		clear(line)
		for offset, share := range shares {
			floats.AddScaled(line[offset:][:f.width], share, f.cells[r*f.width:][:f.width])
		}
		for c, value := range line[reach:][:f.width] {
			out.cells[c*f.height+r] = value
		}
	}
	return out
}

// boxMean returns the mean over the square of the given radius around each cell.
func (f field) boxMean(radius int) field {
	return f.rowMeanTransposed(radius).rowMeanTransposed(radius)
}

func (f field) rowMeanTransposed(radius int) field {
	out := newField(image.Pt(f.height, f.width))
	sums := make([]float64, f.width+1)
	for r := range f.height {
		for c, value := range f.cells[r*f.width:][:f.width] {
			sums[c+1] = sums[c] + value
		}
		for c := range f.width {
			from, to := max(c-radius, 0), min(c+radius+1, f.width)
			out.cells[c*f.height+r] = (sums[to] - sums[from]) / float64(to-from)
		}
	}
	return out
}

// flatten removes ripples that are small beside the level around them, and keeps edges and thin lines. It is
// the guided filter of He, Sun and Tang (2010), with the field as its own guide and a relative threshold.
func (f field) flatten(radius int, ripple float64) {
	squares := newField(f.size())
	for i, value := range f.cells {
		squares.cells[i] = value * value
	}
	gain, offset := squares.boxMean(radius), f.boxMean(radius)
	for i, mean := range offset.cells {
		variance := max(gain.cells[i]-mean*mean, 0)
		kept := 1.0
		if mean > 0 {
			contrast := variance / (ripple * ripple * mean * mean)
			kept = 1 - 1/(1+contrast*contrast)
		}
		if math.IsNaN(kept) {
			kept = 1
		}
		gain.cells[i], offset.cells[i] = kept, (1-kept)*mean
	}
	gain, offset = gain.boxMean(radius), offset.boxMean(radius)
	for i, value := range f.cells {
		f.cells[i] = gain.cells[i]*value + offset.cells[i]
	}
}

// sharpen is an unsharp mask, which adds a share of each cell's difference from the mean around it.
func (f field) sharpen(radius int, share float64) {
	for i, mean := range f.boxMean(radius).cells {
		f.cells[i] = max(f.cells[i]+share*(f.cells[i]-mean), 0)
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

// levelBelow returns the value under which the given share of the field's sum lies.
func (f field) levelBelow(share float64) float64 {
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
		if below += sum; below >= share*total {
			return peak * float64(bin+1) / bins
		}
	}
	return peak
}

// paint colours each cell by its level from 0 to 1.
func (f field) paint(colors *ramp, level func(value float64) float64) *image.RGBA {
	picture := image.NewRGBA(image.Rectangle{Max: f.size()})
	for i, value := range f.cells {
		setPixel(picture, i, colors.at(level(value)))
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
