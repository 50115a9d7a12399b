package ground

import (
	"fmt"
	"math"
	"slices"
)

// Check reports why the points, which are listed one after another, do not lie where the cost is defined.
func (c *Cost) Check(dim int, coords []float64) error {
	switch {
	case c.Spherical:
		return checkPlaces(dim, coords)
	case c.Table != nil:
		return c.Table.checkBins(dim, coords)
	}
	return nil
}

func checkPlaces(dim int, coords []float64) error {
	if dim != 2 {
		return fmt.Errorf("its dimension is %d, but under the cost geographic "+
			"a point is a latitude and a longitude", dim)
	}
	for point := range slices.Chunk(coords, 2) {
		if math.Abs(point[0]) > 90 {
			return fmt.Errorf("the point (%v, %[2]v) has the latitude %[1]v; "+
				"give the latitude first, in degrees from -90 to 90", point[0], point[1])
		}
		if point[1] < -180 || point[1] > 360 {
			return fmt.Errorf("the point (%v, %[2]v) has the longitude %[2]v; "+
				"give degrees from -180 to 180, or from 0 to 360", point[0], point[1])
		}
	}
	return nil
}

func (t *Table) checkBins(dim int, bins []float64) error {
	if dim != 1 {
		return fmt.Errorf("its dimension is %d, but under the cost matrix a point is one number, its bin; "+
			"give masses alone, or read rows with array_layout histogram", dim)
	}
	for _, bin := range bins {
		if bin < 0 || bin >= float64(t.Bins) || bin != math.Trunc(bin) {
			return fmt.Errorf("it has the point %v, but the bins of cost_matrix "+
				"are the whole numbers from 0 to %d", bin, t.Bins-1)
		}
	}
	return nil
}

// Middle returns a point amid weighted ones, which are listed one after another: their mean, or their centre where a
// mean of coordinates is no place.
func (c *Cost) Middle(coords, weights []float64) []float64 {
	centrer := Centrer{Cost: c}
	middle := make([]float64, len(coords)/len(weights))
	if !c.Spherical && c.Table == nil {
		centrer.Cost = W2
	}
	points := slices.Collect(slices.Chunk(coords, len(middle)))
	centrer.Centre(middle, points, weights)
	return middle
}
