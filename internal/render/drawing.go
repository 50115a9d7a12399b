package render

import (
	"image"
	"math"
	"slices"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

const (
	// leastSigma is the least width of an atom, in input pixels. A pattern that repeats every pixel, as a
	// finer lattice with uneven masses does, keeps under 1% of its contrast at this width.
	leastSigma = 0.55
	// widestAtom is the greatest width of an atom, as a share of the canvas.
	widestAtom = 0.04
	// ripple is the relative unevenness below which a density is flattened.
	ripple = 0.25
	// sharpening gives strokes and edges back some of the contrast that the atoms' width took.
	sharpening = 0.7
	// unsaturatedMass is the share of the mass that is drawn below the colormap's end, so that a few heavy
	// atoms do not dim the rest.
	unsaturatedMass = 0.75
)

// drawing shows measures that were read from grey images.
type drawing struct {
	canvas Canvas
	// inkArea is the number of pixels that a typical input would cover at full strength.
	inkArea float64
	// sigma is the width of an atom, and rippleReach that of the ripples to flatten, in input pixels.
	sigma, rippleReach float64
}

func newDrawing(inputs []measure.Measure, canvas Canvas) drawing {
	d := drawing{canvas: canvas}
	thickness := math.Inf(1)
	for _, m := range inputs {
		d.inkArea += 1 / slices.Max(m.Masses) / float64(len(inputs))
		thickness = min(thickness, 2/d.pixels(m).variation())
	}
	// A moiré needs room. Thin strokes have none, and need the finest detail; solid shapes can spare some.
	d.sigma = min(max(0.5+thickness/50, leastSigma), 0.8)
	d.rippleReach = min(max(thickness/6, 1.5), 3)
	return d
}

func (d drawing) pixels(m measure.Measure) field {
	pixels := newField(image.Pt(d.canvas.Width, d.canvas.Height))
	for j, mass := range m.Masses {
		point := m.Point(j)
		pixels.cells[pixels.index(point[0]*d.canvas.side(), point[1]*d.canvas.side())] += mass
	}
	return pixels
}

func (d drawing) input(m measure.Measure, style Style) *image.RGBA {
	pixels := d.pixels(m)
	peak := slices.Max(pixels.cells)
	picture := pixels.paint(style.Colormap.ramp(), func(mass float64) float64 { return mass / peak })
	return resizeBlocks(picture, d.canvas.fit(style.Size))
}

func (d drawing) barycenter(m measure.Measure, style Style) *image.RGBA {
	density := d.density(m, style.Size)
	full := density.levelBelow(unsaturatedMass)
	picture := density.paint(style.Colormap.ramp(), func(value float64) float64 { return crisp(value / full) })
	return resizeSmoothly(picture, d.canvas.fit(style.Size))
}

func (d drawing) frame(m measure.Measure, style Style) *image.RGBA { return d.barycenter(m, style) }

// density spreads each atom over about a pixel, on a grid some times finer than the inputs' pixels.
func (d drawing) density(m measure.Measure, size int) field {
	grid, cellsPerPixel := d.canvas.fineGrid(size)
	density := newField(grid)
	scale := cellsPerPixel * d.canvas.side()
	var atom bell
	for j, mass := range m.Masses {
		// An atom that holds many pixels' worth of ink, as in a sparse barycenter, covers as many, as long
		// as it still reads as a dot.
		sigma := max(d.sigma, min(math.Sqrt(mass*d.inkArea)/2, widestAtom*d.canvas.side()))
		point := m.Point(j)
		atom.place(density, point[0]*scale, point[1]*scale, max(sigma*cellsPerPixel, leastSigma))
		density.add(&atom, mass)
	}
	density.flatten(int(math.Ceil(d.rippleReach*cellsPerPixel)), ripple)
	density.sharpen(int(math.Round(cellsPerPixel)), sharpening)
	return density
}

// fineGrid returns a grid on which atoms between pixels can be told apart, as far as a picture of the given
// size can show them, and its number of cells to a pixel.
func (c Canvas) fineGrid(size int) (image.Point, float64) {
	const cellsPerPixel, leastSide, mostSide = 4, 320, 1536
	side := min(size, max(cellsPerPixel*int(c.side()), leastSide), mostSide)
	return c.fit(side).Size(), float64(side) / c.side()
}

// crisp is a gentle S-curve, which clears faint haze and evens out solid ink.
func crisp(level float64) float64 {
	const strength = 0.6
	level = min(max(level, 0), 1)
	return (1-strength)*level + strength*level*level*(3-2*level)
}

func (d drawing) transport(from, to measure.Measure, plan transport.Plan, style Style) *image.RGBA {
	colors := style.Colormap.theme()
	source, target := d.density(from, style.Size), d.density(to, style.Size)
	sourceFull, targetFull := source.levelBelow(unsaturatedMass), target.levelBelow(unsaturatedMass)
	ground := image.NewRGBA(image.Rectangle{Max: source.size()})
	for i := range source.cells {
		tint := mix(colors.paper, colors.accent, 0.38*crisp(target.cells[i]/targetFull))
		tint = mix(tint, style.Colormap.ramp().at(0.6), 0.45*crisp(source.cells[i]/sourceFull))
		ground.SetRGBA(i%source.width, i/source.width, tint)
	}
	return d.canvas.drawArrows(resizeSmoothly(ground, d.canvas.fit(style.Size)), from, to, plan, colors)
}
