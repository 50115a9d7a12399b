package oracle

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/barycenter/barycenter/solver/measure"
)

// OverBins returns v* under a matrix, for atoms on the given bins.
func (p Problem) OverBins(matrix measure.CostMatrix, bins []int) float64 {
	weights := shares(p.Weights)
	return multiMarginal(p.Measures, func(tuple [][]float64) *big.Rat {
		return least(bins, func(bin int) *big.Rat {
			total := new(big.Rat)
			for i, point := range tuple {
				total.Add(total, product(weights[i], exact(matrix.Entries[bin*matrix.Bins+int(point[0])])))
			}
			return total
		})
	})
}

// Searched returns the cost of a barycenter under Euclidean or Geographic, which is v* to about six digits. Their
// centres have no formula, so each tuple's is searched for at random, from each of its points.
func (p Problem) Searched() float64 {
	return multiMarginal(p.Measures, func(tuple [][]float64) *big.Rat { return exact(p.BestPlace(tuple, p.Weights)) })
}

// BestPlace returns the least weighted cost to the points that the search finds.
func (p Problem) BestPlace(points [][]float64, weights []float64) float64 {
	const tries = 1500
	between := func(a, b []float64) float64 { return floats.Distance(a, b, 2) }
	if p.Cost == measure.Geographic {
		between = squaredArc
	}
	inSpace := make([][]float64, len(points))
	for i, point := range points {
		inSpace[i] = floats.SubTo(slices.Clone(point), point, points[0])
		if p.Cost == measure.Geographic {
			latitude, longitude := point[0]*math.Pi/180, point[1]*math.Pi/180
			radius := math.Cos(latitude)
			inSpace[i] = []float64{radius * math.Cos(longitude), radius * math.Sin(longitude), math.Sin(latitude)}
		}
	}
	cost := func(place []float64) (sum float64) {
		for i, point := range inSpace {
			sum += weights[i] * between(place, point)
		}
		return sum
	}
	random := rand.New(rand.NewPCG(1, 1))
	best := math.Inf(1)
	for _, start := range inSpace {
		place, trial := slices.Clone(start), slices.Clone(start)
		value := cost(start)
		var step float64
		for _, point := range inSpace {
			step = max(step, floats.Distance(start, point, 2))
		}
		for range tries {
			for axis, x := range place {
				trial[axis] = x + step*random.NormFloat64()
			}
			if p.Cost == measure.Geographic {
				floats.Scale(1/floats.Norm(trial, 2), trial)
			}
			if next := cost(trial); next < value {
				place, trial = trial, place
				value = next
				step *= 1.3
			} else {
				step *= 0.97
			}
		}
		best = min(best, value)
	}
	return best
}

func squaredArc(a, b []float64) float64 {
	u, v := r3.Vec{X: a[0], Y: a[1], Z: a[2]}, r3.Vec{X: b[0], Y: b[1], Z: b[2]}
	arc := 6371.0088 * math.Atan2(math.Sqrt(r3.Norm2(r3.Cross(u, v))), r3.Dot(u, v))
	return arc * arc
}
