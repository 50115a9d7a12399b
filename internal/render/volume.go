package render

import (
	"cmp"
	"image"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
)

// Volume describes the voxels that a job's inputs were read from.
type Volume struct {
	// Steps holds, for each input, the extent of a voxel along x, y and z.
	Steps [][3]float64
	// Unit is that of the coordinates, if they have one.
	Unit string
	// AsImage tells that y and z run downwards, as an array's indices do.
	AsImage bool
}

// volume shows measures of voxels as three slices and a projection, along the axes of their coordinates.
type volume struct {
	Volume
	inputs []measure.Measure
	ink    ink
	// voxels holds the finest cells of any input, over the bounds of all.
	voxels [3]lattice
}

func newVolume(inputs []measure.Measure, described Volume) volume {
	// Inputs that lie far apart, or whose voxels differ much in size, get larger cells, so that drawing stays quick.
	const border, mostCells, mostCellsPerVoxel = 3, 1024, 4
	v := volume{Volume: described, inputs: inputs, ink: inkOf(inputs)}
	for a := range 3 {
		values, steps := emptySpan(), emptySpan()
		for i, m := range inputs {
			values = values.joined(rangeOf(m, a))
			steps = steps.with(v.Steps[i][a])
		}
		step := max(steps.low, steps.high/mostCellsPerVoxel, values.width()/mostCells)
		bordered := values.widened(values.width() + 2*border*step)
		v.voxels[a] = covering(bordered, inputs[0].Coords[a], step)
	}
	return v
}

func (v volume) holds(m measure.Measure) bool {
	return within(m, v.voxels[0].cells(), v.voxels[1].cells(), v.voxels[2].cells())
}

// shown returns the range of an axis from a picture's left, or from its foot.
func (v volume) shown(a int) span {
	if v.AsImage && a > 0 {
		return v.voxels[a].cells().reversed()
	}
	return v.voxels[a].cells()
}

// solid is a weighted measure, with the cells on which to draw it.
type solid struct {
	measure measure.Measure
	weight  float64
	// cells is nil where the atoms lie between voxels.
	cells []lattice
}

// solidOf finds the cells on which to draw m. Those are its own if it has any, and otherwise the largest of the given
// voxels on which its atoms lie.
func (v volume) solidOf(m measure.Measure, weight float64, steps ...[3]float64) solid {
	if m.Cell != nil {
		return solid{measure: m, weight: weight, cells: v.cellsThrough(m, [3]float64(m.Cell))}
	}
	largestFirst := func(a, b [3]float64) int { return cmp.Compare(floats.Prod(b[:]), floats.Prod(a[:])) }
	sorted := slices.SortedFunc(slices.Values(steps), largestFirst)
	for _, step := range slices.Compact(sorted) {
		cells := v.cellsThrough(m, step)
		if v.ink.isRaster(m, cells[0].step, cells[1].step, cells[2].step) {
			return solid{measure: m, weight: weight, cells: cells}
		}
	}
	return solid{measure: m, weight: weight}
}

// cellsThrough returns lattices through m's first atom that cover the voxels, and are no finer than they.
func (v volume) cellsThrough(m measure.Measure, step [3]float64) []lattice {
	cells := make([]lattice, 3)
	for a, l := range v.voxels {
		cells[a] = covering(l.cells(), m.Coords[a], max(step[a], l.step))
	}
	return cells
}

func (v volume) input(i int, style Style) Figure {
	return v.figure(style, v.solidOf(v.inputs[i], 1, v.Steps[i]))
}

func (v volume) average(weights []float64, style Style) Figure {
	var solids []solid
	for i, weight := range weights {
		if weight > 0 {
			solids = append(solids, v.solidOf(v.inputs[i], weight, v.Steps[i]))
		}
	}
	return v.figure(style, solids...)
}

func (v volume) barycenter(m measure.Measure, style Style) Figure {
	return v.figure(style, v.solidOf(m, 1, v.Steps...))
}

func (v volume) frame(m measure.Measure, style Style) Figure { return v.barycenter(m, style) }

// extent returns the length of the voxels' box along an axis.
func (v volume) extent(a int) float64 { return v.voxels[a].cells().width() }

func (v volume) side() int { return max(v.voxels[0].count, v.voxels[1].count, v.voxels[2].count) }

// leastWidth returns the least width of an atom's bell, in the finest voxels. It spans a voxel of the coarsest input.
func (v volume) leastWidth() float64 {
	width := 1.0
	for _, step := range v.Steps {
		for a, l := range v.voxels {
			width = max(width, step[a]/l.step)
		}
	}
	return width
}

func (v volume) figure(style Style, solids ...solid) Figure {
	return newFigure(figureSide, figureSide, style, func(pg page) {
		if style.Bare {
			v.drawThumbnail(pg, solids, style)
		} else {
			v.drawTiles(pg, solids, style)
		}
	})
}

// drawThumbnail draws only the slice through z.
func (v volume) drawThumbnail(pg page, solids []solid, style Style) {
	s := v.slice(solids, 2)
	place := largestWithin(pg.Rectangle, v.extent(0), v.extent(1))
	pg.picture(place, func(size image.Point) *image.RGBA {
		shown := v.resample(s, size)
		return newShading(style, shown).paint(shown)
	})
}

// drawTiles draws three slices and the shadow, two by two, above the slices' colour bar.
func (v volume) drawTiles(pg page, solids []solid, style Style) {
	colors := style.Colormap.theme()
	room := withinMargin(pg.Canvas)
	cuts := []slice{v.slice(solids, 1), v.slice(solids, 0), v.slice(solids, 2)}

	shades := newShading(style, v.whole(cuts[0]), v.whole(cuts[1]), v.whole(cuts[2]))
	shades.isSmoothed = slices.ContainsFunc(solids, func(s solid) bool { return s.cells == nil })
	forBar := draw.Crop(room, figureSide/16, -figureSide/16, -margin/2, 0)
	shades.drawBar(pg, forBar.Rectangle, "mass per voxel in the slices", colors)

	room = draw.Crop(room, 0, 0, BarHeight, margin/2)
	tiles := draw.Tiles{Cols: 2, Rows: 2, PadX: 4, PadY: 4}
	for i, s := range cuts {
		square := titled(tiles.At(room, i%2, i/2), v.title(s), colors)
		place := v.placeSlice(square, s.through)
		pg.picture(place, func(size image.Point) *image.RGBA { return shades.paint(v.resample(s, size)) })
		outline(pg.Canvas, place, colors.rule)
		v.compass(pg.Canvas, place, s.through, colors)
	}

	square := titled(tiles.At(room, 1, 1), "sum along the line of sight", colors)
	seen := v.seenFrom(*style.Viewpoint)
	pg.picture(square, func(size image.Point) *image.RGBA {
		return seen.of(solids...).paint(size, seen.x.cells(), seen.y.cells().reversed(), style)
	})
	seen.drawBounds(pg.Canvas, square, colors)
}
