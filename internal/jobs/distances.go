package jobs

import (
	"context"
	"errors"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
)

// KindDistances finds the transport cost of each pair of inputs.
const KindDistances Kind = "distances"

type distancesKind struct{}

func (distancesKind) traits() Traits {
	return Traits{Kind: KindDistances, Pictures: []string{"matrix"}, Formats: []string{".png", ".csv", ".json"}}
}

func (distancesKind) forecast(t *Task, options solver.Options) (*solver.Forecast, error) {
	if side := t.limits.MatrixSide; len(t.Measures) > side {
		return nil, fault.New(fault.TooLarge, "measures", "a matrix of distances may have %d measures, and there are %d; send fewer", side, len(t.Measures))
	}
	return solver.EstimateDistances(t.Measures, t.Options.cost(), options)
}

func (distancesKind) solve(ctx context.Context, s *solving, options solver.Options, outcome *Outcome) error {
	matrix, err := solver.Distances(ctx, s.Measures, s.Options.cost(), options)
	switch {
	case errors.Is(err, context.Canceled):
		outcome.interrupted = solver.Cancelled
		return nil
	case errors.Is(err, context.DeadlineExceeded):
		return fault.New(fault.Invalid, "time_limit", "%g s was not enough for every distance; allow more, or send fewer or smaller measures", options.TimeLimit.Seconds())
	}
	outcome.Job.Matrix = matrix
	return err
}
