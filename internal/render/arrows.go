package render

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/transport"
)

// arrow is one entry of a transport plan, placed on a figure.
type arrow struct {
	tail, head vg.Point
	mass       float64
}

// chooseArrows places a plan's arcs on a canvas. Of many, it keeps one for each small square in which they
// start: a heavy one from near its middle, so that they stand evenly, with the mass of them all.
func chooseArrows(c draw.Canvas, plan transport.Plan, tail, head func(atom int) vg.Point) []arrow {
	const (
		fewEnough    = 150 // So many arcs are all drawn.
		mostLookedAt = 200_000
		side         = 17   // Of a square, in points.
		negligible   = 0.02 // Of the heaviest square's mass.
		softening    = 0.02 // Keeps the merit of an arc at the very middle finite.
	)
	along := func(arc int, mass float64) arrow {
		return arrow{tail: tail(plan.From[arc]), head: head(plan.To[arc]), mass: mass}
	}
	var arrows []arrow
	if len(plan.Mass) <= fewEnough {
		for arc, mass := range plan.Mass {
			arrows = append(arrows, along(arc, mass))
		}
		return arrows
	}

	masses := newField(image.Pt(int(c.Size().X/side)+1, int(c.Size().Y/side)+1))
	merits := make([]float64, len(masses.cells))
	chosen := make([]int, len(masses.cells))
	for arc, mass := range subsample(plan.Mass, mostLookedAt) {
		at := tail(plan.From[arc]).Sub(c.Min).Scale(1.0 / side)
		square := masses.index(float64(at.X), float64(at.Y))
		masses.cells[square] += mass

		dx := float64(at.X) - float64(square%masses.width) - 0.5
		dy := float64(at.Y) - float64(square/masses.width) - 0.5
		merit := mass / (softening + dx*dx + dy*dy)
		if merit > merits[square] {
			merits[square] = merit
			chosen[square] = arc
		}
	}
	least := negligible * masses.peak()
	for square, mass := range masses.cells {
		if mass > least {
			arrows = append(arrows, along(chosen[square], mass))
		}
	}
	return arrows
}

// strokeArrows draws a readable selection of a plan's arcs, the heavier ones thicker.
func strokeArrows(c draw.Canvas, plan transport.Plan, tail, head func(atom int) vg.Point, shade color.RGBA) {
	const headLength, headWidth = 5, 1.9
	const thinnest, thickening, opacity = 0.3, 0.5, 0.8
	arrows := chooseArrows(c, plan, tail, head)
	if len(arrows) == 0 {
		return
	}
	heaviest := slices.MaxFunc(arrows, func(a, b arrow) int { return cmp.Compare(a.mass, b.mass) }).mass
	ink := translucent(shade, opacity)
	for _, a := range arrows {
		shaft := a.head.Sub(a.tail)
		length := lengthOf(shaft)
		if length < headLength/2 {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: 0.8, Shape: draw.CircleGlyph{}}, a.head)
			continue
		}
		along := shaft.Scale(1 / length)
		across := vg.Point{X: -along.Y, Y: along.X}.Scale(headWidth)
		neck := a.head.Sub(along.Scale(min(headLength, length)))
		width := vg.Length(thinnest + thickening*math.Sqrt(a.mass/heaviest))
		c.StrokeLines(draw.LineStyle{Color: ink, Width: width}, []vg.Point{a.tail, neck})
		c.FillPolygon(ink, []vg.Point{a.head, neck.Add(across), neck.Sub(across)})
	}
}
