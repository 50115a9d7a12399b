package render

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

func mustMeasure(tb testing.TB, dim int, coords, masses []float64) measure.Measure {
	tb.Helper()
	m, err := measure.FromCoords(dim, coords, masses)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// imageScene is a scene of grey images that are square.
func imageScene(side int, inputs ...measure.Measure) *Scene {
	return NewScene(inputs, Setting{Canvas: Canvas{Width: side, Height: side}})
}

// square fills a square of pixels with atoms, perPixel to a pixel's side. It spans from to to along both axes.
func square(tb testing.TB, side, from, to, perPixel int, mass func(column, row int) float64) measure.Measure {
	tb.Helper()
	var coords, masses []float64
	for row := from * perPixel; row < to*perPixel; row++ {
		for column := from * perPixel; column < to*perPixel; column++ {
			cells := float64(perPixel * side)
			coords = append(coords, (float64(column)+0.5)/cells, (float64(row)+0.5)/cells)
			masses = append(masses, mass(column, row))
		}
	}
	return mustMeasure(tb, 2, coords, masses)
}

func even(_, _ int) float64 { return 1 }

func scatter(tb testing.TB, atoms, dim int) measure.Measure {
	tb.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	coords := make([]float64, atoms*dim)
	for i := range coords {
		coords[i] = random.Float64()
	}
	return mustMeasure(tb, dim, coords, nil)
}

// redRange returns the least and the greatest red in a part of a picture.
func redRange(picture *image.RGBA, part image.Rectangle) (least, greatest int) {
	least = 255
	for y := part.Min.Y; y < part.Max.Y; y++ {
		for x := part.Min.X; x < part.Max.X; x++ {
			red := int(picture.RGBAAt(x, y).R)
			least = min(least, red)
			greatest = max(greatest, red)
		}
	}
	return least, greatest
}

// marked counts the pixels in a part of a picture that are clearly blue, as only a measure's marks are.
func marked(picture *image.RGBA, part image.Rectangle) int {
	count := 0
	for y := part.Min.Y; y < part.Max.Y; y++ {
		for x := part.Min.X; x < part.Max.X; x++ {
			if c := picture.RGBAAt(x, y); int(c.B) > int(c.R)+30 {
				count++
			}
		}
	}
	return count
}
