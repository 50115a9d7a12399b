package render

import (
	"io"
	"math"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

// BenchmarkBarycenter draws and encodes a picture of 1024 pixels.
func BenchmarkBarycenter(b *testing.B) {
	const side = 1024
	image := Setting{Canvas: Canvas{Width: side, Height: side}}
	photo := Setting{Canvas: Canvas{Width: 64, Height: 64}}
	voxels := Setting{Volume: &Volume{Steps: [][3]float64{{1, 1, 1}}}}
	waves := func(column, row int) float64 { return 2 + math.Sin(float64(column*row)/9000) }
	pixels := square(b, side, 0, side, 1, waves)
	solid := ball(b, vector{}, vector{1, 1, 1}, 78)
	for _, c := range []struct {
		name              string
		input, barycenter measure.Measure
		setting           Setting
	}{
		{"1M on pixels", pixels, pixels, image},
		{"1M between pixels", pixels, square(b, side-1, 0, side-1, 1, even), image},
		{"2M on voxels", solid, solid, voxels},
		{"2M between voxels", solid, ball(b, vector{}, vector{0.99, 0.99, 0.99}, 77), voxels},
		{"100k in colour", scatter(b, 4096, colorDim), scatter(b, 100_000, colorDim), photo},
		{"1M in 1-D", scatter(b, 1e6, 1), scatter(b, 1e6, 1), Setting{}},
		{"1M in 2-D", scatter(b, 1e6, 2), scatter(b, 1e6, 2), Setting{}},
		{"1M in 3-D", scatter(b, 1e6, 3), scatter(b, 1e6, 3), Setting{}},
		{"100k in 10-D", scatter(b, 1e5, 10), scatter(b, 1e5, 10), Setting{}},
	} {
		scene := NewScene([]measure.Measure{c.input}, c.setting)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if err := scene.Barycenter(c.barycenter, Style{Size: side}).WritePNG(io.Discard); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
