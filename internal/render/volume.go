package render

import (
	"cmp"
	"image"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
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
			values, steps = values.joined(rangeOf(m, a)), steps.with(v.Steps[i][a])
		}
		step := max(steps.low, steps.high/mostCellsPerVoxel, values.width()/mostCells)
		v.voxels[a] = covering(values.widened(values.width()+2*border*step), inputs[0].Coords[a], step)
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

// solidOf looks for m on the voxels of the inputs, from the largest on, unless it has cells of its own.
func (v volume) solidOf(m measure.Measure, weight float64, steps ...[3]float64) solid {
	if m.Cell != nil {
		return solid{measure: m, weight: weight, cells: v.cellsThrough(m, [3]float64(m.Cell))}
	}
	largestFirst := func(a, b [3]float64) int { return cmp.Compare(floats.Prod(b[:]), floats.Prod(a[:])) }
	for _, step := range slices.Compact(slices.SortedFunc(slices.Values(steps), largestFirst)) {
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

// inPlane returns the axes that run across and up a slice through the given one.
func inPlane(through int) (across, up int) { return [3]int{1, 0, 0}[through], [3]int{2, 2, 1}[through] }

// middle returns where to cut an axis: at the mean, unless there is little mass there.
func (v volume) middle(solids []solid, a int) float64 {
	const little = 0.2
	layers := v.voxels[a]
	if cells := solids[0].cells; cells != nil {
		layers = cells[a]
	}
	masses, mean := make([]float64, layers.count), 0.0
	for _, s := range solids {
		for j, mass := range s.measure.Masses {
			position := layers.position(s.measure.Coords[3*j+a])
			masses[clampToInt(position, layers.count-1)] += s.weight * mass
			mean += s.weight * mass * position
		}
	}
	layer := clampToInt(mean, layers.count-1)
	if heaviest := floats.MaxIdx(masses); masses[layer] < little*masses[heaviest] {
		layer = heaviest
	}
	return layers.first + layers.step*float64(layer)
}

// cut returns the density of a solid in a plane, as mass in one of the finest voxels.
func (v volume) cut(s solid, through int, at float64) density {
	across, up := inPlane(through)
	m := s.measure
	if s.cells != nil {
		d, layers := newDensity(s.cells[across], s.cells[up]), s.cells[through]
		share := s.weight
		for a, l := range s.cells {
			share *= v.voxels[a].step / l.step
		}
		d.blocks = share > s.weight/2
		at = layers.first + layers.step*math.Floor(layers.position(at))
		for j, mass := range m.Masses {
			if math.Abs(m.Coords[3*j+through]-at) < layers.step/2 {
				d.tally(m.Coords[3*j+across], m.Coords[3*j+up], share*mass)
			}
		}
		return d
	}
	parts := fineness(2 * v.side())
	d, perStep := newDensity(v.voxels[across].divided(parts), v.voxels[up].divided(parts)), 1/v.voxels[through].step
	var atom bell
	least := v.leastWidth()
	for j, mass := range m.Masses {
		width := v.ink.width(mass, least, 3, v.side())
		if offset := (m.Coords[3*j+through] - at) * perStep; math.Abs(offset) < 2*width {
			share := s.weight * spline(offset/width) / width * float64(parts*parts)
			d.spread(&atom, m.Coords[3*j+across], m.Coords[3*j+up], width*float64(parts), share*mass)
		}
	}
	return d
}

func (v volume) side() int { return max(v.voxels[0].count, v.voxels[1].count, v.voxels[2].count) }

// leastWidth returns that of an atom's bell, in the finest voxels. It spans the coarsest input's.
func (v volume) leastWidth() float64 {
	width := 1.0
	for _, step := range v.Steps {
		for a, l := range v.voxels {
			width = max(width, step[a]/l.step)
		}
	}
	return width
}

// slice is one plane of a figure, with the density of each solid in it.
type slice struct {
	through int
	at      float64
	parts   []density
}

func (v volume) slice(solids []solid, through int) slice {
	s := slice{through: through, at: v.middle(solids, through)}
	for _, one := range solids {
		s.parts = append(s.parts, v.cut(one, through, s.at))
	}
	return s
}

func (v volume) resample(s slice, size image.Point) field {
	across, up := inPlane(s.through)
	sum := newField(size)
	for _, d := range s.parts {
		floats.Add(sum.cells, d.resample(size, v.shown(across), v.shown(up).reversed()).cells)
	}
	return sum
}

// whole returns a slice on cells fine enough to hold its peak.
func (v volume) whole(s slice) field {
	if len(s.parts) == 1 {
		return s.parts[0].field
	}
	across, up := inPlane(s.through)
	return v.resample(s, image.Pt(v.voxels[across].count, v.voxels[up].count))
}

// placeSlice returns the place of a slice within a square, at the scale of all.
func (v volume) placeSlice(square vg.Rectangle, through int) vg.Rectangle {
	across, up := inPlane(through)
	longest := max(v.voxels[0].cells().width(), v.voxels[1].cells().width(), v.voxels[2].cells().width())
	half := vg.Point{X: vg.Length(v.voxels[across].cells().width() / longest), Y: vg.Length(v.voxels[up].cells().width() / longest)}.Scale(square.Size().X / 2)
	middle := square.Min.Add(square.Size().Scale(0.5))
	return vg.Rectangle{Min: middle.Sub(half), Max: middle.Add(half)}
}

func (v volume) figure(style Style, solids ...solid) Figure {
	if style.Bare {
		return newFigure(figureSide, figureSide, style, func(pg page) {
			s := v.slice(solids, 2)
			pg.picture(largestWithin(pg.Rectangle, v.voxels[0].cells().width(), v.voxels[1].cells().width()), func(size image.Point) *image.RGBA {
				shown := v.resample(s, size)
				return newShading(style, shown).paint(shown)
			})
		})
	}
	return newFigure(figureSide, figureSide, style, func(pg page) {
		colors, room := style.Colormap.theme(), withinMargin(pg.Canvas)
		cuts := []slice{v.slice(solids, 1), v.slice(solids, 0), v.slice(solids, 2)}
		shades := newShading(style, v.whole(cuts[0]), v.whole(cuts[1]), v.whole(cuts[2]))
		shades.isSmoothed = slices.ContainsFunc(solids, func(s solid) bool { return s.cells == nil })
		shades.drawBar(pg, draw.Crop(room, figureSide/16, -figureSide/16, -margin/2, 0).Rectangle, "mass per voxel in the slices", colors)
		tiles, room := draw.Tiles{Cols: 2, Rows: 2, PadX: 4, PadY: 4}, draw.Crop(room, 0, 0, BarHeight, margin/2)
		for i, s := range cuts {
			square := titled(tiles.At(room, i%2, i/2), v.title(s), colors)
			place := v.placeSlice(square, s.through)
			pg.picture(place, func(size image.Point) *image.RGBA { return shades.paint(v.resample(s, size)) })
			outline(pg.Canvas, place, colors.rule)
			v.compass(pg.Canvas, place, s.through, colors)
		}
		square, seen := titled(tiles.At(room, 1, 1), "sum along the line of sight", colors), v.seenFrom(*style.Viewpoint)
		pg.picture(square, func(size image.Point) *image.RGBA {
			return seen.of(solids...).paint(size, seen.x.cells(), seen.y.cells().reversed(), style)
		})
		seen.drawBounds(pg.Canvas, square, colors)
	})
}

func (v volume) title(s slice) string {
	decimals := max(int(math.Ceil(-math.Log10(v.voxels[s.through].step)))+1, 0)
	return strings.TrimSpace("xyz"[s.through:s.through+1] + " = " + strconv.FormatFloat(s.at, 'f', decimals, 64) + " " + v.Unit)
}

// titled writes a title at the top of a tile, and returns the square below it.
func titled(tile draw.Canvas, title string, colors theme) vg.Rectangle {
	const height = 14
	tile.FillText(centred(lettering(legendSize, colors.text)), vg.Point{X: tile.Center().X, Y: tile.Max.Y - height/2 + 1}, title)
	return largestWithin(draw.Crop(tile, 0, 0, 0, -height).Rectangle, 1, 1)
}

// compass names a slice's axes beside it, with the ways in which they grow.
func (v volume) compass(c draw.Canvas, place vg.Rectangle, through int, colors theme) {
	across, up := inPlane(through)
	way := func(a int, forwards, backwards string) string {
		if v.shown(a).width() < 0 {
			return "xyz"[a:a+1] + backwards
		}
		return "xyz"[a:a+1] + forwards
	}
	words := lettering(legendSize-1, colors.muted)
	c.FillText(words, place.Min.Add(vg.Point{X: 3, Y: 3}), way(across, "→", "←")+"  "+way(up, "↑", "↓"))
}
