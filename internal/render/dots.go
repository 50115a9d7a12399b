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
	// weight scales the dots, and strength their opacity.
	weight, strength float64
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

// discs gives each atom a disc whose area follows its mass. In depth, far atoms are paler and lie behind.
func (p panel) discs(l layer, paper color.RGBA) []disc {
	const largest, smallest = 0.03, 0.0014
	m := l.measure
	// Many atoms share more ink than few, but each gets less of it.
	typical := typicalMass(m)
	ink := 0.045 * math.Pow(typical, -0.17) * l.weight
	opacity := l.strength * min(0.88, 2.6*math.Pow(typical, 0.16))
	type depth struct {
		atom     int
		nearness float64
	}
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
	discs := make([]disc, len(order))
	for n, d := range order {
		radius := vg.Length(min(max(ink*math.Sqrt(m.Masses[d.atom]), smallest), largest*l.weight)) * p.area.Size().X
		discs[n] = disc{centre: p.place(m.Point(d.atom)), radius: radius, shade: mix(paper, l.shade, 0.35+0.65*d.nearness), opacity: opacity}
	}
	p.lighten(discs)
	return discs
}

// lighten makes a crowd of dots paler, so that its densest part is not one flat blot. Single dots stay visible.
func (p panel) lighten(discs []disc) {
	const crowd, squares, mostLayers, leastOpacity = 3000, 40, 2.5, 0.08
	if len(discs) < crowd {
		return
	}
	layers, perPoint := newField(image.Pt(squares, squares)), squares/max(p.area.Size().X, p.area.Size().Y)
	for _, d := range discs {
		at, radius := d.centre.Sub(p.area.Min).Scale(perPoint), float64(d.radius*perPoint)
		layers.cells[layers.index(float64(at.X), float64(at.Y))] += math.Pi * radius * radius * d.opacity
	}
	share := min(mostLayers/layers.peak(), 1)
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
			pg.DrawGlyphNoClip(draw.GlyphStyle{Color: translucent(d.shade, d.opacity), Radius: d.radius, Shape: draw.CircleGlyph{}}, d.centre)
		}
	}
}

// paintDiscs paints smooth-edged discs on a picture of a part of a page, far faster than a vector canvas does.
func paintDiscs(picture *image.RGBA, shown vg.Rectangle, discs []disc) {
	const leastRadius = 0.7
	scale := float64(picture.Rect.Dx()) / float64(shown.Size().X)
	for _, d := range discs {
		x, y, r := float64(d.centre.X-shown.Min.X)*scale, float64(shown.Max.Y-d.centre.Y)*scale, float64(d.radius)*scale
		if r < leastRadius {
			d.opacity *= r * r / (leastRadius * leastRadius)
			r = leastRadius
		}
		box := squareAround(x, y, r+1).Intersect(picture.Rect)
		for row := box.Min.Y; row < box.Max.Y; row++ {
			for column := box.Min.X; column < box.Max.X; column++ {
				dx, dy := float64(column)+0.5-x, float64(row)+0.5-y
				if cover := r + 0.5 - math.Sqrt(dx*dx+dy*dy); cover > 0 {
					pixel, share := picture.Pix[picture.PixOffset(column, row):][:4], min(cover, 1)*d.opacity
					for c, full := range [4]uint8{d.shade.R, d.shade.G, d.shade.B, 0xff} {
						pixel[c] = uint8(float64(pixel[c]) + share*(float64(full)-float64(pixel[c])) + 0.5)
					}
				}
			}
		}
	}
}
