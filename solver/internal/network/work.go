package network

import (
	"math"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
)

// Work returns about the nanoseconds of one core that Solve takes between measures of these sizes. A warm one starts
// from the arcs of a plan that is nearly optimal.
func Work(cost *ground.Cost, dim, sources, targets int, warm bool) float64 {
	atoms := float64(sources + targets)
	if dim == 1 {
		return 100 * atoms
	}
	search := func(dim int) float64 { return nearest.Work(dim, max(sources, targets), min(sources, targets)) }
	const usualSearches = 14
	pivots := 200 * atoms * math.Sqrt(atoms)
	searches := usualSearches * search(dim)
	if tableOf(cost, dim, sources, targets) > 0 {
		// A table breaks even at that dimension, and only filling it grows with more.
		searches = (usualSearches-1)*search(cost.TabledDim) + search(dim)
	}
	if warm {
		pivots /= 3
	}
	return 5000 + pivots + searches
}
