package solver

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/barycenter/barycenter/solver/internal/free"
	"github.com/barycenter/barycenter/solver/internal/ground"
	"github.com/barycenter/barycenter/solver/internal/method"
	"github.com/barycenter/barycenter/solver/internal/network"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Comparison holds the transport costs between measures.
type Comparison struct {
	// Matrix has the cost of a feasible plan for each pair, from its row's measure to its column's.
	Matrix [][]float64
	// Bounds has a proven lower bound for each entry of Matrix. It is nil if every plan is optimal.
	Bounds [][]float64
	// Plan goes from the first measure to the second. It is empty unless there are exactly two.
	Plan transport.Plan
}

// Distances returns the exact transport cost of each pair of measures. It uses the time limit, threads and
// progress of options. If it is cut short, the error wraps context.DeadlineExceeded or context.Canceled.
func Distances(
	ctx context.Context, measures []measure.Measure, cost measure.Cost, options Options,
) ([][]float64, error) {
	options.TargetGap = min(options.TargetGap, 0)
	comparison, err := CompareAll(ctx, measures, cost, options)
	if err != nil {
		return nil, err
	}
	return comparison.Matrix, nil
}

// CompareAll is Distances, but that a positive Options.TargetGap lets each cost be that far from exact, as a share of
// itself. Large images and clouds in two or three dimensions are then far quicker under W2. An entry between very
// large measures that are nearly alike may miss the gap, which its bound then shows.
func CompareAll(
	ctx context.Context, measures []measure.Measure, cost measure.Cost, options Options,
) (*Comparison, error) {
	under, err := checkComparison(measures, cost, options)
	if err != nil {
		return nil, err
	}
	ctx, pool, r, end := options.start(ctx)
	defer end()
	r.begin("Solving transports", r.span)
	k := len(measures)
	c := &Comparison{Matrix: square(k)}
	pairing := method.NewPairing(measures, under, options.TargetGap)
	var mutex sync.Mutex
	var approximate []method.Distance
	var done int
	pairs := len(free.ListPairs(under, k))
	pairing.Solve(ctx, pool, func(d method.Distance) {
		mutex.Lock()
		defer mutex.Unlock()
		c.Matrix[d.First][d.Second] = d.Cost
		if under.Symmetric() {
			c.Matrix[d.Second][d.First] = d.Cost
		}
		if k == 2 && d.First < d.Second {
			c.Plan = d.Plan()
		}
		if d.Bound < d.Cost {
			d.Plan = nil // Only the bound is kept.
			approximate = append(approximate, d)
		}
		done++
		r.Advance(float64(done)/float64(pairs), nil)
	})
	if done < pairs {
		return nil, fmt.Errorf("stopped after %d of %d transports: %w", done, pairs, ctx.Err())
	}
	if approximate != nil {
		c.Bounds = square(k)
		for i, row := range c.Matrix {
			copy(c.Bounds[i], row)
		}
	}
	for _, d := range approximate {
		c.Bounds[d.First][d.Second], c.Bounds[d.Second][d.First] = d.Bound, d.Bound
	}
	return c, nil
}

func square(size int) [][]float64 {
	matrix := make([][]float64, size)
	for i := range matrix {
		matrix[i] = make([]float64, size)
	}
	return matrix
}

// EstimateDistances checks the input as CompareAll does, and estimates its memory and work. Its one run, if it has any,
// says that the grid method will be used.
func EstimateDistances(measures []measure.Measure, cost measure.Cost, options Options) (*Forecast, error) {
	under, err := checkComparison(measures, cost, options)
	if err != nil {
		return nil, err
	}
	const perEntry, perEntryWithBound = 32, 48
	k := int64(len(measures))
	pairing := method.NewPairing(measures, under, options.TargetGap)
	f := &Forecast{Bytes: transportBytes(under, measures) + perEntry*k*k}
	sure, finishing := pairing.Work()
	addWork(&f.Work, sure)
	addWork(&f.OptionalWork, optionalShare*finishing)
	if pairing.OnGrid() {
		f.Runs = []PlannedRun{{Method: Grid, T: NoT}}
		f.GridWork = f.Work
		f.Bytes = int64(pairing.GridBytes()) + perEntryWithBound*k*k
	}
	return f, nil
}

func checkComparison(measures []measure.Measure, cost measure.Cost, options Options) (*ground.Cost, error) {
	under, err := options.ground(cost)
	if err != nil {
		return nil, err
	}
	if err := checkMeasures("measures", measures, under); err != nil {
		return nil, err
	}
	return under, options.withDefaults().checkRanges()
}

// transportBytes estimates the memory to index the measures, and to solve a transport among them on each core.
func transportBytes(cost *ground.Cost, measures []measure.Measure) int64 {
	const base, perCoordinate, perAtom = 8 << 20, 40, 1500
	bytes, largest := int64(base), 0
	for _, m := range measures {
		bytes += int64(len(m.Coords)) * perCoordinate
		largest = max(largest, m.Len())
	}
	atOnce := min(runtime.GOMAXPROCS(0), len(measures)*(len(measures)-1)/2)
	tables := network.TableBytes(cost, measures[0].Dim, largest, largest, atOnce)
	return bytes + int64(atOnce*2*largest)*perAtom + tables
}
