package render

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

// luma returns how far a pixel is from the paper to the end of a colormap, as the eye sees it.
func luma(picture *image.RGBA, x, y int, colormap Colormap) float64 {
	of := func(c color.RGBA) float64 { return 0.299*float64(c.R) + 0.587*float64(c.G) + 0.114*float64(c.B) }
	paper, full := of(colormap.ramp().at(0)), of(colormap.ramp().at(1))
	return (of(picture.RGBAAt(x, y)) - paper) / (full - paper)
}

func TestTwoPeaksAreDrawnInTheirRatio(t *testing.T) {
	t.Parallel()
	const side, zoom, sigma = 64, 5, 5.0
	peaks := func(perPixel int) measure.Measure {
		return square(t, side, 0, side, perPixel, func(column, row int) float64 {
			x, y := (float64(column)+0.5)/float64(perPixel), (float64(row)+0.5)/float64(perPixel)
			bump := func(at float64) float64 {
				return math.Exp(-((x-at)*(x-at) + (y-32.5)*(y-32.5)) / (2 * sigma * sigma))
			}
			return bump(16.5) + 0.25*bump(48.5)
		})
	}
	scene := imageScene(side, peaks(1), peaks(1))
	for _, colormap := range []Colormap{Ink, Night, "gray"} {
		style := Style{Size: side * zoom, Colormap: colormap}
		for name, figure := range map[string]Figure{
			"input":          scene.Input(0, style),
			"average":        scene.Average([]float64{1, 3}, style),
			"on the pixels":  scene.Barycenter(peaks(1), style),
			"between pixels": scene.Barycenter(peaks(3), style),
		} {
			picture := figure.Image()
			at := func(column int) float64 { return luma(picture, column*zoom+zoom/2, 32*zoom+zoom/2, colormap) }
			// The scale ends at the array's peak, which bells fall a little short of.
			top := 1.0
			if name == "between pixels" {
				spread := scene.view.(drawing).pixels.barycenter(peaks(3), Linear)
				top = spread.peak() / spread.arrayPeak
			}
			high, low, shoulder := at(16)/top, at(48)/top, at(16+sigma)/top
			if high < 0.99 || math.Abs(low/0.25-1) > 0.04 || math.Abs(shoulder/math.Exp(-0.5)-1) > 0.04 {
				t.Errorf("%s in %s: the peaks are %.3f and %.3f, and one deviation from the first %.3f",
					name, colormap, high, low, shoulder)
			}
		}
	}
	crisp := Style{Size: side * zoom, Colormap: "gray", Tone: Crisp}
	barycenter := scene.Barycenter(peaks(1), crisp).Image()
	average := scene.Average([]float64{1}, crisp).Image()
	if low := luma(barycenter, 48*zoom, 32*zoom, "gray"); low < 0.28 || !slices.Equal(barycenter.Pix, average.Pix) {
		t.Errorf("crisp draws the lower peak at %.2f, or enhances the barycenter more than the average", low)
	}
}

func TestABarycenterOnThePixelsIsDrawnPixelForPixel(t *testing.T) {
	t.Parallel()
	const side = 600
	level := func(column, row int) float64 { return float64((column*7 + row*row*13) % 256) }
	scene := imageScene(side, square(t, side, 0, side, 1, even))
	m := square(t, side, 0, side, 1, level)
	full := scene.Barycenter(m, Style{Size: side, Colormap: "gray"}).Image()
	third := scene.Barycenter(m, Style{Size: side / 3, Colormap: "gray"}).Image()
	sums := make([]float64, side*side/9)
	for i := range side * side {
		column, row := i%side, i/side
		if got := full.RGBAAt(column, row).R; float64(got) != level(column, row) {
			t.Fatalf("pixel (%d, %d) is %d, want %g", column, row, got, level(column, row))
		}
		sums[row/3*(side/3)+column/3] += level(column, row)
	}
	for i, sum := range sums {
		if got := third.Pix[4*i]; math.Abs(float64(got)-sum/9) > 0.51 {
			t.Fatalf("pixel %d of a third of the size is %d, want the mean %.1f", i, got, sum/9)
		}
	}
}

func TestCoarseAndShiftedLatticesAreEven(t *testing.T) {
	t.Parallel()
	const side = 256
	scene := imageScene(side, square(t, side, 64, 192, 1, even))
	for _, step := range []int{1, 2, 8, 16} {
		m := square(t, side/step, 64/step, 192/step, 1, even)
		for i := range m.Coords {
			m.Coords[i] += 0.3 / side
		}
		if step > 1 {
			m.Cell = []float64{float64(step) / side, float64(step) / side}
		}
		picture := scene.Barycenter(m, Style{Size: 400, Colormap: "gray"}).Image()
		if least, _ := redRange(picture, image.Rect(116, 116, 284, 284)); least < 255 {
			t.Errorf("cells of %d pixels: the inside falls to %d", step, least)
		}
		if x, y := centreOfLight(picture); math.Abs(x*side/400-128.3) > 0.02 || math.Abs(y-x) > 0.02 {
			t.Errorf("cells of %d pixels: centred on (%.2f, %.2f) of 400", step, x, y)
		}
	}
}

func TestColorBarGivesTheDensestPixel(t *testing.T) {
	t.Parallel()
	m := square(t, 16, 4, 12, 1, even)
	scene := imageScene(16, m)
	for tone, want := range map[Tone]string{Linear: "mass per pixel", Crisp: "enhanced"} {
		bar, _ := scene.Barycenter(m, Style{Tone: tone}).ColorBar()
		words := wordsOf(t, bar)
		if !slices.Contains(words, want) || tone == Linear && !slices.Contains(words, "0.0156") {
			t.Errorf("%s: the bar of 64 equal pixels says %q", tone, words)
		}
	}
}

func TestColorBarOfAtomsBetweenPixelsEndsAtTheArraysPeak(t *testing.T) {
	t.Parallel()
	const side = 16
	scene := imageScene(side, square(t, side, 4, 12, 1, even))
	// The atoms of a line lie half a pixel apart, and a quarter of a pixel below the middle of their row.
	var line []float64
	for j := range 2 * side {
		line = append(line, (float64(j)/2+0.25)/side, 8.75/side)
	}
	bar, _ := scene.Barycenter(mustMeasure(t, 2, line, nil), Style{}).ColorBar()
	if words := strings.Join(wordsOf(t, bar), ""); words != "0"+"mass per pixel"+"0.0469" {
		t.Errorf("the bar of a line with ¾ of 1/16 in each pixel says %q", words)
	}
	bar, _ = scene.Barycenter(mustMeasure(t, 2, []float64{0.53, 0.53}, nil), Style{}).ColorBar()
	if words := strings.Join(wordsOf(t, bar), ""); !strings.Contains(words, "smoothed") {
		t.Errorf("the bar of one atom, which is drawn far wider than the array has it, says %q", words)
	}
}

func TestAtomsOutsideAnImageAreDrawnTheSameWayUp(t *testing.T) {
	t.Parallel()
	scene := imageScene(16, square(t, 16, 0, 2, 1, even))
	below := scene.Barycenter(mustMeasure(t, 2, []float64{0.5, 3}, nil), Style{Size: 200, Bare: true})
	picture := below.Image()
	inputsAbove := marked(picture, image.Rect(0, 0, 200, 100))
	if inputsAbove == 0 || inputsAbove != marked(picture, picture.Rect) {
		t.Error("the input, which is at the top of the image, is not drawn above the barycenter")
	}
	if bar, has := below.ColorBar(); !has || strings.Join(wordsOf(t, bar), "") != "" {
		t.Error("the colour bar of dots is missing, or is not blank")
	}
}

func TestASubsampleKeepsHeavyAtomsAndTheShareOfTheRest(t *testing.T) {
	t.Parallel()
	const light = 100_000
	masses := slices.Repeat([]float64{0.2 / light, 0.6 / light}, light)
	masses = append(masses, 0.2)
	var sums [3]float64
	kept := 0
	for j, mass := range subsample(masses, 2000) {
		sums[j%2+2*(j/(2*light))] += mass
		kept++
	}
	if kept > 2000 || math.Abs(sums[0]-0.2) > 0.01 || math.Abs(sums[1]-0.6) > 0.01 || sums[2] != 0.2 {
		t.Errorf("%d atoms are kept, with the masses %v", kept, sums)
	}
}
