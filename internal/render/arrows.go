package render

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// arrow is one entry of a transport plan, placed on a figure.
type arrow struct {
	tail, head vg.Point
	mass       float64
}

func placeArrows(plan transport.Plan, tail, head func(atom int) vg.Point) []arrow {
	arrows := make([]arrow, len(plan.Mass))
	for e, mass := range plan.Mass {
		arrows[e] = arrow{tail: tail(plan.From[e]), head: head(plan.To[e]), mass: mass}
	}
	return arrows
}

// thin keeps the heaviest arrow that starts in each square of the given side.
func thin(arrows []arrow, side vg.Length) []arrow {
	var kept []arrow
	indexIn := map[image.Point]int{}
	for _, a := range arrows {
		square := image.Pt(int(a.tail.X/side), int(a.tail.Y/side))
		if i, taken := indexIn[square]; !taken {
			indexIn[square] = len(kept)
			kept = append(kept, a)
		} else if a.mass > kept[i].mass {
			kept[i] = a
		}
	}
	return kept
}

// strokeArrows draws a readable selection of the arrows, the heavier ones thicker.
func strokeArrows(c draw.Canvas, arrows []arrow, shade color.RGBA) {
	const spacing, headLength, headWidth = 17, 5, 1.9
	const fewEnough, negligible = 150, 0.02
	isThinned := len(arrows) > fewEnough
	if isThinned {
		arrows = thin(arrows, spacing)
	}
	heaviest := slices.MaxFunc(arrows, func(a, b arrow) int { return cmp.Compare(a.mass, b.mass) }).mass
	ink := color.NRGBA{R: shade.R, G: shade.G, B: shade.B, A: 0xd0}
	for _, a := range arrows {
		if isThinned && a.mass < negligible*heaviest {
			continue
		}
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

// drawArrows draws a plan between images over a picture of the canvas.
func (c Canvas) drawArrows(ground *image.RGBA, from, to measure.Measure, plan transport.Plan, colors theme) *image.RGBA {
	page := newPage(ground.Rect, figureSide, colors.paper)
	copy(page.pixels.Pix, ground.Pix)
	place := func(m measure.Measure) func(int) vg.Point {
		return func(j int) vg.Point {
			x, y := m.Point(j)[0], m.Point(j)[1]
			return vg.Point{X: vg.Length(x) * figureSide, Y: page.Max.Y - vg.Length(y)*figureSide}
		}
	}
	strokeArrows(page.Canvas, placeArrows(plan, place(from), place(to)), colors.text)
	return page.pixels
}
