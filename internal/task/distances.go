package task

import (
	"context"
	"errors"
	"fmt"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
)

// KindDistances finds the transport cost of each pair of inputs.
const KindDistances Kind = "distances"

// Pair is two inputs, and the transport cost between them.
type Pair struct {
	A    int     `json:"a"`
	B    int     `json:"b"`
	Cost float64 `json:"cost"`
}

type distancesKind struct{}

func (distancesKind) traits() Traits {
	return Traits{Kind: KindDistances, Fields: []string{"target_gap"}}
}

func (distancesKind) forecast(t *Task, options solver.Options) (*solver.Forecast, error) {
	if side := t.Limits.MatrixSide; len(t.Measures) > side {
		return nil, fault.New(fault.TooLarge, "measures",
			"a matrix of distances may have %d measures, and there are %d; send fewer", side, len(t.Measures))
	}
	options.TargetGap = t.distancesGap(options)
	forecast, err := solver.EstimateDistances(t.Measures, t.Options.cost(), options)
	if err != nil {
		return nil, err
	}
	forecast.Bytes += savingBytes(len(t.Measures) * len(t.Measures))
	if options.TargetGap != t.Options.TargetGap {
		const warning = "Exact distances would take too long at this size, so these are solved to a target_gap of %g."
		forecast.Warnings = append(forecast.Warnings, fmt.Sprintf(warning, options.TargetGap))
	}
	return forecast, nil
}

// distancesGap returns the options' target gap, or the default one where that spares images from being averaged down:
// a bounded distance between the images says more than an exact one between smaller copies.
func (t *Task) distancesGap(options solver.Options) float64 {
	if options.TargetGap > 0 || !t.choosesSize() {
		return options.TargetGap
	}
	exact, err := solver.EstimateDistances(t.Measures, t.Options.cost(), options)
	if err != nil {
		return 0
	}
	// A longer limit must not turn seconds on the grid into many minutes.
	exactIsAffordable := timeNeeded(exact) <= min(options.TimeLimit, DefaultTimeLimit)
	if exactIsAffordable || !t.gapSavesWork(options) {
		return 0
	}
	return solver.DefaultTargetGap
}

// gapSavesWork reports whether the solver has a quicker route to the distances, if they need not be exact.
func (t *Task) gapSavesWork(options solver.Options) bool {
	options.TargetGap = solver.DefaultTargetGap
	bounded, err := solver.EstimateDistances(t.Measures, t.Options.cost(), options)
	return err == nil && bounded.GridWork > 0
}

func (distancesKind) solve(ctx context.Context, s *solving, options solver.Options, outcome *Outcome) error {
	options.TargetGap = s.distancesGap(options)
	found, err := solver.CompareAll(ctx, s.Measures, s.Options.cost(), options)
	switch {
	case errors.Is(err, context.Canceled):
		outcome.interrupted = solver.Cancelled
		return nil
	case errors.Is(err, context.DeadlineExceeded):
		advice := "allow more"
		if options.TargetGap == 0 && s.gapSavesWork(options) {
			advice += ", give a target_gap"
		}
		return fault.New(fault.Invalid, "time_limit",
			"%g s was not enough for every distance; %s, or send fewer or smaller measures",
			options.TimeLimit.Seconds(), advice)
	case err != nil:
		return err
	}
	outcome.Job.Matrix, outcome.Job.MatrixBound = found.Matrix, found.Bounds
	if widest := WidestGap(found.Matrix, found.Bounds); widest > options.TargetGap {
		outcome.warn(fmt.Sprintf("Some distances are proven only to within %.2g%%, which is more than target_gap. "+
			"Each lies between matrix_bound and matrix.", 100*widest))
	}
	if len(s.Measures) == 2 {
		outcome.Plan = &found.Plan
		outcome.Job.HasPlan = true
	}
	return nil
}

// addMatrix fills the tables of a job of distances.
func (t *Tables) addMatrix(matrix, bounds [][]float64) {
	t.Matrix, t.Bounds = TableOf(matrix), TableOf(bounds)
	if len(matrix) < 2 {
		return
	}
	t.Farthest = Pair{0, 1, matrix[0][1]}
	for a, row := range matrix {
		next := (a + 1) % len(matrix)
		nearest := Pair{a, next, row[next]}
		for b, cost := range row {
			if b != a && cost < nearest.Cost {
				nearest = Pair{a, b, cost}
			}
			if b > a && cost > t.Farthest.Cost {
				t.Farthest = Pair{a, b, cost}
			}
		}
		t.Nearest = append(t.Nearest, nearest)
	}
}

// WidestGap returns the largest gap between a cost and its bound, or 0 without bounds.
func WidestGap(costs, bounds [][]float64) (widest float64) {
	for i, row := range bounds {
		for j, bound := range row {
			widest = max(widest, solver.Bounds{Objective: costs[i][j], LowerBound: bound}.Gap())
		}
	}
	return widest
}

// CheckPair says why a job has no plan between two measures.
func (j *Job) CheckPair(run int) error {
	switch {
	case j.HasPlan && run > 0:
		return fault.New(fault.NotFound, "run", "a distance has no runs; leave it out")
	case j.HasPlan:
		return nil
	case len(j.Inputs) != 2:
		return fault.New(fault.NotFound, "",
			"a job of the kind %s has a plan only between two measures, and this one has %d; send just the pair",
			j.Kind, len(j.Inputs))
	case !j.Ended():
		return fault.New(fault.Conflict, "", "the job is still %s; wait for it with ?wait=30", j.Status)
	default:
		return fault.New(fault.NotFound, "", "the job has no plan; run it again to get one")
	}
}
