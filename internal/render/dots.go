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
)

// layer is a measure that is drawn as dots of one colour.
type layer struct {
	name    string
	measure measure.Measure
	shade   color.RGBA
	// size scales the dots, and strength their opacity.
	size, strength float64
}

func newLayer(name string, m measure.Measure, shade color.RGBA) layer {
	return layer{name: name, measure: m, shade: shade, size: 1, strength: 1}
}

// disc is a dot on a page.
type disc struct {
	centre  vg.Point
	radius  vg.Length
	shade   color.RGBA
	opacity float64
}

// panel is the part of a page on which atoms are placed.
type panel struct {
	area  draw.Canvas
	place func(point []float64) vg.Point
	// nearness runs from 0 to 1 towards the viewer. It is nil where depth is not shown.
	nearness func(point []float64) float64
}

// depth is how near to the viewer an atom lies, from 0 to 1.
type depth struct {
	atom     int
	nearness float64
}

// backToFront returns m's atoms in the order in which they are painted.
func (p panel) backToFront(m measure.Measure) []depth {
	order := make([]depth, m.Len())
	for j := range order {
		order[j] = depth{atom: j, nearness: 1}
		if p.nearness != nil {
			order[j].nearness = min(max(p.nearness(m.Point(j)), 0), 1)
		}
	}
	if p.nearness != nil {
		slices.SortFunc(order, func(a, b depth) int { return cmp.Compare(a.nearness, b.nearness) })
	}
	return order
}

// discs gives each atom a disc whose area follows its mass. In depth, far atoms are paler and lie behind.
func (p panel) discs(l layer, paper color.RGBA) []disc {
	const smallest, largest = 0.0014, 0.03 // Radii, as shares of the panel's width.
	const farthestTint, nearerTint = 0.35, 0.65
	m := l.measure
	// Many atoms cover more of the page than few, but each is smaller and paler. The two power laws are a matter
	// of taste.
	typical := typicalMass(m)
	unitRadius := 0.045 * math.Pow(typical, -0.17) * l.size
	opacity := l.strength * min(0.88, 2.6*math.Pow(typical, 0.16))

	discs := make([]disc, m.Len())
	for n, d := range p.backToFront(m) {
		radius := unitRadius * math.Sqrt(m.Masses[d.atom])
		radius = min(max(radius, smallest), largest*l.size)
		discs[n] = disc{
			centre:  p.place(m.Point(d.atom)),
			radius:  vg.Length(radius) * p.area.Size().X,
			shade:   mix(paper, l.shade, farthestTint+nearerTint*d.nearness),
			opacity: opacity,
		}
	}
	p.lighten(discs)
	return discs
}

// lighten makes a crowd of dots paler, so that its densest part is not one flat blot. Single dots stay visible.
func (p panel) lighten(discs []disc) {
	const crowd, squares, mostCoats, leastOpacity = 3000, 40, 2.5, 0.08
	if len(discs) < crowd {
		return
	}
	// coats counts how many times over the dots would cover each square of the panel.
	coats := newField(image.Pt(squares, squares))
	perPoint := squares / max(p.area.Size().X, p.area.Size().Y)
	for _, d := range discs {
		at := d.centre.Sub(p.area.Min).Scale(perPoint)
		radius := float64(d.radius * perPoint)
		coats.cells[coats.index(float64(at.X), float64(at.Y))] += math.Pi * radius * radius * d.opacity
	}
	share := min(mostCoats/coats.peak(), 1)
	for i := range discs {
		discs[i].opacity = max(share*discs[i].opacity, leastOpacity)
	}
}

// dots draws the layers, the last on top. An SVG of very many dots would be slow to open, so they become a picture.
func (pg page) dots(p panel, layers []layer) {
	const mostCircles = 12_000
	var discs []disc
	for _, l := range layers {
		discs = append(discs, p.discs(l, pg.paper)...)
	}
	switch {
	case pg.pixels != nil:
		paintDiscs(pg.pixels, pg.Rectangle, discs)
	case len(discs) > mostCircles:
		pg.picture(p.area.Rectangle, func(size image.Point) *image.RGBA {
			picture := image.NewRGBA(image.Rectangle{Max: size})
			paintDiscs(picture, p.area.Rectangle, discs)
			return picture
		})
	default:
		for _, d := range discs {
			dot := draw.GlyphStyle{Color: translucent(d.shade, d.opacity), Radius: d.radius, Shape: draw.CircleGlyph{}}
			pg.DrawGlyphNoClip(dot, d.centre)
		}
	}
}

// paintDiscs paints smooth-edged discs on a picture of a part of a page, far faster than a vector canvas does.
func paintDiscs(picture *image.RGBA, shown vg.Rectangle, discs []disc) {
	const leastRadius = 0.7
	scale := float64(picture.Rect.Dx()) / float64(shown.Size().X)
	for _, d := range discs {
		x := float64(d.centre.X-shown.Min.X) * scale
		y := float64(shown.Max.Y-d.centre.Y) * scale
		r := float64(d.radius) * scale
		if r < leastRadius {
			d.opacity *= r * r / (leastRadius * leastRadius)
			r = leastRadius
		}
		box := squareAround(x, y, r+1).Intersect(picture.Rect)
		for row := box.Min.Y; row < box.Max.Y; row++ {
			for column := box.Min.X; column < box.Max.X; column++ {
				dx, dy := float64(column)+0.5-x, float64(row)+0.5-y
				cover := r + 0.5 - math.Sqrt(dx*dx+dy*dy)
				if cover > 0 {
					pixel := picture.Pix[picture.PixOffset(column, row):][:4]
					share := min(cover, 1) * d.opacity
					for c, full := range [4]uint8{d.shade.R, d.shade.G, d.shade.B, 0xff} {
						pixel[c] = uint8(float64(pixel[c]) + share*(float64(full)-float64(pixel[c])) + 0.5)
					}
				}
			}
		}
	}
}
