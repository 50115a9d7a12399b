package demo

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/barycenter/barycenter/internal/task"
)

func colorDemo() Demo {
	return Demo{
		Name:  "color",
		Title: "Three skies",
		About: "Landscapes, each with its sun in another place. In colour each pixel is a point in five " +
			"dimensions: its place, and its red, green and blue.",
		outlook: "Their pixel average has three pale discs. Their barycenter gathers the light in one place, with " +
			"a ragged rim where pixels of sky must make way.",
		Parameters: []Parameter{
			wholeNumber("side", "Pixels a side", "A larger picture is sharper, and takes much longer.", 32, 48, 64),
		},
		options: []task.Field{{Name: "image_mode", Value: "color"}, {Name: "color_weight", Value: "1.5"}},
		inputs: func(s settings) (task.Request, error) {
			var drawings []drawing
			for _, l := range landscapes() {
				drawings = append(drawings, drawing{l.name, l.paint(s["side"])})
			}
			return imageRequest("Three skies", drawings)
		},
	}
}

// landscape is a sun over two ranges of hills. Its colours are red, green and blue from 0 to 255.
type landscape struct {
	name                 string
	zenith, horizon, sun r3.Vec
	farHills, nearHills  r3.Vec
	sunAt                r2.Vec
	// phase shifts the hills sideways.
	phase float64
}

func rgb(r, g, b float64) r3.Vec { return r3.Vec{X: r, Y: g, Z: b} }

func landscapes() []landscape {
	return []landscape{{
		name:   "dawn",
		zenith: rgb(40, 56, 128), horizon: rgb(196, 96, 132),
		sun: rgb(255, 244, 200), sunAt: r2.Vec{X: 0.37, Y: 0.37},
		farHills: rgb(76, 60, 116), nearHills: rgb(30, 32, 72), phase: 0,
	}, {
		name:   "night",
		zenith: rgb(12, 28, 84), horizon: rgb(64, 104, 172),
		sun: rgb(244, 248, 230), sunAt: r2.Vec{X: 0.5, Y: 0.24},
		farHills: rgb(28, 56, 104), nearHills: rgb(10, 24, 52), phase: 1.3,
	}, {
		name:   "dusk",
		zenith: rgb(64, 28, 104), horizon: rgb(220, 84, 64),
		sun: rgb(255, 230, 160), sunAt: r2.Vec{X: 0.63, Y: 0.37},
		farHills: rgb(104, 40, 76), nearHills: rgb(40, 18, 48), phase: 2.6,
	}}
}

func blend(from, to r3.Vec, share float64) r3.Vec {
	return r3.Add(from, r3.Scale(share, r3.Sub(to, from)))
}

// colorAt takes a point of the unit square, with y downwards.
func (l landscape) colorAt(p r2.Vec) r3.Vec {
	const (
		sunRadius = 0.11
		horizonY  = 0.72
		// The sun's glow has this share of the sky's colour at its rim, and fades over this distance.
		glowAtRim, glowReach = 0.6, 0.09
	)
	// Each ridge is a sine wave about its own height.
	nearRidge := 0.82 + 0.05*math.Sin(5*p.X-l.phase+2)
	farRidge := 0.66 + 0.06*math.Sin(7*p.X+l.phase)
	fromSun := r2.Norm(r2.Sub(p, l.sunAt))
	switch {
	case p.Y > nearRidge:
		return l.nearHills
	case p.Y > farRidge:
		// The far hills darken from their summits down.
		return blend(l.farHills, l.nearHills, 1.5*(p.Y-0.6))
	case fromSun < sunRadius:
		return l.sun
	}
	sky := blend(l.zenith, l.horizon, p.Y/horizonY)
	glow := glowAtRim * math.Exp(-(fromSun-sunRadius)/glowReach)
	return blend(sky, l.sun, glow)
}

func (l landscape) paint(side int) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, side, side))
	for y := range side {
		for x := range side {
			var sum r3.Vec
			samplePixel(x, y, side, func(p r2.Vec) { sum = r3.Add(sum, l.colorAt(p)) })
			mean := r3.Scale(1.0/(subsamples*subsamples), sum)
			img.SetRGBA(x, y, color.RGBA{R: uint8(mean.X), G: uint8(mean.Y), B: uint8(mean.Z), A: 0xff})
		}
	}
	return img
}
