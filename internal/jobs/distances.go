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

func (s *Service) planOfPair(ctx context.Context, job *Job, run int) (Plans, error) {
	switch {
	case job.HasPlan && run > 0:
		return Plans{}, fault.New(fault.NotFound, "run", "a distance has no runs; leave it out")
	case job.HasPlan:
		return s.plans(ctx, job.ID, 0)
	case len(job.Inputs) != 2:
		return Plans{}, fault.New(fault.NotFound, "", "a job of the kind %s has a plan only between two measures, and this one has %d; send just the pair", job.Kind, len(job.Inputs))
	case !job.Ended():
		return Plans{}, fault.New(fault.Conflict, "", "the job is still %s; wait for it with ?wait=30", job.Status)
	default:
		return Plans{}, fault.New(fault.NotFound, "", "the job has no plan; run it again to get one")
	}
}
