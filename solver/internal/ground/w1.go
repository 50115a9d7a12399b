package ground

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// W1 is the ℓ1 distance.
var W1 = &Cost{
	Name: "w1", Between: absolutes, Kernel: Absolutes, TabledDim: 40, centre: median,
	Separable: true, Metric: true, OnCoordinates: true,
	DiscretisationError: func(reach []float64) float64 { return floats.Norm(reach, 1) }, PairShare: math.Min,
}

func absolutes(a, b []float64) (sum float64) {
	b = b[:len(a)]
	if whole := len(a) &^ (vectorStep - 1); whole > 0 && hasVectors {
		sum = vectorAbsolutes(a[:whole], b)
		a, b = a[whole:], b[whole:]
	}
	for axis, x := range a {
		sum += math.Abs(x - b[axis])
	}
	return sum
}

// median takes the weighted median, axis by axis.
func median(c *Centrer, centre []float64, points [][]float64, weights []float64) {
	total := floats.Sum(weights)
	for axis := range centre {
		c.values = c.values[:0]
		for at, point := range points {
			c.values = append(c.values, weighted{point[axis], weights[at]})
		}
		slices.SortFunc(c.values, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
		var below float64
		for _, v := range c.values {
			centre[axis] = v.value
			below += v.weight
			if 2*below >= total {
				break
			}
		}
	}
}
