package export_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

// turned has its voxel [i, j, k] at (10 − 2j, 20 + i, 30 + 4k).
var turned = ingest.Volume{
	Shape:  [3]int{2, 3, 4},
	Affine: [3][4]float64{{0, -2, 0, 10}, {1, 0, 0, 20}, {0, 0, 4, 30}},
	NIfTI:  true,
	Space:  4,
	Unit:   "mm",
}

func TestADensityInNIfTIReadsBackInItsPlace(t *testing.T) {
	for _, c := range []struct {
		widen                bool
		atom, coords, masses []float64
		shape                [3]int
	}{
		{false, []float64{6, 21, 35}, []float64{6, 21, 34, 6, 21, 38}, []float64{0.75, 0.25}, turned.Shape},
		{false, []float64{14, 20, 30}, []float64{10, 20, 30}, []float64{1}, turned.Shape},
		{true, []float64{14, 22, 30}, []float64{14, 22, 30}, []float64{1}, [3]int{3, 5, 4}},
		// An atom that is nearest to the last voxel still needs the next one, or the mean would move.
		{true, []float64{10, 21.25, 30}, []float64{10, 21, 30, 10, 22, 30}, []float64{0.75, 0.25}, [3]int{3, 3, 4}},
		{true, []float64{10, 20, 29}, []float64{10, 20, 26, 10, 20, 30}, []float64{0.25, 0.75}, [3]int{2, 3, 5}},
	} {
		density, err := export.NewDensity(task.Density{
			Measure: measure.Measure{Dim: 3, Coords: c.atom, Masses: []float64{1}}, Volume: &turned, Widen: c.widen,
		}, false, nil)
		var file bytes.Buffer
		if err != nil || export.DensityNIfTI(&file, density) != nil {
			t.Fatal(err)
		}
		read, err := ingest.Read(t.Context(), ingest.Source{Files: []ingest.File{
			ingest.Bytes("d.nii.gz", file.Bytes()),
		}}, ingest.Source{}, ingest.Options{}, ingest.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		got := read.Inputs[0]
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
		v := got.Volume
		if !slices.EqualFunc(got.Measure.Coords, c.coords, near) ||
			!slices.EqualFunc(got.Measure.Masses, c.masses, near) || v.Shape != c.shape || v.Space != 4 ||
			v.Unit != "mm" {
			t.Errorf("an atom at %v comes back as %v in %+v", c.atom, got.Measure, v)
		}
	}
	far := measure.Measure{Dim: 3, Coords: []float64{1e9, 1e9, 0}, Masses: []float64{1}}
	_, err := export.NewDensity(task.Density{Measure: far, Volume: &turned, Widen: true}, false, nil)
	if !fault.Is(err, fault.TooLarge) {
		t.Errorf("far from the grid: %v", err)
	}
}
