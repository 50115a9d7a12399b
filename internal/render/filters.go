package render

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A separable filter runs along the rows and transposes the result. Doing that twice filters along both axes.

// blurred returns the field with each cell spread as a bell of the given width.
func (f field) blurred(width float64) field {
	return f.rowsBlurredTransposed(width).rowsBlurredTransposed(width)
}

func (f field) rowsBlurredTransposed(width float64) field {
	reach := int(2 * width)
	_, shares := sampleSpline(nil, float64(reach)+0.5, width, 2*reach+1)
	out := newField(image.Pt(f.height, f.width))
	line := make([]float64, f.width+2*reach)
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

// flatten removes ripples that are small beside the mean around them, and keeps edges and thin lines. It is
// the guided filter of He, Sun and Tang (2010), with the field as its own guide and a relative threshold.
func (f field) flatten(radius int, ripple float64) {
	squares := newField(f.size())
	for i, value := range f.cells {
		squares.cells[i] = value * value
	}
	// Each cell becomes gain·value + offset. To save memory, those two start as the local moments.
	gain := squares.boxMean(radius)
	offset := f.boxMean(radius)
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
		gain.cells[i] = kept
		offset.cells[i] = (1 - kept) * mean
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
