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

// chooseArrows places a plan's moves on a canvas. Of many, it keeps one for each small square in which they
// start: a heavy one from near its middle, so that they stand evenly, with the mass of them all.
func chooseArrows(c draw.Canvas, plan transport.Plan, tail, head func(atom int) vg.Point) []arrow {
	const side, fewEnough, negligible, mostLookedAt = 17, 150, 0.02, 200_000
	var arrows []arrow
	if len(plan.Mass) <= fewEnough {
		for e, mass := range plan.Mass {
			arrows = append(arrows, arrow{tail: tail(plan.From[e]), head: head(plan.To[e]), mass: mass})
		}
		return arrows
	}
	masses := newField(image.Pt(int(c.Size().X/side)+1, int(c.Size().Y/side)+1))
	merits, chosen := make([]float64, len(masses.cells)), make([]int, len(masses.cells))
	for e, mass := range thinning(plan.Mass, mostLookedAt) {
		at := tail(plan.From[e]).Sub(c.Min).Scale(1.0 / side)
		square := masses.index(float64(at.X), float64(at.Y))
		dx, dy := float64(at.X)-float64(square%masses.width)-0.5, float64(at.Y)-float64(square/masses.width)-0.5
		masses.cells[square] += mass
		if merit := mass / (0.02 + dx*dx + dy*dy); merit > merits[square] {
			merits[square], chosen[square] = merit, e
		}
	}
	least := negligible * masses.peak()
	for square, mass := range masses.cells {
		if e := chosen[square]; mass > least {
			arrows = append(arrows, arrow{tail: tail(plan.From[e]), head: head(plan.To[e]), mass: mass})
		}
	}
	return arrows
}

// strokeArrows draws a readable selection of a plan's moves, the heavier ones thicker.
func strokeArrows(c draw.Canvas, plan transport.Plan, tail, head func(atom int) vg.Point, shade color.RGBA) {
	const headLength, headWidth = 5, 1.9
	arrows := chooseArrows(c, plan, tail, head)
	if len(arrows) == 0 {
		return
	}
	heaviest := slices.MaxFunc(arrows, func(a, b arrow) int { return cmp.Compare(a.mass, b.mass) }).mass
	ink := translucent(shade, 0.8)
	for _, a := range arrows {
		shaft := a.head.Sub(a.tail)
		length := vg.Length(math.Hypot(float64(shaft.X), float64(shaft.Y)))
		if length < headLength/2 {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: 0.8, Shape: draw.CircleGlyph{}}, a.head)
			continue
		}
		along := shaft.Scale(1 / length)
		across := vg.Point{X: -along.Y, Y: along.X}.Scale(headWidth)
		neck := a.head.Sub(along.Scale(min(headLength, length)))
		width := vg.Length(0.3 + 0.5*math.Sqrt(a.mass/heaviest))
		c.StrokeLines(draw.LineStyle{Color: ink, Width: width}, []vg.Point{a.tail, neck})
		c.FillPolygon(ink, []vg.Point{a.head, neck.Add(across), neck.Sub(across)})
	}
}
