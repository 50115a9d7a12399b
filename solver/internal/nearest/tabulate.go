package nearest

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// Tabulate returns the cost from each of the sources to each of the targets, and its transpose. Rows and
// columns follow the clouds' Order. If the context ends, they are incomplete.
func Tabulate(ctx context.Context, pool *workpool.Pool, cost *ground.Cost, sources, targets *Cloud) (forward, backward ground.Rows) {
	// So many sources stay in the cache while all the targets pass by.
	const chunk = 32
	dim, n, m := sources.Dim, sources.Len(), targets.Len()
	forward, backward = ground.NewRows(n+3, m), ground.NewRows(m, n)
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
			for first := leaf.from; leaf.second == 0 && first < leaf.to; first += lanes {
				packed := targets.packed[leaf.packedAt+int(first-leaf.from)*dim:]
				chosen.of[cost.Kernel].tabulate(rows, chunk, to-from, dim, packed, forward.Entries[from*len(forward.Row(0))+int(first):], len(forward.Row(0)))
			}
		}
		for source := from; source < to; source++ {
			forward.Summarise(source)
		}
		for target, stride := 0, len(forward.Row(0)); target < m; target++ {
			for at, row := from, backward.Row(target); at < to; at++ {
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
