package render

import (
	"fmt"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/barycenter/barycenter/internal/legible"
)

// roomForFont allows for an SVG that is read in a wider font than it was laid out in.
const roomForFont = 1.15

// key is an entry of a legend: a line, a mark, or both.
type key struct {
	name string
	line draw.LineStyle
	mark draw.GlyphStyle
}

// belowLegend draws keys in rows along the top of a canvas, where they hide nothing, and returns the rest.
func belowLegend(c draw.Canvas, keys []key, colors theme) draw.Canvas {
	// A key is a sample of its line or mark, a space and its name. A gap follows it.
	const lineSample, markSample = 22, 8
	const space, gap, lineHeight = 5, 13, 14
	if len(keys) == 0 {
		return c
	}
	words := lettering(legendSize, colors.text)
	words.YAlign = draw.YCenter
	pen := vg.Point{X: c.Min.X, Y: c.Max.Y - lineHeight/2 + 2}
	for _, k := range keys {
		sample := vg.Length(markSample)
		if k.line.Width > 0 {
			sample = lineSample
		}
		width := sample + space + roomForFont*words.Width(k.name)
		overflows := pen.X > c.Min.X && pen.X+width > c.Max.X
		if overflows {
			pen = vg.Point{X: c.Min.X, Y: pen.Y - lineHeight}
		}
		if k.line.Width > 0 {
			c.StrokeLine2(k.line, pen.X, pen.Y, pen.X+sample, pen.Y)
		}
		c.DrawGlyphNoClip(k.mark, vg.Point{X: pen.X + sample/2, Y: pen.Y})
		c.FillText(words, vg.Point{X: pen.X + sample + space, Y: pen.Y + 1}, k.name)
		pen.X += width + gap
	}
	c.Max.Y = pen.Y - lineHeight
	return c
}

// inputNames returns what a legend calls each of so many inputs, or all of them where they share a colour.
func (s Setting) inputNames(inputs int) []string {
	if inputs > len(hues) {
		return []string{fmt.Sprint(inputs, " inputs")}
	}
	names := make([]string, inputs)
	for i := range names {
		names[i] = s.name(i)
	}
	return names
}

// axisNames returns what a figure calls each axis, in so many letters.
func (s Setting) axisNames(dim, mostLetters int) []string {
	names := make([]string, dim)
	for a := range names {
		switch {
		case len(s.Axes) == dim && s.Axes[a] != "":
			names[a] = s.Axes[a]
		case dim <= 3:
			names[a] = axisLetter(a)
		default:
			names[a] = fmt.Sprint("coordinate ", a)
		}
	}
	return legible.Shorten(names, mostLetters)
}

func axisLetter(a int) string { return "xyz"[a : a+1] }
