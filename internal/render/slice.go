package render

import (
	"image"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// inPlane returns the axes that run across and up a slice through the given one.
func inPlane(through int) (across, up int) {
	switch through {
	case 0:
		return 1, 2
	case 1:
		return 0, 2
	default:
		return 0, 1
	}
}

// middle returns where to cut an axis: at the mean, unless there is little mass there.
func (v volume) middle(solids []solid, a int) float64 {
	const little = 0.2
	layers := v.voxels[a]
	if cells := solids[0].cells; cells != nil {
		layers = cells[a]
	}
	masses := make([]float64, layers.count)
	mean := 0.0
	for _, s := range solids {
		for j, mass := range s.measure.Masses {
			position := layers.position(s.measure.Coords[3*j+a])
			masses[clampToInt(position, layers.count-1)] += s.weight * mass
			mean += s.weight * mass * position
		}
	}
	layer := clampToInt(mean, layers.count-1)
	heaviest := floats.MaxIdx(masses)
	if masses[layer] < little*masses[heaviest] {
		layer = heaviest
	}
	return layers.first + layers.step*float64(layer)
}

// cut returns the density of a solid in a plane, as mass in one of the finest voxels.
func (v volume) cut(s solid, through int, at float64) density {
	if s.cells != nil {
		return v.cutCells(s, through, at)
	}
	return v.cutBells(s, through, at)
}

// cutCells takes the layer of the solid's cells that holds the plane.
func (v volume) cutCells(s solid, through int, at float64) density {
	across, up := inPlane(through)
	d := newDensity(s.cells[across], s.cells[up])
	share := s.weight
	for a, l := range s.cells {
		share *= v.voxels[a].step / l.step
	}
	// Cells of two voxels or more are interpolated.
	d.blocks = share > s.weight/2

	layers := s.cells[through]
	at = layers.first + layers.step*math.Floor(layers.position(at))
	m := s.measure
	for j, mass := range m.Masses {
		if math.Abs(m.Coords[3*j+through]-at) < layers.step/2 {
			d.tally(m.Coords[3*j+across], m.Coords[3*j+up], share*mass)
		}
	}
	return d
}

// cutBells spreads each atom as a bell in three dimensions, and takes what the plane cuts of it.
func (v volume) cutBells(s solid, through int, at float64) density {
	across, up := inPlane(through)
	parts := fineness(2 * v.side())
	d := newDensity(v.voxels[across].divided(parts), v.voxels[up].divided(parts))
	perStep := 1 / v.voxels[through].step
	least := v.leastWidth()
	m := s.measure
	var atom bell
	for j, mass := range m.Masses {
		width := v.ink.width(mass, least, 3, v.side())
		offset := (m.Coords[3*j+through] - at) * perStep
		if math.Abs(offset) < 2*width {
			share := s.weight * spline(offset/width) / width * float64(parts*parts)
			d.spread(&atom, m.Coords[3*j+across], m.Coords[3*j+up], width*float64(parts), share*mass)
		}
	}
	return d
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
	longest := max(v.extent(0), v.extent(1), v.extent(2))
	shares := vg.Point{X: vg.Length(v.extent(across) / longest), Y: vg.Length(v.extent(up) / longest)}
	return centredIn(square, shares.Scale(square.Size().X/2))
}

// title says where a slice lies, to one digit more than tells its voxels apart.
func (v volume) title(s slice) string {
	step := v.voxels[s.through].step
	decimals := max(int(math.Ceil(-math.Log10(step)))+1, 0)
	at := strconv.FormatFloat(s.at, 'f', decimals, 64)
	return strings.TrimSpace(axisLetter(s.through) + " = " + at + " " + v.Unit)
}

// titled writes a title at the top of a tile, and returns the square below it.
func titled(tile draw.Canvas, title string, colors theme) vg.Rectangle {
	const height = 14
	middle := vg.Point{X: tile.Center().X, Y: tile.Max.Y - height/2 + 1}
	tile.FillText(centred(lettering(legendSize, colors.text)), middle, title)
	return largestWithin(draw.Crop(tile, 0, 0, 0, -height).Rectangle, 1, 1)
}

// compass names a slice's axes beside it, with the ways in which they grow.
func (v volume) compass(c draw.Canvas, place vg.Rectangle, through int, colors theme) {
	across, up := inPlane(through)
	way := func(a int, forwards, backwards string) string {
		if v.shown(a).width() < 0 {
			return axisLetter(a) + backwards
		}
		return axisLetter(a) + forwards
	}
	words := lettering(legendSize-1, colors.muted)
	c.FillText(words, place.Min.Add(vg.Point{X: 3, Y: 3}), way(across, "→", "←")+"  "+way(up, "↑", "↓"))
}
