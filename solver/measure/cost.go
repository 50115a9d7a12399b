package measure

import (
	"fmt"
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
)

// Validate reports an error unless c is one of the costs above, or the zero value.
func (c Cost) Validate() error {
	var names []string
	for _, cost := range ground.All {
		if names = append(names, cost.Name); c == "" || cost.Name == string(c) {
			return nil
		}
	}
	return fmt.Errorf("there is no cost %q; use %s or %s", string(c), strings.Join(names[:len(names)-1], ", "), names[len(names)-1])
}

// Between returns the cost of moving a unit of mass from a to b.
func (c Cost) Between(a, b []float64) float64 { return ground.Named(string(c)).Between(a, b) }
