package task

import (
	"math"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
)

// dots returns an image of 128×128 pixels with ink on every fourth, in a square that starts at the given pixel.
func dots(first, side int) ingest.File {
	isDot := func(pixel int) bool { return pixel >= first && pixel < first+side && pixel%4 == 0 }
	png := filetest.GreyPNG(128, 128, func(x, y int) uint8 {
		if isDot(x) && isDot(y) {
			return 255
		}
		return 0
	})
	return ingest.Bytes("dots.png", []byte(png))
}

// The dots alone suggest pixels of four times the size, on which the bound would give up sixteen times as much.
func TestTheGridWorksOnAnImagesOwnPixels(t *testing.T) {
	t.Parallel()
	for _, standardize := range []bool{false, true} {
		request := Request{Options: Options{Method: solver.Grid, Standardize: standardize}}
		request.Inputs.Files = []ingest.File{dots(8, 40), dots(60, 64)}
		result, err := Solve(t.Context(), request, DefaultLimits(), 1, func(Progress) {})
		if err != nil {
			t.Fatal(err)
		}
		barycenter, err := result.Barycenter(t.Context(), BestRun)
		if err != nil {
			t.Fatal(err)
		}
		isBetweenDots := func(x float64) bool { return int(x*128)%4 != 0 }
		isOffCentre := func(x float64) bool { return math.Abs(math.Remainder(x*128-0.5, 1)) > 1e-9 }
		if !slices.ContainsFunc(barycenter.Coords, isBetweenDots) ||
			slices.ContainsFunc(barycenter.Coords, isOffCentre) {
			t.Errorf("standardize %v: the atoms start with %v", standardize, barycenter.Coords[:8])
		}
	}
}

func TestOnlyAnUprightVolumeHasAStep(t *testing.T) {
	t.Parallel()
	turned := Input{Volume: &ingest.Volume{Affine: [3][4]float64{{0, -2, 0, 10}, {1, 0, 0, 20}, {0, 0, 4, 30}}}}
	if step := turned.step(); !slices.Equal(step, []float64{2, 1, 4}) {
		t.Errorf("a volume with swapped axes has the step %v", step)
	}
	tilted := Input{Volume: &ingest.Volume{Affine: [3][4]float64{{1, 1, 0, 0}, {-1, 1, 0, 0}, {0, 0, 1, 0}}}}
	if step := tilted.step(); step != nil {
		t.Errorf("a tilted volume has the step %v", step)
	}
}
