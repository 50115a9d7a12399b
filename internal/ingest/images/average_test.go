package images_test

import (
	"slices"
	"testing"

	"github.com/barycenter/barycenter/internal/ingest/images"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/solver/measure"
)

func TestAPixelIsSharedByTheAreaThatItOverlaps(t *testing.T) {
	t.Parallel()
	// The middle pixel of three by three lies on the corner of all four pixels of two by two.
	middle := measure.Measure{Dim: 2, Coords: []float64{0.5, 0.5}, Masses: []float64{1}}
	got, canvas := images.AverageDown(middle, model.Canvas{Width: 3, Height: 3, Mode: model.Dark}, 2)
	if want := (model.Canvas{Width: 2, Height: 2, Mode: model.Dark}); canvas != want {
		t.Errorf("the canvas is %v, want %v", canvas, want)
	}
	coords := []float64{0.25, 0.25, 0.75, 0.25, 0.25, 0.75, 0.75, 0.75}
	if !slices.Equal(got.Coords, coords) || !slices.Equal(got.Masses, []float64{0.25, 0.25, 0.25, 0.25}) {
		t.Errorf("got %v, want a quarter in each pixel", got)
	}
}
