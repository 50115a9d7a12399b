package network

import (
	"context"

	"golang.org/x/sync/semaphore"

	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/nearest"
	"github.com/barycenter/barycenter/solver/internal/team"
)

// In many dimensions a tree rules out no Euclidean distance, and each search works them all out again. A table of them is
// far quicker.
const (
	cachedDim     = 6
	bytesPerEntry = 17
	// cacheBytes is the most that the tables of a process hold at once.
	cacheBytes = 512 << 20
)

var cacheMemory = semaphore.NewWeighted(cacheBytes)

// CacheBytes returns the memory for tables that so many transports of these sizes take when they run side by side.
func CacheBytes(cost *ground.Cost, dim, sources, targets, transports int) int64 {
	each := bytesPerEntry * int64(sources) * int64(targets)
	if cost.Kernel != ground.Roots || dim < cachedDim || each > cacheBytes {
		return 0
	}
	return min(each*int64(transports), cacheBytes)
}

func solveCached(ctx context.Context, crew *team.Team, cost *ground.Cost, source, target Side, start Start, bytes int64) (Solution, error) {
	if err := cacheMemory.Acquire(ctx, bytes); err != nil {
		return Solution{}, err
	}
	defer cacheMemory.Release(bytes)
	forward, backward := nearest.Distances(ctx, crew, source.Cloud, target.Cloud)
	s, err := Solve(ctx, crew, ground.Cached(forward, backward, diameter(cost, source, target)), source.ranked(), target.ranked(), start)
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
