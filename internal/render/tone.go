package render

import (
	"image"

	"gonum.org/v1/plot/vg"

	"github.com/barycenter/barycenter/internal/legible"
)

// Tone says how a density becomes a place on the colormap.
type Tone string

// Linear runs from no mass to the picture's densest cell, and clips nothing. Crisp is enhanced: it flattens
// ripples, sharpens edges, and clips the densest quarter of the mass.
const (
	Linear Tone = "linear"
	Crisp  Tone = "crisp"
)

// Tones lists the tones, the default first.
func Tones() []Tone { return []Tone{Linear, Crisp} }

// shading colours densities.
type shading struct {
	colormap Colormap
	tone     Tone
	// full is the density at the colormap's end.
	full float64
	// isSmoothed tells that full is the peak of a smoothed density, and not that of the array.
	isSmoothed bool
}

// newShading returns the one shading of several fields.
func newShading(style Style, fields ...field) shading {
	const unsaturatedMass = 0.75
	s := shading{colormap: style.Colormap, tone: style.Tone}
	for _, f := range fields {
		if s.tone == Crisp {
			s.full = max(s.full, f.valueBelow(unsaturatedMass))
		} else {
			s.full = max(s.full, f.peak())
		}
	}
	return s
}

// intensity returns a density's place on the colormap, from 0 to 1.
func (s shading) intensity(value float64) float64 {
	if s.tone == Crisp {
		return sCurve(value / s.full)
	}
	return value / s.full
}

// sCurve clears faint haze, and evens out solid ink. It blends x with its smoothstep.
func sCurve(x float64) float64 {
	const strength = 0.6
	x = min(max(x, 0), 1)
	return (1-strength)*x + strength*x*x*(3-2*x)
}

func (s shading) paint(f field) *image.RGBA { return f.paint(s.colormap.ramp(), s.intensity) }

// BarHeight is the room that a colour bar takes with its words, and BarWidth that of one which stands alone.
const (
	BarWidth  = 200
	BarHeight = 26
)

// drawBar draws the colour bar along the foot of a part of the page.
func (s shading) drawBar(pg page, room vg.Rectangle, unit string, colors theme) {
	const thickness = 8
	bar := vg.Rectangle{
		Min: room.Min.Add(vg.Point{Y: BarHeight - thickness - 1}),
		Max: vg.Point{X: room.Max.X, Y: room.Min.Y + BarHeight - 1},
	}
	pg.picture(bar, func(size image.Point) *image.RGBA {
		rising := newField(size)
		for i := range rising.cells {
			rising.cells[i] = s.full * (float64(i%size.X) + 0.5) / float64(size.X)
		}
		return s.paint(rising)
	})
	outline(pg.Canvas, bar, mix(colors.paper, colors.text, 0.3))
	most := legible.Number(s.full, 3)
	remark := ""
	switch {
	case s.tone == Crisp:
		most = "≥ " + most
		remark = "enhanced"
	case s.isSmoothed:
		remark = "smoothed"
	}
	words := lettering(tickSize, colors.text)
	width := func(text string) vg.Length { return roomForFont * words.Width(text) }
	// The unit stands in the middle of what the two numbers leave.
	between := room.Size().X - width("0") - width(most)
	if remark != "" {
		unit += ", " + remark
		if width(" "+unit+" ") > between {
			unit = remark
		}
	}
	write := func(text string, left vg.Length) { pg.FillText(words, room.Min.Add(vg.Point{X: left, Y: 3}), text) }
	write("0", 0)
	write(unit, width("0")+(between-width(unit))/2)
	write(most, width("0")+between)
}
