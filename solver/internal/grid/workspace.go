package grid

import (
	"context"

	"github.com/barycenter/barycenter/solver/internal/workpool"
)

// workers shares the work on the inputs among the cores, and keeps a workspace for each core that needs one.
type workers struct {
	pool *workpool.Pool
	idle chan *workspace
	// room is the most cells that an array of a workspace will need.
	room int
}

// workspace is the memory for one input's work. Its pool is nil while other inputs have the other cores.
type workspace struct {
	pool  *workpool.Pool
	room  int
	lines []lineMemory
	// The passes of a transform take turns in values, and those of a push in masses.
	values [2][]float64
	masses [3][]float32
	// ends has, for each pass of the last smoothTransform, where each node's piece of its line ends.
	ends    [3][]float32
	poisson multigridMemory
	parcels []parcel
	moves   []move
}

// lineMemory is one core's.
type lineMemory struct {
	envelope
	values []float64
	masses []float32
	_      [64]byte // a cache line of its own
}

// roomy is resized, with room for every later level: fresh memory costs as much as a pass over it.
func roomy[T any](w *workspace, s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, max(n, w.room))
	}
	return s[:n]
}

// eachInput gives each core an input for as long as there are enough. The rest get all cores, one after another.
// Once the context has ended it starts no more.
func (w *workers) eachInput(ctx context.Context, k int, work func(i int, w *workspace)) error {
	run := func(i int, pool *workpool.Pool) {
		if ctx.Err() != nil {
			return
		}
		var space *workspace
		select {
		case space = <-w.idle:
		default:
			space = &workspace{}
		}
		space.pool, space.room = pool, w.room
		work(i, space)
		w.idle <- space
	}
	whole := k - k%w.pool.Size()
	w.pool.Each(whole, func(i int) { run(i, nil) })
	for i := whole; i < k; i++ {
		run(i, w.pool)
	}
	return ctx.Err()
}

// rangeSize is the number of cells that a core takes at a time. Sums go by these ranges, so that they have the same
// bits on any number of cores.
const rangeSize = 1 << 12

// sumRanges adds up the parts of consecutive ranges, in their order.
func sumRanges(pool *workpool.Pool, n int, part func(from, to int) float64) (sum float64) {
	parts := make([]float64, (n+rangeSize-1)/rangeSize)
	pool.Ranges(n, rangeSize, func(from, to int) { parts[from/rangeSize] = part(from, to) })
	for _, x := range parts {
		sum += x
	}
	return sum
}
