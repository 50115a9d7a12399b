package raster

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/solver/measure"
)

// rounding is a fraction of a pixel that only rounding can give. An atom that misses a pixel's centre by less gives
// nothing to the next pixel.
const rounding = 1e-9

// axis is one axis of a grid, as the atoms of one measure meet it.
type axis struct {
	count   int
	toIndex [4]float64
	// width is that of an atom's cell, in pixels, and so how far its tent reaches to each side. It is at least 1.
	width float64
	// pair and shares are the buffers in which footprint returns its shares.
	pair   [2]float64
	shares []float64
}

func (g Grid) axisOf(m measure.Measure, which int) *axis {
	a := &axis{count: g.Shape[which], toIndex: g.ToIndex[which]}
	// A cell that is tilted against the array becomes the upright one with the same variance along each axis.
	for k, side := range m.Cell {
		a.width = math.Hypot(a.width, a.toIndex[k]*side)
	}
	whole := math.Round(a.width)
	if math.Abs(a.width-whole) < rounding*whole {
		a.width = whole
	}
	a.width = max(a.width, 1)
	return a
}

// index returns where a point lies along the axis. Pixels have their centres at whole numbers.
func (a *axis) index(point []float64) float64 {
	index := a.toIndex[3]
	for k, x := range point {
		index += a.toIndex[k] * x
	}
	return index
}

// footprint returns the first pixel that an atom reaches, and its share in each from there on. The shares last until
// the next call.
func (a *axis) footprint(point []float64) (first int, shares []float64) {
	if a.width > 1 {
		return a.tent(a.index(point))
	}
	// This is the tent of one pixel, which nearly every atom has. An atom past an end counts as lying there.
	index := a.index(point)
	last := float64(a.count - 1)
	if index < 0 {
		index = 0
	} else if index > last {
		index = last
	}
	before := int(index + rounding)
	offset := index - float64(before)
	if offset < rounding {
		return before, onCentre
	}
	a.pair = [2]float64{1 - offset, offset}
	return before, a.pair[:]
}

// onCentre is the footprint of an atom on a pixel's centre.
var onCentre = []float64{1}

// tent is the footprint of a cell. What lies past an end of the array is mirrored into it, so that an even density
// stays even up to the edge. A cell that is further out than those of any coarse level counts as lying there.
func (a *axis) tent(index float64) (first int, shares []float64) {
	overhang := 2 * (a.width - 1)
	centre := min(max(index, -overhang), float64(a.count-1)+overhang)
	from := int(math.Floor(centre-a.width+rounding)) + 1
	to := int(math.Ceil(centre+a.width-rounding)) - 1

	// A tent that lies across an end reaches the last pixel, and its mirrored part may reach further in than the rest.
	first = min(max(from, 0), a.mirrored(to))
	last := max(min(to, a.count-1), a.mirrored(from))
	a.shares = append(a.shares[:0], make([]float64, last-first+1)...)
	for pixel := from; pixel <= to; pixel++ {
		a.shares[a.mirrored(pixel)-first] += a.width - math.Abs(float64(pixel)-centre)
	}
	floats.Scale(1/floats.Sum(a.shares), a.shares)
	return first, a.shares
}

// mirrored returns the pixel that takes the mass of one which may lie past an end.
func (a *axis) mirrored(pixel int) int {
	switch {
	case pixel < 0:
		return min(-1-pixel, a.count-1)
	case pixel >= a.count:
		return max(2*a.count-1-pixel, 0)
	default:
		return pixel
	}
}
