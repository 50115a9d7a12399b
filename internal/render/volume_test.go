package render

import (
	"math"
	"slices"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

// ball fills a ball with the voxels of a lattice through its centre.
func ball(tb testing.TB, centre, step vector, radius float64) measure.Measure {
	tb.Helper()
	var coords []float64
	reach := func(a int) float64 { return math.Floor(radius/step[a]) * step[a] }
	for z := -reach(2); z <= radius; z += step[2] {
		for y := -reach(1); y <= radius; y += step[1] {
			for x := -reach(0); x <= radius; x += step[0] {
				if x*x+y*y+z*z <= radius*radius {
					coords = append(coords, centre[0]+x, centre[1]+y, centre[2]+z)
				}
			}
		}
	}
	return mustMeasure(tb, 3, coords, nil)
}

func TestSlicesShowTheDensityWhateverTheLattice(t *testing.T) {
	t.Parallel()
	const radius = 14
	step := vector{1, 1, 2}
	inputs := []measure.Measure{ball(t, vector{0, 0, 0}, step, radius), ball(t, vector{10, 20, 30}, step, radius)}
	v := newVolume(inputs, Volume{Steps: [][3]float64{step, step}})
	centre := vector{5.3, 10.1, 15}
	want := 2 / (4 * math.Pi / 3 * radius * radius * radius) // A voxel's share of the ball.
	for name, c := range map[string]struct {
		step      vector
		isOnCells bool
	}{
		"shifted":        {step, true},
		"coarse":         {vector{2, 2, 4}, true},
		"between voxels": {vector{0.9, 1.1, 1.7}, false},
	} {
		m := ball(t, centre, c.step, radius)
		if name == "coarse" {
			m.Cell = c.step[:]
		}
		s := v.solidOf(m, 1, step)
		if (s.cells != nil) != c.isOnCells {
			t.Errorf("%s: the cells are %v", name, s.cells)
		}
		for through := range 3 {
			cut := v.slice([]solid{s}, through)
			d := cut.parts[0]
			across, up := inPlane(through)
			middle := d.cells[d.index(d.x.position(centre[across]), d.y.position(centre[up]))]
			outside := d.cells[0]
			isOffCentre := math.Abs(cut.at-centre[through]) > step[through]/2
			if isOffCentre || math.Abs(middle/want-1) > 0.03 || d.peak() > 1.01*middle || outside != 0 {
				t.Errorf("%s, through axis %d at %g: %g in the middle, %g at most and %g outside; want %g",
					name, through, cut.at, middle, d.peak(), outside, want)
			}
		}
	}
}

func TestAVolumeIsCutWhereItHasMass(t *testing.T) {
	t.Parallel()
	step := vector{1, 1, 1}
	apart := []measure.Measure{ball(t, vector{}, step, 4), ball(t, vector{40, 40, 40}, step, 3)}
	scene := NewScene(apart, Setting{Volume: &Volume{Steps: [][3]float64{step, step}, Unit: "mm"}})
	words := wordsOf(t, scene.Average([]float64{1, 1}, Style{}))
	for _, want := range []string{"x = 40.0 mm", "y = 40.0 mm", "z = 40.0 mm", "sum along the line of sight"} {
		if !slices.Contains(words, want) {
			t.Errorf("%q is missing from %q", want, words)
		}
	}
}

func TestShadowOfABallIsItsChord(t *testing.T) {
	t.Parallel()
	// A voxel's diagonal is 2% of this ball's diameter.
	const radius = 40
	step := vector{1, 1, 1}
	m := ball(t, vector{}, step, radius)
	v := newVolume([]measure.Measure{m}, Volume{Steps: [][3]float64{step}})
	for _, from := range []Viewpoint{DefaultViewpoint(), {Azimuth: 0, Elevation: 0}, {Azimuth: 45, Elevation: 0}} {
		d := v.seenFrom(from).of(v.solidOf(m, 1, step))
		for x := 0.0; x < 0.7*radius; x += 0.5 {
			got := d.cells[d.index(d.x.position(x), d.y.position(0))] / d.peak()
			want := math.Sqrt(1 - x*x/(radius*radius))
			if math.Abs(got-want) > 0.04 {
				t.Errorf("from %v, %g from the middle: %.3f of the peak, want %.3f", from, x, got, want)
			}
		}
	}
}

func TestABarycenterOnTheCoarserInputsVoxelsFillsThem(t *testing.T) {
	t.Parallel()
	fine, coarse := vector{1, 1, 1}, vector{2, 2, 2}
	inputs := []measure.Measure{ball(t, vector{}, fine, 8), ball(t, vector{}, coarse, 8)}
	v := newVolume(inputs, Volume{Steps: [][3]float64{fine, coarse}})
	for i, input := range inputs {
		if cells := v.solidOf(input, 1, v.Steps...).cells; cells == nil || cells[0].step != v.Steps[i][0] {
			t.Errorf("voxels of %g are drawn on %v", v.Steps[i][0], cells)
		}
	}
}

// unlikeVolumes are small, and span very many of their smallest voxels.
func unlikeVolumes(tb testing.TB) map[string]volume {
	tb.Helper()
	metres, millimetres := vector{0.002, 0.002, 0.002}, vector{2, 2, 2}
	near := ball(tb, vector{}, millimetres, 10)
	besideNear := func(m measure.Measure, step vector) volume {
		return newVolume([]measure.Measure{m, near}, Volume{Steps: [][3]float64{step, millimetres}})
	}
	return map[string]volume{
		"in metres and in millimetres": besideNear(ball(tb, vector{}, metres, 0.01), metres),
		"far apart":                    besideNear(ball(tb, vector{4e3, 4e3, 4e3}, millimetres, 10), millimetres),
	}
}

func TestUnlikeVolumesAreDrawnOnFewCells(t *testing.T) {
	t.Parallel()
	const mostCells, widestBell = 1600 * 1600, 4
	for name, v := range unlikeVolumes(t) {
		projection := v.seenFrom(DefaultViewpoint()).of(v.solidOf(v.inputs[1], 1, v.Steps[1]))
		if len(projection.cells) > mostCells || v.leastWidth() > widestBell {
			t.Errorf("%s: the projection has %d cells, and a bell is %g voxels wide",
				name, len(projection.cells), v.leastWidth())
		}
	}
}

func BenchmarkUnlikeVolumes(b *testing.B) {
	for name, v := range unlikeVolumes(b) {
		between := ball(b, vector{}, vector{1.001, 1.001, 1.001}, 5)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				v.barycenter(between, Style{}.withDefaults(defaultMeasureSize, Ink)).Image()
			}
		})
	}
}
