package render

import (
	"image"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
)

// lattice is a row of evenly spaced values.
type lattice struct {
	first, step float64
	count       int
}

// findLattice returns the lattice of at most limit values that holds one coordinate of all atoms, if any.
func findLattice(measures []measure.Measure, axis, limit int) (lattice, bool) {
	seen := map[float64]bool{}
	var values []float64
	for _, m := range measures {
		for j := range m.Len() {
			if x := m.Point(j)[axis]; !seen[x] {
				seen[x] = true
				values = append(values, x)
			}
			if len(values) > limit {
				return lattice{}, false
			}
		}
	}
	slices.Sort(values)
	width, gap := values[len(values)-1]-values[0], math.Inf(1)
	for i, x := range values[1:] {
		gap = min(gap, x-values[i])
	}
	steps := math.Round(width / gap)
	if steps < 1 || steps >= float64(limit) {
		return lattice{}, false
	}
	l := lattice{first: values[0], step: width / steps, count: int(steps) + 1}
	// Values that were rounded when they were saved are a little off.
	const slack = 0.02
	off := func(x float64) bool { return math.Abs(math.Remainder((x-l.first)/l.step, 1)) > slack }
	return l, !slices.ContainsFunc(values, off)
}

// cells returns the range that the lattice covers if each value stands for a step.
func (l lattice) cells() span {
	return span{low: l.first - l.step/2, high: l.first + l.step*(float64(l.count)-0.5)}
}

// grid shows histograms on a lattice in the plane as images. As dots, their barycenters would be a moiré.
type grid struct {
	x, y    span
	drawing drawing
}

func findGrid(inputs []measure.Measure) *grid {
	const mostCells, leastAtoms, leastFill = 1024, 40, 0.02
	columns, isColumns := findLattice(inputs, 0, mostCells)
	rows, isRows := findLattice(inputs, 1, mostCells)
	atoms := 0.0
	for _, m := range inputs {
		atoms += float64(m.Len()) / float64(len(inputs))
	}
	if !isColumns || !isRows || atoms < max(leastAtoms, leastFill*float64(columns.count*rows.count)) {
		return nil
	}
	// A border of empty cells lets the outermost atoms fade out.
	const border = 2
	for _, l := range []*lattice{&columns, &rows} {
		l.first, l.count = l.first-border*l.step, l.count+2*border
	}
	g := &grid{x: columns.cells(), y: rows.cells()}
	g.drawing.canvas = Canvas{Width: columns.count, Height: rows.count}
	images := make([]measure.Measure, len(inputs))
	for i, m := range inputs {
		images[i] = g.onCanvas(m)
	}
	g.drawing = newDrawing(images, g.drawing.canvas)
	return g
}

// onCanvas gives m the coordinates of an image, whose y runs downwards.
func (g *grid) onCanvas(m measure.Measure) measure.Measure {
	canvas, moved := g.drawing.canvas, measure.Measure{Dim: 2, Masses: m.Masses}
	for j := range m.Len() {
		x, y := (m.Point(j)[0]-g.x.low)/g.x.width(), (g.y.high-m.Point(j)[1])/g.y.width()
		moved.Coords = append(moved.Coords, x*float64(canvas.Width)/canvas.side(), y*float64(canvas.Height)/canvas.side())
	}
	return moved
}

func (g *grid) holds(m measure.Measure) bool {
	for j := range m.Len() {
		if g.x.with(m.Point(j)[0]) != g.x || g.y.with(m.Point(j)[1]) != g.y {
			return false
		}
	}
	return true
}

// paint draws m as an image, in its place on a panel.
func (g *grid) paint(p panel, m measure.Measure, style Style, draw func(drawing, measure.Measure, Style) *image.RGBA) {
	place := p.page.pixelsBetween(p.place([]float64{g.x.low, g.y.low}), p.place([]float64{g.x.high, g.y.high}))
	style.Size = max(place.Dx(), place.Dy(), 1)
	picture := resizeSmoothly(draw(g.drawing, g.onCanvas(m), style), place)
	paste(p.page.pixels, picture, place.Min, p.page.pixelsBetween(p.area.Min, p.area.Max).Inset(1))
}
