package render

import (
	"image"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// meanColumns returns where across a picture the blue and the orange marks lie, below its legend.
func meanColumns(picture *image.RGBA) (blue, orange float64) {
	var blues, oranges float64
	for y := picture.Rect.Dy() / 8; y < picture.Rect.Dy(); y++ {
		for x := range picture.Rect.Dx() {
			c := picture.RGBAAt(x, y)
			warmth := int(c.R) - int(c.B)
			switch {
			case warmth < -40:
				blue += float64(x)
				blues++
			case warmth > 40:
				orange += float64(x)
				oranges++
			}
		}
	}
	return blue / blues, orange / oranges
}

func TestEveryTransportRunsFromBlueToOrange(t *testing.T) {
	t.Parallel()
	voxel := [][3]float64{{1, 1, 1}, {1, 1, 1}}
	pixels := Canvas{Width: 8, Height: 8}
	// In each case the barycenter lies to the left of the input.
	for name, c := range map[string]struct {
		from, to []float64
		setting  Setting
	}{
		"histogram": {[]float64{0}, []float64{9}, Setting{}},
		"plane":     {[]float64{0, 0}, []float64{9, 1}, Setting{}},
		"globe":     {[]float64{0, -30}, []float64{0, 30}, Setting{Globe: true}},
		"space":     {[]float64{0, 0, 0}, []float64{9, 9, 0}, Setting{}},
		"image":     {[]float64{1.5 / 8, 3.5 / 8}, []float64{6.5 / 8, 3.5 / 8}, Setting{Canvas: pixels}},
		"volume":    {[]float64{0, 0, 0}, []float64{9, 9, 0}, Setting{Volume: &Volume{Steps: voxel}}},
	} {
		from, to := mustMeasure(t, len(c.from), c.from, nil), mustMeasure(t, len(c.to), c.to, nil)
		// The first input's own hue is blue.
		scene := NewScene([]measure.Measure{to, from}, c.setting)
		plan := transport.Plan{From: []int{0}, To: []int{0}, Mass: []float64{1}}
		for _, colormap := range []Colormap{Ink, Night} {
			blue, orange := meanColumns(scene.Transport(from, 0, plan, Style{Colormap: colormap}).Image())
			if !(blue < orange) {
				t.Errorf("%s in %s: blue lies at %.0f and orange at %.0f", name, colormap, blue, orange)
			}
		}
	}
}
