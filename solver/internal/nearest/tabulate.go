package nearest

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// Tabulate returns the cost from each of the sources to each of the targets, and its transpose. Rows and
// columns follow the clouds' Order. If the context ends, they are incomplete.
func Tabulate(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, sources, targets *Cloud,
) (forward, backward ground.Rows) {
	// So many sources stay in the cache while all the targets pass by.
	const chunk = 32
	dim, n, m := sources.Dim, sources.Len(), targets.Len()
	// The kernels write four rows at a time, so up to three past the last.
	forward = ground.NewRows(n+3, m)
	backward = ground.NewRows(m, n)
	stride := len(forward.Row(0))
	tabulate := chosen.of[cost.Kernel].tabulate
	pool.Ranges(n, chunk, func(from, to int) {
		if ctx.Err() != nil {
			return
		}
		rows := make([]float64, (dim+1)*chunk)
		for at, j := range sources.Order[from:to] {
			for axis, x := range sources.Point(int(j)) {
				rows[axis*chunk+at] = x
			}
		}
		for _, leaf := range targets.nodes {
			if leaf.second != 0 {
				continue
			}
			for first := leaf.from; first < leaf.to; first += lanes {
				packed := targets.packed[leaf.packedAt+int(first-leaf.from)*dim:]
				tabulate(rows, chunk, to-from, dim, packed, forward.Entries[from*stride+int(first):], stride)
			}
		}
		for source := from; source < to; source++ {
			forward.Summarise(source)
		}
		for target := range m {
			row := backward.Row(target)
			for at := from; at < to; at++ {
				row[at] = forward.Entries[at*stride+target]
			}
		}
	})
	pool.Ranges(m, 256, func(from, to int) {
		for target := from; target < to; target++ {
			backward.Summarise(target)
		}
	})
	return forward, backward
}
