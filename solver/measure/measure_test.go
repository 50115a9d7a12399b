package measure_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/barycenter/barycenter/solver/measure"
)

func ExampleNew() {
	m, err := measure.New([][]float64{{5, 5}, {0, 1}, {2, 2}, {0, 1}}, []float64{0, 1, 1, 2})
	fmt.Println(m.Points(), m.Masses, m.Mean(), err)
	// Output: [[0 1] [2 2]] [0.75 0.25] [0.5 1.25] <nil>
}

func ExampleCost_Between() {
	a, b := []float64{0, 0}, []float64{3, -4}
	fmt.Println(measure.W2.Between(a, b), measure.W1.Between(a, b))
	// Output: 25 7
}

func TestExtremeMassesAreNormalised(t *testing.T) {
	for _, mass := range []float64{math.MaxFloat64, math.SmallestNonzeroFloat64} {
		m, err := measure.FromCoords(1, []float64{0, math.Copysign(0, -1), 1, 2}, []float64{mass, mass, mass, mass})
		if got := fmt.Sprint(m.Masses, err, m.Validate()); got != "[0.5 0.25 0.25] <nil> <nil>" {
			t.Errorf("masses of %g give %s", mass, got)
		}
	}
}

func TestWrongMeasuresAreRefused(t *testing.T) {
	for _, c := range []struct {
		points [][]float64
		masses []float64
		want   string
	}{
		{nil, nil, "no points"},
		{[][]float64{{}}, nil, "no coordinates"},
		{[][]float64{{1}, {1, 2}}, nil, "point 1 has 2 coordinates"},
		{[][]float64{{1}, {math.NaN()}}, nil, "point 1 has the coordinate NaN"},
		{[][]float64{{1e200}}, nil, "at most 1e+100"},
		{[][]float64{{1}}, []float64{1, 1}, "2 masses for 1 points"},
		{[][]float64{{1}}, []float64{-1}, "point 0 has the mass -1"},
		{[][]float64{{1}}, []float64{math.Inf(1)}, "must be finite"},
		{[][]float64{{1}}, []float64{0}, "every mass is 0"},
	} {
		if _, err := measure.New(c.points, c.masses); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want …%s…", err, c.want)
		}
	}
}

func TestEqualPointsMergeInALargeCloud(t *testing.T) {
	const distinct = 20_011
	var coords []float64
	for j := range 3 * distinct {
		coords = append(coords, float64(j*7919%distinct), 1)
	}
	m, err := measure.FromCoords(2, coords, nil)
	if err != nil || !slices.Equal(m.Coords, coords[:2*distinct]) || slices.Min(m.Masses) != slices.Max(m.Masses) {
		t.Errorf("got %d atoms and %v; want the first %d points, with equal masses", m.Len(), err, distinct)
	}
}

func TestWrongStepsAreRefused(t *testing.T) {
	for _, step := range [][]float64{{}, {1}, {1, 0}, {1, -1}, {1, math.NaN()}, {1, math.Inf(1)}} {
		m := measure.Measure{Dim: 2, Coords: []float64{0, 0}, Masses: []float64{1}, Step: step}
		if err := m.Validate(); err == nil || !strings.Contains(err.Error(), "steps") {
			t.Errorf("the steps %v: %v", step, err)
		}
	}
}
