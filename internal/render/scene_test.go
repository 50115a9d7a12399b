package render

import (
	"bytes"
	"fmt"
	"image"
	"image/gif"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

func TestEveryDimensionAndScaleIsDrawn(t *testing.T) {
	t.Parallel()
	for _, dim := range []int{1, 2, 3, 5, 40} {
		for _, c := range []struct {
			atoms         int
			scale, offset float64
		}{{1, 0, 0}, {1, 0, 7}, {2, 1, 0}, {60, 1e100, 0}, {60, 1e-200, 0}, {60, 1e-3, 1e9}} {
			t.Run(fmt.Sprintf("d=%d %v", dim, c), func(t *testing.T) {
				coords := scatter(t, c.atoms, dim).Coords
				for i, x := range coords {
					coords[i] = x*c.scale + c.offset
				}
				m := mustMeasure(t, dim, coords, nil)
				scene := NewScene([]measure.Measure{m, m}, Setting{})
				style := Style{Size: 240}
				stay := transport.Plan{From: []int{0}, To: []int{0}, Mass: []float64{1}}
				for name, picture := range map[string]*image.RGBA{
					"input":      scene.Input(0, style).Image(),
					"barycenter": scene.Barycenter(m, style).Image(),
					"marginals":  scene.Marginals(m, dim-1, 4, style).Image(),
					"bare":       scene.Input(0, Style{Size: 240, Bare: true}).Image(),
					"transport":  scene.Transport(m, 0, stay, style).Image(),
				} {
					marks := marked(picture, picture.Rect)
					if max(picture.Rect.Dx(), picture.Rect.Dy()) != 240 || marks == 0 {
						t.Errorf("%s: %d pixels wide, with %d marked", name, picture.Rect.Dx(), marks)
					}
				}
			})
		}
	}
}

func TestCloudsHaveYUpwardsAndShowAtomsBeyondTheInputs(t *testing.T) {
	t.Parallel()
	scene := NewScene([]measure.Measure{mustMeasure(t, 2, []float64{0, 0, 1, 1}, nil)}, Setting{})
	style := scene.settle(Style{Size: 200, Bare: true})
	picture := scene.view.frame(mustMeasure(t, 2, []float64{5, 5}, nil), style).Image()
	corner, all := marked(picture, image.Rect(150, 0, 200, 50)), marked(picture, picture.Rect)
	if corner == 0 || corner != all {
		t.Errorf("%d of %d marked pixels are at the top right", corner, all)
	}
}

func TestFiguresNameTheInputsAndTheAxes(t *testing.T) {
	t.Parallel()
	setting := Setting{Names: []string{"control", "<treated>"}}
	for dim := 1; dim <= 4; dim++ {
		setting.Axes = []string{"age", "dose & diet", "mass", "height"}[:dim]
		m := scatter(t, 40, dim)
		scene := NewScene([]measure.Measure{m, m}, setting)
		figure := scene.Barycenter(m, Style{})
		if dim > 3 {
			figure = scene.Marginals(m, 0, 2, Style{})
		}
		words := wordsOf(t, figure)
		for _, want := range slices.Concat(setting.Names, setting.Axes, []string{"barycenter"}) {
			if !slices.Contains(words, want) {
				t.Errorf("in %d-D, %q is missing from %q", dim, want, words)
			}
		}
	}
}

func TestMarginalsGiveTheMeanAndTheDeviation(t *testing.T) {
	t.Parallel()
	m := mustMeasure(t, 2, []float64{10, -0.5, 14, -0.5}, []float64{3, 1})
	words := wordsOf(t, NewScene([]measure.Measure{m}, Setting{}).Marginals(m, 0, 2, Style{}))
	if !slices.Contains(words, "11.0 ± 1.7") || !slices.Contains(words, "-0.5 ± 0") {
		t.Errorf("the figure says %q", words)
	}
}

func TestTurningHalfwayMirrorsACloud(t *testing.T) {
	t.Parallel()
	scene := NewScene([]measure.Measure{mustMeasure(t, 3, []float64{1, 0, 0}, nil), scatter(t, 50, 3)}, Setting{})
	left, right := image.Rect(0, 0, 100, 200), image.Rect(100, 0, 200, 200)
	for azimuth, side := range map[float64]image.Rectangle{-90: right, 90: left} {
		picture := scene.Input(0, Style{Size: 200, Bare: true, Viewpoint: &Viewpoint{Azimuth: azimuth}}).Image()
		if here := marked(picture, side); here == 0 || here != marked(picture, picture.Rect) {
			t.Errorf("from the azimuth %g, the atom of greatest x is not in %v", azimuth, side)
		}
	}
}

func TestPrincipalPlaneFindsTheLongestAxes(t *testing.T) {
	t.Parallel()
	m := scatter(t, 2000, 6)
	for j := range m.Len() {
		m.Point(j)[4] *= 100
		m.Point(j)[1] *= 10
	}
	plane := principalPlane([]measure.Measure{m}, Setting{})
	if plane.across.vector[4] < 0.999 || plane.up.vector[1] < 0.999 {
		t.Errorf("the plane is spanned by %v and %v", plane.across.vector, plane.up.vector)
	}
}

func TestHistogramOfAFinerLatticeHasNoComb(t *testing.T) {
	t.Parallel()
	var whole, thirds, masses []float64
	for x := range 200 {
		whole = append(whole, float64(x))
		thirds = append(thirds, float64(x), float64(x)+1.0/3, float64(x)+2.0/3)
		masses = append(masses, 9, 1, 3)
	}
	bins := chooseBins([]measure.Measure{mustMeasure(t, 1, whole, nil)})
	inner := bins.heights(mustMeasure(t, 1, thirds, masses))[3 : bins.count-3]
	if spread := slices.Max(inner)/slices.Min(inner) - 1; spread > 1e-9 {
		t.Errorf("the bars of an even density differ by %g", spread)
	}
}

func TestLatticeCloudsAreDrawnAsImages(t *testing.T) {
	t.Parallel()
	onLattice := square(t, 32, 8, 24, 1, even)
	scene := NewScene([]measure.Measure{onLattice}, Setting{})
	picture := scene.Barycenter(square(t, 32, 8, 24, 3, even), Style{Size: 300, Bare: true}).Image()
	if least, greatest := redRange(picture, picture.Rect.Inset(110)); greatest-least > 3 || greatest > 60 {
		t.Errorf("the inside ranges from %d to %d, want an even dark", least, greatest)
	}
	if findMosaic([]measure.Measure{scatter(t, 200, 2)}) != nil {
		t.Error("scattered points were taken for a lattice")
	}
}

func layOut(m measure.Measure, rowLengths ...int) []Frame {
	var frames []Frame
	for row, length := range rowLengths {
		for column := range length {
			frames = append(frames, Frame{Row: row, Column: column, Barycenter: m})
		}
	}
	return frames
}

func TestInterpolationLayouts(t *testing.T) {
	t.Parallel()
	m := square(t, 16, 4, 12, 1, even)
	for _, c := range []struct {
		inputs     int
		frames     []Frame
		bounds     image.Rectangle
		tour       []int
		ink, blank image.Point
	}{
		{
			inputs: 2, frames: layOut(m, 4), tour: []int{0, 1, 2, 3, 2, 1},
			bounds: image.Rect(0, 0, 300, 75), ink: image.Pt(262, 37), blank: image.Pt(75, 37),
		},
		{
			inputs: 3, frames: layOut(m, 1, 2, 3), tour: []int{0, 2, 5, 4, 3, 1},
			bounds: image.Rect(0, 0, 300, 300), ink: image.Pt(150, 50), blank: image.Pt(50, 50),
		},
		{
			inputs: 4, frames: layOut(m, 3, 3, 3), tour: []int{0, 1, 2, 5, 8, 7, 6, 3},
			bounds: image.Rect(0, 0, 300, 300), ink: image.Pt(50, 50), blank: image.Pt(100, 100),
		},
	} {
		scene := imageScene(16, slices.Repeat([]measure.Measure{m}, c.inputs)...)
		sheet := scene.Sheet(c.frames, Style{Size: 300})
		ink, blank := sheet.RGBAAt(c.ink.X, c.ink.Y), sheet.RGBAAt(c.blank.X, c.blank.Y)
		if sheet.Rect != c.bounds || !isDark(ink) || isDark(blank) {
			t.Errorf("%d inputs: the sheet is %v, with frames out of place", c.inputs, sheet.Rect)
		}
		if got := tour(c.frames); !slices.Equal(got, c.tour) {
			t.Errorf("%d inputs: the tour is %v, want %v", c.inputs, got, c.tour)
		}
		var file bytes.Buffer
		if err := scene.WriteGIF(&file, c.frames, Style{Size: 64}); err != nil {
			t.Fatal(err)
		}
		animation, err := gif.DecodeAll(&file)
		if err != nil || len(animation.Image) != len(c.tour) || animation.Config.Width != 64 {
			t.Errorf("%d inputs: the GIF is wrong (%v)", c.inputs, err)
		}
	}
}

func TestTicksAreDistinctAndTrue(t *testing.T) {
	t.Parallel()
	spans := []span{{0, 1}, {-3, 8}, {0.0266631, 0.0266635}, {1e9, 1e9 + 1e-3}, {0, 1e200}, {-1e-200, 3e-200}}
	for _, s := range spans {
		ticks := roundTicks{}.Ticks(s.low, s.high)
		if len(ticks) < 2 {
			t.Errorf("%v has %d ticks", s, len(ticks))
		}
		for _, tick := range ticks {
			var read float64
			_, err := fmt.Sscan(strings.ReplaceAll(tick.Label, ",", ""), &read)
			if err != nil || math.Abs(read-tick.Value) > s.width()/100 {
				t.Errorf("%v: the tick at %v reads %q", s, tick.Value, tick.Label)
			}
		}
	}
}
