package ingest_test

import (
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/ingest"
)

func pngs(images ...image.Image) []member {
	var members []member
	for i, img := range images {
		members = append(members, member{fmt.Sprintf("%d.png", i), pngOf(img)})
	}
	return members
}

func row(values ...uint8) *image.Gray {
	return greyImage(len(values), 1, func(x, _ int) uint8 { return values[x] })
}

func TestPixelsBecomePoints(t *testing.T) {
	t.Parallel()
	faint := image.NewGray16(image.Rect(0, 0, 4, 4))
	faint.SetGray16(1, 1, color.Gray16{Y: 1})
	faint.SetGray16(2, 1, color.Gray16{Y: 60_000})
	swatch := colorImage(2, 1, func(x, _ int) color.NRGBA { return color.NRGBA{255, 0, 51, uint8(255 * (1 - x))} })
	frame := image.NewPaletted(image.Rect(1, 1, 2, 2), color.Palette{color.Black})
	animation := written(func(w io.Writer) error {
		return gif.EncodeAll(w,
			&gif.GIF{
				Image: []*image.Paletted{frame, frame}, Delay: []int{1, 1}, Config: image.Config{Width: 4, Height: 4},
			})
	})
	runReadCases(t, []readCase{
		{name: "wide", files: pngs(dot(4, 2, 3, 0)), want: "[0.875,0.125]"},
		{name: "tall", files: pngs(dot(2, 4, 0, 3)), want: "[0.125,0.875]"},
		{name: "faintest pixel of 16 bits", files: pngs(faint), want: "[0.375,0.375] [0.625,0.375]×60000"},
		{name: "grey background", files: pngs(row(30, 30, 30, 40, 60)), want: "[0.7,0.1] [0.9,0.1]×3"},
		{
			name: "light against the guess", files: pngs(row(255, 0, 255, 255)), options: ingest.Options{
				ImageMode: ingest.Light,
			}, want: "[0.125,0.125] [0.625,0.125] [0.875,0.125]",
		},
		{
			name: "light and dark together", files: pngs(row(0, 255, 0, 0), row(255, 0, 255, 255)),
			want: "[0.375,0.125] | [0.375,0.125]",
		},
		{
			name: "averaged by area", files: pngs(dot(3, 3, 1, 0)), options: ingest.Options{MaxSide: 2},
			want: "[0.25,0.25] [0.75,0.25]",
		},
		{
			name: "centred", files: pngs(dot(4, 2, 0, 0), dot(2, 4, 0, 0)), want: "[0.125,0.375] | [0.375,0.125]",
			warning: "one canvas of 4×4",
		},
		{name: "enlarged", files: pngs(dot(4, 4, 0, 0), dot(2, 2, 1, 1)), want: "[0.125,0.125] |" +
			" [0.625,0.625] [0.875,0.625] [0.625,0.875] [0.875,0.875]", warning: "differ in size"},
		{
			name: "colour", files: pngs(swatch), options: ingest.Options{ImageMode: ingest.Color, ColorWeight: 2},
			want: "[0.25,0.25,2,0,0.4] [0.75,0.25,2,2,2]",
		},
		{name: "animation", files: []member{{"a.gif", animation}}, want: "[0.375,0.375]", warning: "only the first"},
	})
}

func TestEveryEXIFOrientation(t *testing.T) {
	t.Parallel()
	stored := jpegOf(dot(16, 8, 2, 1), 100)
	// Where the pixel in column 2 and row 1 is shown.
	for orientation, want := range map[uint16][2]float64{
		1: {2, 1}, 2: {13, 1}, 3: {13, 6}, 4: {2, 6}, 5: {1, 2}, 6: {6, 2}, 7: {6, 13}, 8: {1, 13},
	} {
		exif := slices.Concat([]byte("Exif\x00\x00MM"),
			bigEndian[uint16](42, 0, 8, 1, 274, 3, 0, 1, orientation, 0, 0, 0))
		data := slices.Concat(stored[:2], bigEndian(0xffe1, uint16(len(exif)+2)), exif, stored[2:])
		got := mustRead(t, ingest.Options{}, member{"a.jpg", data}).Inputs[0].Measure.Coords
		if !slices.Equal(got, []float64{(want[0] + 0.5) / 16, (want[1] + 0.5) / 16}) {
			t.Errorf("orientation %d: read %v, want the pixel %v", orientation, got, want)
		}
	}
}

func TestRunLengthsOfFourBits(t *testing.T) {
	t.Parallel()
	// The bottom row is a run, the middle one is jumped over, and the top one is spelled out.
	runs := []byte{2, 0x01, 0, 0, 0, 2, 1, 1, 0, 3, 0x10, 0x10, 0, 1}
	header := slices.Concat([]byte("BM"),
		littleEndian[uint32](0, 0, 62, 40, 4, 3, 4<<16|1, 2, 0, 0, 0, 2, 0, 0, 0xffffff))
	runReadCases(t, []readCase{{name: "bmp", files: []member{{"a.bmp", slices.Concat(header, runs)}},
		want: "[0.375,0.125] [0.875,0.125] [0.375,0.625]"}})
}

func TestASmoothDensityKeepsItsTails(t *testing.T) {
	t.Parallel()
	img := greyImage(40, 40, func(x, y int) uint8 {
		return uint8(255 * math.Exp(-float64((x-18)*(x-18)+(y-20)*(y-20))/200))
	})
	var want []float64
	for _, value := range img.Pix {
		if value > 0 {
			want = append(want, float64(value))
		}
	}
	floats.Scale(1/floats.Sum(want), want)
	if got := mustRead(t, ingest.Options{}, pngs(img)...).Inputs[0]; !floats.EqualApprox(got.Measure.Masses, want,
		1e-15) {
		t.Errorf("read %d atoms, want the %d pixels as they are: %s", got.Measure.Len(), len(want), got.Reading)
	}
}

const scanSide = 96

func onRing(x, y int) bool { return math.Abs(math.Hypot(float64(x-44), float64(y-50))-28) < 1.5 }

// scan is a ring of blue ink on noisy off-white paper, whose light falls by shadow from one side to the other.
func scan(inked func(x, y int) bool, shadow float64) *image.NRGBA {
	random := rand.New(rand.NewPCG(1, 2))
	return colorImage(scanSide, scanSide, func(x, y int) color.NRGBA {
		channel := func(paper, ink float64) uint8 {
			if inked(x, y) {
				paper = ink
			}
			return uint8(min(255, max(0, paper*(1-shadow*float64(x)/scanSide)+3*random.NormFloat64())))
		}
		return color.NRGBA{channel(245, 20), channel(240, 40), channel(225, 140), 255}
	})
}

func TestNoiseIsNotMass(t *testing.T) {
	t.Parallel()
	want := mustRead(t, ingest.Options{}, pngs(greyImage(scanSide, scanSide, func(x, y int) uint8 {
		if onRing(x, y) {
			return 255
		}
		return 0
	}))...).Inputs[0].Measure.Coords
	for name, data := range map[string][]byte{
		"scan": pngOf(scan(onRing, 0)), "jpeg": jpegOf(scan(onRing, 0), 60),
		"uneven light": jpegOf(scan(onRing, 0.35), 80),
	} {
		if got := mustRead(t, ingest.Options{}, member{name, data}).Inputs[0]; !slices.Equal(got.Measure.Coords, want) {
			t.Errorf("%s: read %d atoms, want the ring's %d: %s", name, got.Measure.Len(), len(want)/2, got.Reading)
		}
		if got := mustRead(t, ingest.Options{KeepNoise: true},
			member{name, data}).Inputs[0].Measure.Len(); got < scanSide*scanSide/3 {
			t.Errorf("%s: keep_noise left only %d atoms", name, got)
		}
	}
}

// portrait is a shaded, tinted ball before a grey wall.
func portrait(side int) *image.NRGBA {
	return colorImage(side, side, func(x, y int) color.NRGBA {
		u, v := float64(x)/float64(side), float64(y)/float64(side)
		if math.Hypot(u-0.5, v-0.55) > 0.3 {
			wall := uint8(200 - 30*v)
			return color.NRGBA{wall, wall, wall, 255}
		}
		return color.NRGBA{uint8(200 - 150*u), uint8(150 - 120*u), uint8(120 - 110*v), 255}
	})
}

func onWhite(ink func(x, y int, fromCentre float64) color.NRGBA) *image.NRGBA {
	return colorImage(64, 64, func(x, y int) color.NRGBA {
		if fromCentre := math.Hypot(float64(x-32), float64(y-32)); fromCentre < 25 {
			return ink(x, y, fromCentre)
		}
		return color.NRGBA{255, 255, 255, 255}
	})
}

func TestAutoTellsAPhotoFromADrawing(t *testing.T) {
	t.Parallel()
	disc := onWhite(func(_, _ int, _ float64) color.NRGBA { return color.NRGBA{200, 20, 20, 255} })
	for name, c := range map[string]struct {
		data []byte
		want ingest.ImageMode
	}{
		"photo":            {pngOf(portrait(64)), ingest.Color},
		"large jpeg photo": {jpegOf(portrait(300), 80), ingest.Color},
		"gradient": {pngOf(colorImage(8, 8, func(x, y int) color.NRGBA {
			return color.NRGBA{uint8(30 * x), uint8(30 * y), 90, 255}
		})), ingest.Color},
		"red disc":         {pngOf(disc), ingest.Dark},
		"red disc in jpeg": {jpegOf(disc, 75), ingest.Dark},
		"two flat inks": {pngOf(onWhite(func(x, _ int, _ float64) color.NRGBA {
			return color.NRGBA{uint8(x / 32 * 200), 0, 120, 255}
		})), ingest.Dark},
		"fading ink": {pngOf(onWhite(func(_, _ int, r float64) color.NRGBA {
			return color.NRGBA{255, uint8(10 * r), uint8(10 * r), 255}
		})), ingest.Dark},
	} {
		if got := mustRead(t, ingest.Options{}, member{name, c.data}).Inputs[0].Canvas.Mode; got != c.want {
			t.Errorf("%s: read as %s, want %s", name, got, c.want)
		}
	}
}

func TestTestsShareTheCanvasAndTheMode(t *testing.T) {
	t.Parallel()
	result := must(ingest.Read(t.Context(), source(pngs(portrait(20), portrait(30))), source(pngs(dot(100, 50, 3, 3))),
		ingest.Options{}, ingest.Limits{}))
	want := ingest.Canvas{Width: 64, Height: 64, Mode: ingest.Color, ColorWeight: 1}
	for _, in := range slices.Concat(result.Inputs, result.Tests) {
		if *in.Canvas != want {
			t.Errorf("%s is on %+v, want %+v", in.Name, *in.Canvas, want)
		}
	}
	const reading = "PNG, 100×50, averaged down to 64×32, centred on a canvas of 64×64, read in color mode: " +
		"each pixel is a point (x, y, R, G, B) of the same mass."
	if got := result.Tests[0].Reading; got != reading {
		t.Errorf("the test's reading is %q, want %q", got, reading)
	}
	if len(result.Warnings) != 2 {
		t.Errorf("warnings %q, want one each for the mode and the sizes", result.Warnings)
	}
}
