package measure

import (
	"fmt"
	"math"
	"strings"

	"github.com/barycenter/barycenter/solver/internal/ground"
)

// Cost is a ground cost: the price of moving a unit of mass from one point to another. The zero value
// means W2.
type Cost string

const (
	// W2 is the squared Euclidean distance.
	W2 Cost = "w2"
	// W1 is the ℓ1 distance: the sum of the coordinates' absolute differences.
	W1 Cost = "w1"
	// Euclidean is the Euclidean distance.
	Euclidean Cost = "euclidean"
	// Geographic is the squared great-circle distance in km, on a radius of 6371.0088. A point is a latitude from −90
	// to 90, then a longitude from −180 to 360, in degrees.
	Geographic Cost = "geographic"
	// Matrix takes its costs from a CostMatrix. A point has one coordinate: the number of its bin, from 0.
	Matrix Cost = ground.Matrix
)

// Validate reports an error unless c is one of the costs above, or the zero value.
func (c Cost) Validate() error {
	if c == "" || c == Matrix {
		return nil
	}
	var names []string
	for _, cost := range ground.All {
		if cost.Name == string(c) {
			return nil
		}
		names = append(names, cost.Name)
	}
	return fmt.Errorf("there is no cost %q; use %s or %s", string(c), strings.Join(names, ", "), Matrix)
}

// Between returns the cost of moving a unit of mass from a to b. Under Matrix it is NaN.
func (c Cost) Between(a, b []float64) float64 {
	if c == Matrix {
		return math.NaN()
	}
	return ground.Named(string(c)).Between(a, b)
}

// Centre returns the point of least weighted cost to the given points. Some weight must be positive. Under Matrix it is
// nil.
func (c Cost) Centre(points [][]float64, weights []float64) []float64 {
	if c == Matrix {
		return nil
	}
	centre := make([]float64, len(points[0]))
	centrer := ground.Centrer{Cost: ground.Named(string(c))}
	centrer.Centre(centre, points, weights)
	return centre
}
