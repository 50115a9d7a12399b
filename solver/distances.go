package solver

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/measure"
)

// Distances returns the exact transport cost of each pair of measures. It uses the time limit, threads and
// progress of options. If it is cut short, the error wraps context.DeadlineExceeded or context.Canceled.
func Distances(ctx context.Context, measures []measure.Measure, cost measure.Cost, options Options) ([][]float64, error) {
	if _, err := EstimateDistances(measures, cost, options); err != nil {
		return nil, err
	}
	ctx, crew, r, end := options.start(ctx)
	defer end()
	r.begin("Solving transports", r.span)
	matrix := make([][]float64, len(measures))
	for i := range matrix {
		matrix[i] = make([]float64, len(measures))
	}
	var mutex sync.Mutex
	done, pairs := 0, len(measures)*(len(measures)-1)/2
	free.SolvePairs(ctx, crew, ground.Named(string(cost)), method.IndexAll(crew, measures), func(_ int, p free.Pair) {
		mutex.Lock()
		defer mutex.Unlock()
		matrix[p.First][p.Second], matrix[p.Second][p.First] = p.Cost, p.Cost
		done++
		r.Advance(float64(done)/float64(pairs), nil)
	})
	if done < pairs {
		return nil, fmt.Errorf("stopped after %d of %d transports: %w", done, pairs, ctx.Err())
	}
	return matrix, nil
}

// EstimateDistances checks the input as Distances does, and estimates its memory.
func EstimateDistances(measures []measure.Measure, cost measure.Cost, options Options) (*Forecast, error) {
	if err := checkMeasures("measures", measures, cost); err != nil {
		return nil, err
	}
	if err := options.withDefaults().checkRanges(); err != nil {
		return nil, err
	}
	k := int64(len(measures))
	return &Forecast{Bytes: transportBytes(measures) + 16*k*k}, nil
}

// transportBytes estimates the memory to index the measures, and to solve a transport among them on each core.
func transportBytes(measures []measure.Measure) int64 {
	const base, perCoordinate, perAtom = 8 << 20, 40, 1500
	bytes, largest := int64(base), 0
	for _, m := range measures {
		bytes += int64(len(m.Coords)) * perCoordinate
		largest = max(largest, m.Len())
	}
	return bytes + int64(min(runtime.GOMAXPROCS(0), len(measures)*(len(measures)-1)/2)*2*largest)*perAtom
}
