package web_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/web/webtest"
)

// stoppedAtOnce ends a grid at its coarsest level.
const stoppedAtOnce = "?wait=120&method=grid&max_side=320&time_limit=1e-6"

func TestAStoppedGridHasASolidDensity(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	const width, height, side = 320, 240, 40
	everywhere := func(_, _ int) uint8 { return 200 }
	dimmer := func(x, _ int) uint8 { return uint8(200 - x%2) }
	line := func(slope float64) func(x, y int) uint8 {
		return func(x, y int) uint8 {
			if y == int(slope*float64(x)) {
				return math.MaxUint8
			}
			return 0
		}
	}
	image := func(brightness func(x, y int) uint8) webtest.Part {
		return file("a.png", filetest.GreyPNG(width, height, brightness))
	}
	ball := func(radius, offset float64) webtest.Part {
		volume := filetest.Volume{Side: side, Step: 2, Origin: [3]float64{offset}, Value: filetest.Ball(19.5, radius)}
		return file("a.nii", volume.NIfTI())
	}
	asStored := field("image_mode", "density")
	server := webtest.Start(t)
	for name, c := range map[string]struct {
		parts []webtest.Part
		// shape is how that of the array starts, and peak is the most that a pixel of the true barycenter holds.
		shape string
		peak  float64
	}{
		"images with mass up to the edges": {
			[]webtest.Part{image(everywhere), image(dimmer), asStored}, "(240, 320)", 1.0 / (width * height),
		},
		"thin lines": {
			[]webtest.Part{image(line(0.7)), image(line(0.5)), asStored}, "(240, 320)", 1.0 / width,
		},
		"volumes": {
			[]webtest.Part{ball(19, 0), ball(15, 0)}, "(40, 40, 40)", 3 / (4 * math.Pi * 17 * 17 * 17),
		},
		"volumes on different grids": {
			[]webtest.Part{ball(19, 0), ball(15, 1.6)}, "(", 3 / (4 * math.Pi * 17 * 17 * 17),
		},
	} {
		job := start(server.Client, jobsPath+stoppedAtOnce, webtest.Multipart(c.parts...))
		array := arrayOf(t, textOf(server.Client, job, "density.npy"), c.shape)
		atoms := job.Runs[*job.Best].Atoms
		filled := len(slices.DeleteFunc(slices.Clone(array), func(mass float64) bool { return mass == 0 }))
		// An atom that is shared linearly reaches at most eight voxels, and these stand for far more.
		if filled <= 8*atoms || math.Abs(floats.Sum(array)-1) > 1e-12 || floats.Max(array) > 1.3*c.peak {
			t.Errorf("%s: %d atoms fill %d cells, with the sum %v and %.2f times the true peak",
				name, atoms, filled, floats.Sum(array), floats.Max(array)/c.peak)
		}
	}
}
