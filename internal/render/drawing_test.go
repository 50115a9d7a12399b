package render

import (
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

func TestCrispAtomsBetweenPixelsShowNoGridAndKeepEdges(t *testing.T) {
	t.Parallel()
	const side, from, to, zoom = 32, 8, 24, 16
	heavyEvery := func(period int) func(column, row int) float64 {
		return func(column, row int) float64 {
			if column%period == 0 && row%period == 0 {
				return 50
			}
			return 1
		}
	}
	stretched := square(t, side, 9, 23, 1, even)
	for i, x := range stretched.Coords {
		stretched.Coords[i] = 0.5 + (x-0.5)*16/14
	}
	// One thin input makes the atoms as narrow as they ever are.
	inputs := []measure.Measure{square(t, side, from, to, 1, even), square(t, side, 1, 2, 1, even)}
	scene := NewScene(inputs, Setting{Canvas: Canvas{Width: side, Height: side}})
	for name, m := range map[string]measure.Measure{
		"whole pixels":          square(t, side, from, to, 1, even),
		"uneven halves":         square(t, side, from, to, 2, heavyEvery(2)),
		"uneven thirds":         square(t, side, from, to, 3, heavyEvery(3)),
		"a lattice of 8/7 wide": stretched,
	} {
		t.Run(name, func(t *testing.T) {
			picture := scene.Barycenter(m, Style{Size: side * zoom, Colormap: "gray", Tone: Crisp}).Image()
			least, greatest := redRange(picture, image.Rect(from*zoom, from*zoom, to*zoom, to*zoom).Inset(3*zoom))
			if greatest-least > 3 || least < 240 {
				t.Errorf("the inside ranges from %d to %d, want an even white", least, greatest)
			}
			rising := 0
			for x := range side * zoom / 2 {
				if red := picture.RGBAAt(x, side*zoom/2).R; red > 25 && red < 230 {
					rising++
				}
			}
			if width := float64(rising) / zoom; width > 1.75 {
				t.Errorf("the edge rises from 10%% to 90%% over %.2f pixels", width)
			}
		})
	}
}

func TestOneAtomIsDrawnAtItsPixel(t *testing.T) {
	t.Parallel()
	const side, zoom = 20, 10
	pixel := func(column, row float64) measure.Measure {
		return mustMeasure(t, 2, []float64{(column + 0.5) / side, (row + 0.5) / side}, nil)
	}
	scene := NewScene([]measure.Measure{pixel(2, 2), pixel(16, 10)}, Setting{Canvas: Canvas{Width: side, Height: 12}})
	style := Style{Size: side * zoom, Colormap: "gray"}
	for name, c := range map[string]struct {
		picture     *image.RGBA
		column, row float64
	}{
		"input":      {scene.Input(1, style).Image(), 16, 10},
		"barycenter": {scene.Barycenter(pixel(9, 6), style).Image(), 9, 6},
		"average":    {scene.Average([]float64{0.75, 0.25}, style).Image(), 5.5, 4},
	} {
		if got, want := c.picture.Rect, image.Rect(0, 0, side*zoom, 12*zoom); got != want {
			t.Fatalf("%s: bounds %v, want %v", name, got, want)
		}
		x, y := centreOfLight(c.picture)
		if math.Abs(x/zoom-0.5-c.column) > 0.05 || math.Abs(y/zoom-0.5-c.row) > 0.05 {
			t.Errorf("%s: centred on pixel (%.2f, %.2f), want (%g, %g)", name, x/zoom-0.5, y/zoom-0.5, c.column, c.row)
		}
	}
}

func centreOfLight(picture *image.RGBA) (x, y float64) {
	total := 0.0
	for row := range picture.Rect.Dy() {
		for column := range picture.Rect.Dx() {
			light := float64(picture.RGBAAt(column, row).R)
			x += light * (float64(column) + 0.5)
			y += light * (float64(row) + 0.5)
			total += light
		}
	}
	return x / total, y / total
}

func TestImagesKeepTheirPolarityByDefault(t *testing.T) {
	t.Parallel()
	inputs := []measure.Measure{square(t, 16, 4, 12, 1, even)}
	for _, lightOnDark := range []bool{false, true} {
		canvas := Canvas{Width: 16, Height: 16, LightOnDark: lightOnDark}
		picture := NewScene(inputs, Setting{Canvas: canvas}).Input(0, Style{}).Image()
		ground, ink := picture.RGBAAt(0, 0), picture.RGBAAt(256, 256)
		if isDark(ground) != lightOnDark || isDark(ink) == lightOnDark {
			t.Errorf("light on dark %v: the ground is %v and the ink %v", lightOnDark, ground, ink)
		}
	}
}

func TestColorBarycenterHasNoHoles(t *testing.T) {
	t.Parallel()
	const side, weight = 32, 2
	var whole, torn []float64
	for j := range side * side {
		x, y := (float64(j%side)+0.5)/side, (float64(j/side)+0.5)/side
		whole = append(whole, x, y, 0.8*weight, 0.4*weight, 0.2*weight)
		if math.Hypot(x-0.5, y-0.5) > 0.3 && x > 0.1 {
			torn = append(torn, x, y, 0.8*weight, 0.4*weight, 0.2*weight)
		}
	}
	canvas := Canvas{Width: side, Height: side, ColorWeight: weight}
	scene := NewScene([]measure.Measure{mustMeasure(t, colorDim, whole, nil)}, Setting{Canvas: canvas})
	want := color.RGBA{R: 204, G: 102, B: 51, A: 255}
	for name, picture := range map[string]*image.RGBA{
		"input":      scene.Input(0, Style{Size: 256}).Image(),
		"barycenter": scene.Barycenter(mustMeasure(t, colorDim, torn, nil), Style{Size: 256}).Image(),
		"one atom":   scene.Barycenter(mustMeasure(t, colorDim, torn[:colorDim], nil), Style{Size: 256}).Image(),
	} {
		for i := range 256 * 256 {
			if got := picture.RGBAAt(i%256, i/256); got != want {
				t.Fatalf("%s: pixel (%d, %d) is %v, want %v", name, i%256, i/256, got, want)
			}
		}
	}
}

func TestOddCanvasesAndAtomsBeyondThemAreDrawn(t *testing.T) {
	t.Parallel()
	for _, canvas := range []Canvas{{Width: 1, Height: 1}, {Width: 300, Height: 1}, {Width: 2, Height: 90}} {
		corner := mustMeasure(t, 2, []float64{0.5 / canvas.side(), 0.5 / canvas.side()}, nil)
		scene := NewScene([]measure.Measure{corner, corner}, Setting{Canvas: canvas})
		for name, picture := range map[string]*image.RGBA{
			"input":      scene.Input(0, Style{}).Image(),
			"smallest":   scene.Barycenter(corner, Style{Size: MinSize, Bare: true}).Image(),
			"barycenter": scene.Barycenter(corner, Style{}).Image(),
			"beyond":     scene.Barycenter(mustMeasure(t, 2, []float64{-3, 1e100}, nil), Style{}).Image(),
			"crowded":    scene.Sheet(layOut(corner, 40), Style{Size: MinSize}),
		} {
			if marked(picture, picture.Rect) == 0 {
				t.Errorf("%v: %s is blank", canvas, name)
			}
		}
	}
}

func TestOneHeavyAtomStaysADot(t *testing.T) {
	t.Parallel()
	scene := imageScene(64, square(t, 64, 0, 64, 1, even))
	picture := scene.Barycenter(mustMeasure(t, 2, []float64{0.5, 0.5}, nil), Style{Size: 100}).Image()
	if dot, all := marked(picture, picture.Rect.Inset(35)), marked(picture, picture.Rect); dot == 0 || dot != all {
		t.Errorf("%d of %d marked pixels are near the atom", dot, all)
	}
}
