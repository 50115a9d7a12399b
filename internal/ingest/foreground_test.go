package ingest_test

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestPicturesThatAreEasilyMisread(t *testing.T) {
	t.Parallel()
	runTraps(t, []trap{
		{files: trapped("framed_disc.png"), want: "112×2"},
		{files: trapped("cropped_E_transparent.png"), want: "345×2"},
		{files: trapped("cropped_E.png"), remedy: "image_mode", want: "345×2"},
		{files: trapped("logo_white_black.png"), want: "302×2"},
		{files: trapped("two_discs_on_blue.png"), want: "224×2"},
		{
			files: slices.Concat(trapped("float32.tif"), trapped("int16.tif"), trapped("repeated_tag.tif")),
			want:  "9×2 | 9×2 | 9×2",
		},
		{files: trapped("fax_group3.tif"), want: "220×2"},
	})
	if canvas := mustRead(t, ingest.Options{}, trapped("turned.webp")...).Inputs[0].Canvas; canvas.Width != 16 ||
		canvas.Height != 32 {
		t.Errorf("the turned WebP is on %+v", canvas)
	}
}

// radii returns the range of the distances from a measure's atoms to their mean.
func radii(m measure.Measure) (least, most float64) {
	least = math.Inf(1)
	for _, point := range m.Points() {
		distance := floats.Distance(point, m.Mean(), 2)
		least, most = min(least, distance), max(most, distance)
	}
	return least, most
}

func TestOnlyTheRingIsMass(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		remedy      string
		least, most float64
	}{"imshow_ring.png": {"image_mode", 0.14, 0.31}, "pencil.jpg": {"", 0.165, 0.21},
		"paper_on_desk.jpg": {"", 0.17, 0.21}} {
		result := mended(t, c.remedy, trapped(name))
		if least, most := radii(result.Inputs[0].Measure); least < c.least || most > c.most ||
			len(result.Warnings) > 0 {
			t.Errorf("%s: the atoms lie %.3f to %.3f from their mean, with the warnings %q", name, least, most,
				result.Warnings)
		}
	}
}

func TestPlotsGiveTheirNumbers(t *testing.T) {
	t.Parallel()
	bare, inAxes := []float64{0.3, 0.6}, []float64{0.1 + 0.8*0.3, 0.1 + 0.8*0.6}
	for name, want := range map[string][]float64{
		"traps/viridis.png": {10.5 / 32, 10.5 / 32}, "traps/spot.tif": {10.5 / 32, 15.5 / 32},
		"plots/bare-gray.png": bare, "plots/bare-jet.png": bare, "plots/bare-magma.png": bare,
		"plots/axes-viridis.png": inAxes, "plots/axes-plasma.jpg": inAxes, "plots/axes-gray.png": inAxes,
	} {
		var remedy string
		if name == "plots/axes-gray.png" {
			remedy = "image_mode"
		}
		if in := mended(t, remedy, saved(name)).Inputs[0]; in.Measure.Dim != 2 ||
			!floats.EqualApprox(in.Measure.Mean(), want, 0.006) {
			t.Errorf("%s: the mean is %.3f, want %.3f: %s", name, in.Measure.Mean(), want, in.Reading)
		}
	}
}

func TestArraysOfFloatsAreMasses(t *testing.T) {
	t.Parallel()
	result := mustRead(t, layout(ingest.LayoutImage), trapped("density_?.npy")...)
	// The barycenter of two measures costs a quarter of their squared distance.
	pair := solver.Problem{Measures: []measure.Measure{result.Inputs[0].Measure, result.Inputs[1].Measure}}
	solved := must(solver.Solve(t.Context(), pair, solver.Options{}))
	if got := 4 * solved.Objective; math.Abs(got-0.022914) > 1e-6 || result.Warnings != nil {
		t.Errorf("the squared distance is %.6f, with the warnings %q", got, result.Warnings)
	}
	page := []member{floatArray("a", "3, 3", 1, 1, 1, 1, 0, 1, 1, 1, 1)}
	runReadCases(t, []readCase{
		{
			name: "ink on white", files: page, options: ingest.Options{
				ArrayLayout: ingest.LayoutImage, ImageMode: ingest.Dark,
			}, want: "[0.5,0.5]",
		},
		{
			name: "a picture as it stands", files: pngs(row(30, 30, 30, 60)), options: ingest.Options{
				ImageMode: ingest.Density,
			}, want: "[0.125,0.125] [0.375,0.125] [0.625,0.125] [0.875,0.125]×2",
		},
	})
	if got := mustRead(t, layout(ingest.LayoutImage), page...); got.Inputs[0].Measure.Len() != 8 ||
		len(got.Remedies) != 1 || got.Remedies[0].Value != "dark" {
		t.Errorf("floats on white gave %d atoms and the remedies %v", got.Inputs[0].Measure.Len(), got.Remedies)
	}
}

func modesOf(inputs []ingest.Input) (modes []ingest.ImageMode) {
	for _, in := range inputs {
		modes = append(modes, in.Canvas.Mode)
	}
	return modes
}

func TestLikeImagesGetTheSamePolarity(t *testing.T) {
	t.Parallel()
	light, dark := ingest.Light, ingest.Dark
	inked := func(on func(x, y int) bool) member {
		return pngs(greyImage(20, 28, func(x, y int) uint8 {
			if on(x, y) {
				return 0
			}
			return 255
		}))[0]
	}
	slash := inked(func(x, y int) bool { return x == y })
	for name, c := range map[string]struct {
		files []member
		want  []ingest.ImageMode
	}{
		"faces": {trapped("face_?.png"), []ingest.ImageMode{light, light}},
		"a cropped letter": {append(trapped("cropped_E.png"), slash, slash),
			[]ingest.ImageMode{dark, dark, dark}},
		"a photo beside drawings": {append(trapped("face_a.png"), slash, slash), []ingest.ImageMode{light, dark, dark}},
	} {
		if got := modesOf(mustRead(t, ingest.Options{}, c.files...).Inputs); !slices.Equal(got, c.want) {
			t.Errorf("%s: the modes are %q, want %q", name, got, c.want)
		}
	}
	if got := mended(t, "image_mode", trapped("face_b.png")).Inputs[0].Canvas.Mode; got != light {
		t.Errorf("the remedy for a negative gave the mode %s", got)
	}
}

func TestWhatGetsNoMassIsNamed(t *testing.T) {
	t.Parallel()
	clearPixel, black, white := color.NRGBA{}, color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}
	// nested has a square of 8 pixels a side in one of 12, and another of 8 beside them.
	nested := func(name string, ground, outer, inner, beside color.NRGBA) []member {
		return []member{{name, pngOf(colorImage(40, 24, func(x, y int) color.NRGBA {
			switch at := image.Pt(x, y); {
			case at.In(image.Rect(6, 8, 14, 16)):
				return inner
			case at.In(image.Rect(4, 6, 16, 18)):
				return outer
			case at.In(image.Rect(26, 8, 34, 16)):
				return beside
			}
			return ground
		}))}}
	}
	green := color.NRGBA{0, 130, 0, 255}
	runTraps(t, []trap{
		{
			files: nested("filled outline", clearPixel, black, white, clearPixel), want: "80×2",
			warning: "a visible part got none",
		},
		{
			files: nested("same brightness", green, white, white, color.NRGBA{255, 0, 0, 255}), remedy: "image_mode",
			want: "960×5",
		},
		{files: nested("holed square", white, black, white, white), want: "80×2"},
		{files: []member{{"crowded", pngOf(greyImage(20, 20, func(x, y int) uint8 {
			return uint8(255 * min(1, x, y, 19-x, 19-y))
		}))}}, want: "324×2", warning: "Much of crowded became mass"},
	})
}

func TestADimImageIsNotBlank(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for _, offset := range []float64{100, 30_000} {
		img := image.NewGray16(image.Rect(0, 0, 40, 40))
		for i := range 40 * 40 {
			x, y := i%40, i/40
			img.SetGray16(x, y, color.Gray16{Y: uint16(offset + 200*math.Exp(-float64((x-10)*(x-10)+(y-25)*(y-25))/18) +
				5*random.NormFloat64())})
		}
		if in := mustRead(t, ingest.Options{}, pngs(img)...).Inputs[0]; !floats.EqualApprox(in.Measure.Mean(),
			[]float64{10.5 / 40, 25.5 / 40}, 0.005) {
			t.Errorf("above %g the mean is %.3f: %s", offset, in.Measure.Mean(), in.Reading)
		}
	}
}
