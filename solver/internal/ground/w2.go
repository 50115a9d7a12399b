package ground

import "gonum.org/v1/gonum/floats"

// W2 is the squared Euclidean distance.
var W2 = &Cost{
	Name: "w2", Between: squares, Kernel: Squares, TabledDim: 40, centre: mean, Separable: true, Quadratic: true,
	DiscretisationError: squaredLength, PairShare: product,
}

func product(a, b float64) float64 { return a * b }

func squaredLength(v []float64) (sum float64) {
	for _, x := range v {
		sum += x * x
	}
	return sum
}

func squares(a, b []float64) (sum float64) {
	b = b[:len(a)]
	if whole := len(a) &^ (vectorStep - 1); whole > 0 && hasVectors {
		sum = vectorSquares(a[:whole], b)
		a, b = a[whole:], b[whole:]
	}
	// Four sums do not wait for each other.
	if len(a) >= 8 {
		var s0, s1, s2, s3 float64
		for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
			d0, d1, d2, d3 := a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
			s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
		}
		sum += (s0 + s1) + (s2 + s3)
	}
	for axis, x := range a {
		sum += (x - b[axis]) * (x - b[axis])
	}
	return sum
}

func mean(_ *Centrer, centre []float64, points [][]float64, weights []float64) {
	total := floats.Sum(weights)
	heaviest := points[floats.MaxIdx(weights)]
	for axis := range centre {
		// Offsets from the heaviest point keep the mean of equal numbers exact.
		var offset float64
		for at, point := range points {
			offset += weights[at] * (point[axis] - heaviest[axis])
		}
		centre[axis] = heaviest[axis] + offset/total
	}
}
