package network

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/nearest"
)

// Work returns about the nanoseconds of one core that Solve takes between measures of these sizes. A warm one starts from
// the arcs of a plan that is nearly optimal.
func Work(dim, sources, targets int, warm bool) float64 {
	atoms := float64(sources + targets)
	if dim == 1 {
		return 100 * atoms
	}
	pivots, searches := 200*atoms*math.Sqrt(atoms), 14*nearest.Work(dim, max(sources, targets), min(sources, targets))
	if warm {
		pivots /= 3
	}
	return 5000 + pivots + searches
}
