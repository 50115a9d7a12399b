package measure

import (
	"fmt"
	"math"
)

// Cost is a ground cost: the price of moving a unit of mass from one point to another. The zero value
// means W2.
type Cost string

const (
	// W2 is the squared Euclidean distance.
	W2 Cost = "w2"
	// W1 is the ℓ1 distance: the sum of the coordinates' absolute differences.
	W1 Cost = "w1"
)

// Validate reports an error unless c is W2, W1 or the zero value.
func (c Cost) Validate() error {
	if c != "" && c != W2 && c != W1 {
		return fmt.Errorf("there is no cost %q; use w2 or w1", string(c))
	}
	return nil
}

// Between returns the cost of moving a unit of mass from a to b.
func (c Cost) Between(a, b []float64) float64 {
	b = b[:len(a)]
	var sum float64
	if c == W1 {
		for axis, x := range a {
			sum += math.Abs(x - b[axis])
		}
		return sum
	}
	for axis, x := range a {
		sum += (x - b[axis]) * (x - b[axis])
	}
	return sum
}
