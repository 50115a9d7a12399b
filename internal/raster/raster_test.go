package raster_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/barycenter/barycenter/internal/raster"
	"github.com/barycenter/barycenter/solver/measure"
)

// byIndex makes a point's coordinates its indices.
var byIndex = raster.Indexing{Slope: 1}

func arrayOf(t *testing.T, grid raster.Grid, m measure.Measure) (array []float64) {
	t.Helper()
	err := grid.EachRow(m, [3]int{0, 1, 2}, func(row []float64) error {
		array = append(array, row...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return array
}

func TestAnAtomFillsItsCell(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		at, side float64
		want     []float64
	}{
		"a point between pixels":     {1.25, 0, []float64{0, 0.75, 0.25, 0, 0, 0}},
		"a point far past the end":   {1e30, 0, []float64{0, 0, 0, 0, 0, 1}},
		"a cell of two pixels":       {2.5, 2, []float64{0, 0.125, 0.375, 0.375, 0.125, 0}},
		"a cell on a pixel's centre": {2, 2, []float64{0, 0.25, 0.5, 0.25, 0, 0}},
		"a cell at the start":        {0.5, 2, []float64{0.5, 0.375, 0.125, 0, 0, 0}},
		"a cell past the end":        {6.5, 2, []float64{0, 0, 0, 0.125, 0.375, 0.5}},
		"a cell as wide as most":     {2.5, 4, []float64{0.125, 5.0 / 32, 7.0 / 32, 7.0 / 32, 5.0 / 32, 0.125}},
	} {
		whole := []float64{1}
		asRow := measure.Measure{Dim: 2, Coords: []float64{c.at, 0}, Masses: whole, Cell: []float64{c.side, 0}}
		asColumn := measure.Measure{Dim: 2, Coords: []float64{0, c.at}, Masses: whole, Cell: []float64{0, c.side}}
		row := arrayOf(t, raster.Image(6, 1, byIndex, byIndex), asRow)
		column := arrayOf(t, raster.Image(1, 6, byIndex, byIndex), asColumn)
		if !floats.Equal(row, c.want) || !floats.Equal(column, c.want) {
			t.Errorf("%s gives the row %v and the column %v, want %v", name, row, column, c.want)
		}
	}
}

func TestCellsInsideAVolumeKeepTheMassAndTheMean(t *testing.T) {
	t.Parallel()
	const side = 40
	identity := [3][4]float64{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}
	grid := raster.Grid{Shape: [3]int{side, side, side}, ToIndex: identity}
	random := rand.New(rand.NewPCG(1, 2))
	for _, cell := range [][]float64{nil, {2, 2, 2}, {8, 1, 4}} {
		m := measure.Measure{Dim: 3, Masses: []float64{0.1, 0.2, 0.3, 0.4}, Cell: cell}
		for range 3 * m.Len() {
			m.Coords = append(m.Coords, 10+20*random.Float64())
		}
		array := arrayOf(t, grid, m)
		mean := make([]float64, 3)
		for voxel, mass := range array {
			indices := []float64{float64(voxel / side / side), float64(voxel / side % side), float64(voxel % side)}
			floats.AddScaled(mean, mass, indices)
		}
		if math.Abs(floats.Sum(array)-1) > 1e-12 || !floats.EqualApprox(mean, m.Mean(), 1e-12) {
			t.Errorf("cells of %v: the sum is %v and the mean %v, want %v", cell, floats.Sum(array), mean, m.Mean())
		}
	}
}
