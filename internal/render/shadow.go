package render

import (
	"image"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// shadow sums a volume along the line of sight.
type shadow struct {
	volume
	across, up vector
	x, y       lattice
}

// seenFrom returns a square that holds the voxels from any side.
func (v volume) seenFrom(from Viewpoint) shadow {
	s := shadow{volume: v}
	s.across, s.up, _ = from.directions()
	var half vector
	step := 0.0
	for a, l := range v.voxels {
		half[a] = l.cells().width() / 2
		step = max(step, l.step)
		if v.AsImage && a > 0 {
			s.across[a], s.up[a] = -s.across[a], -s.up[a]
		}
	}
	// Inputs that lie far apart span more voxels than a picture can show.
	const mostCells = 512
	radius := math.Sqrt(half.dot(half))
	s.x = covering(span{-radius, radius}, 0, max(step, 2*radius/mostCells))
	s.y = s.x
	return s
}

func (s shadow) project(point []float64) (x, y float64) {
	var v vector
	for a := range v {
		v[a] = point[a] - s.voxels[a].first - s.voxels[a].step*float64(s.voxels[a].count-1)/2
	}
	return v.dot(s.across), v.dot(s.up)
}

// of returns the shadow that the solids cast together.
func (s shadow) of(solids ...solid) density {
	// Atoms are first shared among finer cells, since a bell for each of millions would be slow.
	const parts = 3
	fine := newDensity(s.x.divided(parts), s.y.divided(parts))
	finest, coarsest := stepRange(s.voxels[:])
	blur := s.leastWidth() * finest / s.x.step
	cellsPerVoxel := coarsest / s.x.step
	var atom bell
	for _, one := range solids {
		m := one.measure
		for j, mass := range m.Masses {
			x, y := s.project(m.Point(j))
			// Only an atom that is wider than this gets a bell of its own.
			const narrow = 2
			own := s.ink.width(mass, narrow, 3, s.side()) * cellsPerVoxel
			if own > narrow && one.cells == nil {
				fine.spread(&atom, x, y, own*parts, one.weight*mass)
			} else {
				fine.share(x, y, one.weight*mass)
			}
		}
		if one.cells != nil {
			_, step := stepRange(one.cells)
			blur = max(blur, step/s.x.step)
		}
	}
	fine.field = fine.blurred(max(blur, 1) * parts)
	return fine
}

// stepRange returns the least and the greatest step of three lattices.
func stepRange(axes []lattice) (finest, coarsest float64) {
	x, y, z := axes[0].step, axes[1].step, axes[2].step
	return min(x, y, z), max(x, y, z)
}

// place returns where a point lies on a picture of the shadow.
func (s shadow) place(on vg.Rectangle, point []float64) vg.Point {
	x, y := s.project(point)
	return on.Min.Add(vg.Point{
		X: on.Size().X * vg.Length(s.x.cells().share(x)),
		Y: on.Size().Y * vg.Length(s.y.cells().share(y)),
	})
}

// drawBounds outlines the voxels' box, which tells from where the shadow is seen.
func (s shadow) drawBounds(c draw.Canvas, on vg.Rectangle, colors theme) {
	at := func(own vector) vg.Point {
		point := make([]float64, 3)
		for a := range point {
			point[a] = s.voxels[a].cells().middle() + own[a]*s.voxels[a].cells().width()/2
		}
		return s.place(on, point)
	}
	for a := range 3 {
		for _, side := range [][2]float64{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
			edge := []vg.Point{at(corner(a, -1, side[0], side[1])), at(corner(a, 1, side[0], side[1]))}
			c.StrokeLines(draw.LineStyle{Color: translucent(colors.text, 0.22), Width: 0.5}, edge)
		}
	}
}

func (v volume) transport(from measure.Measure, i int, plan transport.Plan, style Style) Figure {
	seen := v.seenFrom(*style.Viewpoint)
	to := v.inputs[i]
	return newFigure(figureSide, figureSide, style, func(pg page) {
		colors := style.Colormap.theme()
		x, y := seen.x.cells(), seen.y.cells().reversed()
		pg.picture(pg.Rectangle, func(size image.Point) *image.RGBA {
			source := seen.of(v.solidOf(from, 1, v.Steps...))
			target := seen.of(v.solidOf(to, 1, v.Steps[i]))
			return tinted(source.resample(size, x, y), target.resample(size, x, y), style)
		})
		seen.drawBounds(pg.Canvas, pg.Rectangle, colors)
		tail := func(j int) vg.Point { return seen.place(pg.Rectangle, from.Point(j)) }
		head := func(j int) vg.Point { return seen.place(pg.Rectangle, to.Point(j)) }
		strokeArrows(pg.Canvas, plan, tail, head, colors.text)
	})
}
