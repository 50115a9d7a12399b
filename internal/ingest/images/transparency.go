package images

import (
	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/picture"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// standsOnTransparency tells a drawing on nothing from a picture with rounded corners: much of the drawing or of its
// border is clear, or it has only one ink. Light is premultiplied by opacity.
func standsOnTransparency(light, opacity grey) bool {
	const much = 0.4
	isClear := func(a float64) bool { return a == 0 }
	empty := share(opacity.Pixels, isClear)
	if empty >= much || share(decode.Pick(opacity.Pixels, opacity.Border()), isClear) >= much {
		return true
	}
	inks := emptySpan
	for i, a := range opacity.Pixels {
		if a > picture.White/2 {
			ink := light.Pixels[i] * picture.White / a
			inks = inks.with(span{ink, ink})
		}
	}
	return empty > 0 && inks.width() <= sameCompressedColor
}

// foregroundOnTransparency lays a drawing on black if its ink is light, and on white if it is dark. Where shapes of
// both kinds stand side by side, it takes them all.
func foregroundOnTransparency(light, opacity grey, mode model.ImageMode, lossy bool) (foreground, error) {
	dark := grey{Size: light.Size, Pixels: make([]float64, len(light.Pixels))}
	for i, a := range opacity.Pixels {
		dark.Pixels[i] = max(0, a-light.Pixels[i])
	}
	found := foreground{mode: model.Dark, masses: dark, how: "mass is dark ink on transparency"}
	if mode == model.Light || mode == "" && floats.Sum(light.Pixels) > floats.Sum(dark.Pixels) {
		found = foreground{mode: model.Light, masses: light, how: "mass is light ink on transparency"}
	}
	faintest := 0.0
	if lossy {
		faintest = picture.UsualCodecNoise
	}
	area, outline := lostShares(found.masses, opacity)
	found.partial = area > notableShare
	hasBothInks := notableShare < outline && outline < 1-notableShare
	if floats.Max(found.masses.Pixels) <= faintest || mode == "" && hasBothInks {
		found = foreground{mode: found.mode, masses: opacity, how: "mass is opacity"}
	}
	if floats.Max(found.masses.Pixels) == 0 {
		return foreground{}, blankImage()
	}
	return found, nil
}

// lostShares returns the shares of the opaque pixels, and of those at the left or right of a shape, that have next to
// no mass.
func lostShares(masses, opacity grey) (area, outline float64) {
	isSolid := func(i int) bool { return 0 <= i && i < len(opacity.Pixels) && opacity.Pixels[i] > picture.White/2 }
	var solid, edges float64
	for i, mass := range masses.Pixels {
		if !isSolid(i) {
			continue
		}
		var lost float64
		if mass < notableShare*opacity.Pixels[i] {
			lost = 1
		}
		solid++
		area += lost
		if !isSolid(i-1) || !isSolid(i+1) {
			edges++
			outline += lost
		}
	}
	return area / max(solid, 1), outline / max(edges, 1)
}
