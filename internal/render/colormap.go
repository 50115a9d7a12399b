package render

import (
	"image/color"
	"maps"
	"slices"
)

// Colormap names a scale of colours from no mass to the most.
type Colormap string

// Ink and Night match the light and the dark pages.
const (
	Ink   Colormap = "ink"
	Night Colormap = "night"
)

// ramps holds each colormap. Along Ink and Night the luma, which is the brightness that the eye sees, is linear.
// The last four sample matplotlib's maps of the same names (CC0).
var ramps = map[Colormap]*ramp{
	Ink:       newRamp(0xffffff, 0xb7cfe6, 0x729dcd, 0x3a68a8, 0x14305e),
	Night:     newRamp(0x171c24, 0x325688, 0x5d8fc8, 0x9dc3ee, 0xeaf3ff),
	"gray":    newRamp(0x000000, 0xffffff),
	"gray_r":  newRamp(0xffffff, 0x000000),
	"viridis": newRamp(0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725),
	"magma":   newRamp(0x000004, 0x1d1147, 0x51127c, 0x832681, 0xb73779, 0xe75263, 0xfc8961, 0xfec488, 0xfcfdbf),
	"inferno": newRamp(0x000004, 0x210c4a, 0x57106e, 0x8a226a, 0xbc3754, 0xe45a31, 0xf98e09, 0xf9cb35, 0xfcffa4),
	"plasma":  newRamp(0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921),
}

// Colormaps lists the colormaps by name.
func Colormaps() []Colormap { return slices.Sorted(maps.Keys(ramps)) }

func (c Colormap) ramp() *ramp {
	if known, ok := ramps[c]; ok {
		return known
	}
	return ramps[Ink]
}

// ramp holds a colormap's colours, from no mass to the most.
type ramp [256]color.RGBA

// newRamp interpolates between evenly spaced stops.
func newRamp(stops ...uint32) *ramp {
	var r ramp
	for i := range r {
		position := float64(i*(len(stops)-1)) / float64(len(r)-1)
		below := min(int(position), len(stops)-2)
		r[i] = mix(rgb(stops[below]), rgb(stops[below+1]), position-float64(below))
	}
	return &r
}

// at returns the colour of an intensity from 0 to 1. Intensities outside that range take the nearer end.
func (r *ramp) at(intensity float64) color.RGBA { return r[channel(intensity)] }

// channel takes an intensity from 0 to 1 to a byte, and NaN to 0.
func channel(intensity float64) uint8 {
	if !(intensity > 0) {
		return 0
	}
	return uint8(min(intensity, 1)*255 + 0.5)
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16 & 0xff), G: uint8(hex >> 8 & 0xff), B: uint8(hex & 0xff), A: 0xff}
}

func mix(from, to color.RGBA, share float64) color.RGBA {
	between := func(a, b uint8) uint8 { return uint8(float64(a) + share*(float64(b)-float64(a)) + 0.5) }
	return color.RGBA{R: between(from.R, to.R), G: between(from.G, to.G), B: between(from.B, to.B), A: 0xff}
}

// isDark reports whether a colour's luma, by the coefficients of Rec. 601, is below half.
func isDark(c color.RGBA) bool { return 299*int(c.R)+587*int(c.G)+114*int(c.B) < 128_000 }

// theme gives a figure's colours by their roles.
type theme struct {
	paper, text, rule, muted, mark, accent color.RGBA
	// strong is for a barycenter among its inputs.
	strong color.RGBA
	// source and target are for the two ends of a transport. The page's caption has them as its key.
	source, target color.RGBA
}

// theme returns the colours of a figure that is drawn on the colormap's own background.
func (c Colormap) theme() theme {
	r := c.ramp()
	t := theme{paper: r.at(0), mark: r.at(0.82), text: rgb(0x2b3340), accent: rgb(0xc2540a), strong: rgb(0x10151c)}
	if isDark(t.paper) {
		t.text = rgb(0xd5dbe5)
		t.accent = rgb(0xffab5e)
		t.strong = rgb(0xfafcff)
	}
	t.source = r.at(0.7)
	t.target = t.accent
	t.rule = mix(t.paper, t.text, 0.12)
	t.muted = mix(t.paper, t.text, 0.55)
	return t
}

// hues tell inputs, or series, apart.
var hues = [...]uint32{
	0x2f78d2, 0xe8801f, 0x1f9e78, 0xd4508f, 0x8a66cf, 0x27aecb, 0xc2a312, 0xd6483d, 0x7b9a34, 0x9c7158,
}

// hue returns the colour of the i-th of several things. Where there are more things than hues, all share the first.
func (t theme) hue(i, of int) color.RGBA {
	if of > len(hues) {
		i = 0
	}
	if isDark(t.paper) {
		return mix(rgb(hues[i]), rgb(0xffffff), 0.18)
	}
	return rgb(hues[i])
}

func translucent(c color.RGBA, opacity float64) color.NRGBA {
	return color.NRGBA{R: c.R, G: c.G, B: c.B, A: channel(opacity)}
}

// forCharts returns the colormap of a chart, whose paper is white unless the colormap is Night.
func (c Colormap) forCharts() Colormap {
	if c == Night {
		return Night
	}
	return Ink
}

func (c Colormap) chartTheme() theme { return c.forCharts().theme() }
