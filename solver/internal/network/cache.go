package network

import (
	"context"

	"golang.org/x/sync/semaphore"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// In many dimensions a k-d tree rules out no pair, and each search works out all costs again. A table of them is far
// quicker.
const (
	// An entry is stored in both directions, each with its part of a block's least entry.
	bytesPerEntry = 17
	// cacheBytes is the most that the tables of a process hold at once.
	cacheBytes = 512 << 20
)

var cacheMemory = semaphore.NewWeighted(cacheBytes)

// tableOf returns the memory of a transport's table, or 0 if it goes without one.
func tableOf(cost *ground.Cost, dim, sources, targets int) int64 {
	bytes := bytesPerEntry * int64(sources) * int64(targets)
	if cost.TabledDim == 0 || dim < cost.TabledDim || bytes > cacheBytes {
		return 0
	}
	return bytes
}

// TableBytes returns the memory of the tables for so many transports side by side, of at most these sizes. A cost's own
// table counts as it was given, and as it is laid out each way.
func TableBytes(cost *ground.Cost, dim, sources, targets, transports int) int64 {
	switch {
	case cost.Table != nil:
		return (8 + bytesPerEntry) * int64(len(cost.Table.Entries))
	case tableOf(cost, dim, 1, 1) == 0:
		return 0
	}
	return min(bytesPerEntry*int64(sources)*int64(targets)*int64(transports), cacheBytes)
}

// solveCached is Solve on a table of all costs, which takes the given memory.
func solveCached(
	ctx context.Context, pool *workpool.Pool, cost *ground.Cost, source, target Side, start Start, bytes int64,
) (Solution, error) {
	if err := cacheMemory.Acquire(ctx, bytes); err != nil {
		return Solution{}, err
	}
	defer cacheMemory.Release(bytes)
	forward, backward := nearest.Tabulate(ctx, pool, cost, source.Cloud, target.Cloud)
	table := ground.Cached(forward, backward, diameter(cost, source, target))
	s, err := Solve(ctx, pool, table, source.ranked(), target.ranked(), start)
	s.Cost = PlanCost(cost, source, target, s.Arcs)
	s.Bound = min(s.Cost, s.Bound*(1-nearest.Rounding(source.Dim)))
	return s, err
}

// ranked returns the side whose points are the atoms' places in Order.
func (s Side) ranked() Side {
	ranks := make([]float64, s.Len())
	for rank, j := range s.Order {
		ranks[j] = float64(rank)
	}
	return Side{nearest.NewCloud(nil, 1, ranks), s.Masses}
}
