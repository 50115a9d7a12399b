package tiff_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/internal/decode/tiff"
)

func ramp(x, y, band int) float64 { return float64((7*x + 11*y + 40*band) % 256) }

// fax is as in testdata/write.py.
func fax(x, y int) bool {
	const runs = 169
	length := func(i int) int { return max(i, 64*(i-126)*min(max(i-127, 0), 1)) }
	switch {
	case y < runs:
		return x >= length(runs-1-y)
	case y <= 2*runs:
		return y > runs && x < length(y-runs-1)
	}
	y -= 2*runs + 1
	return x < 90 && (x*x+3*y*y)/150%2 == 1
}

// expected returns a sample of the pattern with which a file's name starts.
func expected(name string, x, y, band int) float64 {
	value := ramp(x, y, band)
	switch pattern, _, _ := strings.Cut(name, "-"); {
	case pattern == "fax" && fax(x, y):
		return 1
	case name == "gaps-float.tif" && value == 7:
		return math.NaN()
	case pattern == "fax", pattern == "gaps" && value == 7:
		return 0
	case pattern == "signed":
		return value - 128
	case pattern == "times16":
		return 16 * value
	}
	return value
}

func files(tb testing.TB) map[string][]byte {
	tb.Helper()
	paths, err := filepath.Glob("testdata/*.tif")
	if err != nil || len(paths) == 0 {
		tb.Fatal("there are no files", err)
	}
	all := map[string][]byte{}
	for _, path := range paths {
		all[filepath.Base(path)], err = os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
	}
	return all
}

func checkPage(t *testing.T, name string, index int, page *tiff.Page) {
	t.Helper()
	a, err := page.Decode()
	if err != nil {
		t.Fatal(err)
	}
	want := map[bool]string{false: "(18, 21, 1)", true: "(18, 21, 3)"}[strings.HasPrefix(name, "bands")]
	if strings.HasPrefix(name, "fax") {
		want = "(379, 2701, 1)"
	}
	if a.ShapeText() != want {
		t.Fatalf("the shape is %s, want %s", a.ShapeText(), want)
	}
	row := make([]float64, page.Width)
	for i := range page.Samples * page.Height {
		band, y := i/page.Height, i%page.Height
		a.Transposed(2, 0, 1).Slice(band).Slice(y).Floats(row)
		for x, got := range row {
			if want := expected(name, x, y, band+index); got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
				t.Fatalf("page %d has %g at [%d, %d, %d], want %g", index, got, y, x, band, want)
			}
		}
	}
}

func TestFilesOfRealPrograms(t *testing.T) {
	t.Parallel()
	for name, data := range files(t) {
		t.Run(name, func(t *testing.T) {
			pages, err := tiff.Pages(data, 10)
			if want := map[bool]int{false: 1, true: 3}[strings.HasPrefix(name, "pages")]; err != nil ||
				len(pages) != want {
				t.Fatalf("got %d pages and %v, want %d", len(pages), err, want)
			}
			for i, page := range pages {
				checkPage(t, name, i, page)
			}
		})
	}
}

// decodeAll returns the first error, and passes over pages that are large.
func decodeAll(data []byte, mostBytes float64) error {
	pages, err := tiff.Pages(data, 10)
	for i := 0; err == nil && i < len(pages) && pages[i].Bytes() <= mostBytes; i++ {
		_, err = pages[i].Decode()
	}
	return err
}

func TestCutOffFilesAreRefused(t *testing.T) {
	t.Parallel()
	for name, data := range files(t) {
		for _, length := range []int{4, 9, len(data) / 2} {
			if err := decodeAll(data[:length], math.Inf(1)); err == nil || !strings.Contains(err.Error(), "cut off") {
				t.Errorf("%s at %d bytes: got %v", name, length, err)
			}
		}
	}
}

func FuzzTIFF(f *testing.F) {
	for _, data := range files(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if !tiff.Is(data) {
			return
		}
		if err := decodeAll(data, 1<<21); err != nil && !strings.Contains(err.Error(), "TIFF") &&
			!strings.Contains(err.Error(), "the limit") {
			t.Errorf("the error is not fit to show: %v", err)
		}
	})
}
