package render

import "math"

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

// spline is the cubic B-spline of width 1, at an offset from its centre.
func spline(offset float64) float64 {
	offset = math.Abs(offset)
	if offset < 1 {
		return 2.0/3 + offset*offset*(offset/2-1)
	}
	rest := 2 - offset
	if rest > 0 {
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
			// The first is the mirror image in the lower end, and the second that in the upper.
			mirrored := min(max(cell, -1-cell), 2*cells-1-cell)
			within = min(max(mirrored, first), last)
		}
		shares[within-first] += perCell * spline((float64(cell)+0.5-centre)*perCell)
	}
	return first, shares
}

// add spreads a mass over the cells under a bell.
func (f field) add(b *bell, mass float64) {
	for r, down := range b.down {
		row := f.cells[(b.top+r)*f.width+b.left:][:len(b.across)]
		for c, across := range b.across {
			row[c] += mass * down * across
		}
	}
}
