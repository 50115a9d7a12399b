package ingest

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ink is the mass of each pixel of a grey image.
type ink struct {
	mode   ImageMode
	masses []float64
	how    string
}

func blankImage() error {
	return wrong("the image is blank: nothing stands out from its background; send one with something drawn on it")
}

// findInk tells the background from the image's border, and gives each pixel its distance from that. Only an
// image that shows noise, or was compressed with loss, loses faint pixels.
func findInk(img *raster, mode ImageMode, codecNoise float64, grainy bool) (ink, error) {
	border := img.border()
	if share(pick(img.pixels, border), func(p pixel) bool { return p.a == 0 }) >= 0.4 {
		return inkOnTransparency(img, mode, codecNoise > 0)
	}
	values := make([]float64, len(img.pixels))
	for i, p := range img.pixels {
		values[i] = p.overWhite().luma()
	}
	if floats.Min(values) == floats.Max(values) {
		return ink{}, blankImage()
	}
	if !isSet(mode) {
		mode = guessMode(values, border)
	}
	found := ink{mode: mode, masses: values, how: "mass is brightness above "}
	if mode == Dark {
		found.how = "mass is darkness below "
		for i, value := range values {
			values[i] = white - value
		}
	}
	if codecNoise > 0 || grainy {
		if paper, ok := findPaper(img, values, codecNoise); ok {
			floor, err := paper.remove(values)
			found.how += fmt.Sprintf("the background, and what is under %.0f%% of the strongest is left out as noise", 100*floor)
			return found, err
		}
	}
	background := flatBackground(values, border)
	for i, value := range values {
		// Averages of fractional values differ in their last digits.
		if values[i] = value - background; values[i] <= 1e-12*math.Abs(background) {
			values[i] = 0
		}
	}
	if mode == Dark {
		background = white - background
	}
	found.how += greyName(background)
	return found, nil
}

// guessMode takes the end of the image's range that is nearer to its border for the background.
func guessMode(values []float64, border []int) ImageMode {
	middle := (floats.Min(values) + floats.Max(values)) / 2
	isBright := func(value float64) bool { return value > middle }
	bright := share(pick(values, border), isBright)
	if bright == 0.5 {
		bright = share(values, isBright)
	}
	if bright > 0.5 {
		return Dark
	}
	return Light
}

// flatBackground returns the value that half the border has, if mass lies above it. An image without one, such
// as a density, is measured from 0.
func flatBackground(values []float64, border []int) float64 {
	edge := pick(values, border)
	lowest, highest, common := floats.Min(values), floats.Max(values), median(edge)
	flat := share(edge, func(value float64) bool { return math.Abs(value-common) <= 1e-12*math.Abs(common) })
	if flat >= 0.5 && len(edge) > 2 && common-lowest <= highest-common {
		return common
	}
	return min(0, lowest)
}

func greyName(value float64) string {
	switch value {
	case 0:
		return "black"
	case white:
		return "white"
	}
	return fmt.Sprintf("a background of %.3g%% brightness", 100*value/white)
}

// inkOnTransparency lays a drawing on black if its ink is light, and on white if it is dark.
func inkOnTransparency(img *raster, mode ImageMode, lossy bool) (ink, error) {
	light, dark, opacity := make([]float64, len(img.pixels)), make([]float64, len(img.pixels)), make([]float64, len(img.pixels))
	for i, p := range img.pixels {
		light[i], dark[i], opacity[i] = p.luma(), max(0, p.a-p.luma()), p.a
	}
	if !isSet(mode) {
		mode = Dark
		if floats.Sum(light) > floats.Sum(dark) {
			mode = Light
		}
	}
	found := ink{mode, dark, "mass is dark ink on transparency"}
	if mode == Light {
		found = ink{mode, light, "mass is light ink on transparency"}
	}
	faintest := 0.0
	if lossy {
		faintest = usualCodecNoise
	}
	if floats.Max(found.masses) <= faintest {
		found = ink{mode, opacity, "mass is opacity"}
	}
	if !slices.ContainsFunc(found.masses, func(mass float64) bool { return mass > 0 }) {
		return ink{}, blankImage()
	}
	return found, nil
}
