package jobs

import (
	"cmp"
	"context"
	"time"

	"github.com/barycenter/barycenter/internal/store"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Task returns a stored job's inputs and options.
func (s *Service) Task(ctx context.Context, id string) (*task.Task, error) {
	if !idPattern.MatchString(id) {
		return nil, store.ErrNoJob
	}
	t, _, err := s.loadTask(ctx, id)
	if err != nil {
		return nil, err
	}
	t.Listings, err = s.Result(&t.Job).Data.Listings(ctx)
	return t, err
}

// loadTask returns a stored job's task, and the job with the results that it has so far.
func (s *Service) loadTask(ctx context.Context, id string) (*task.Task, task.Job, error) {
	data, err := s.store.Part(ctx, id, store.SummaryPart)
	if err != nil {
		return nil, task.Job{}, err
	}
	stored, err := decodeSummary(data)
	if err != nil {
		return nil, task.Job{}, err
	}
	t := &task.Task{Job: stored.Job.WithoutResults()}
	t.ID = id
	t.Warnings = t.Warnings[:stored.InputWarnings]
	t.Limits.Candidates = stored.MaxCandidates
	t.Limits.TimeLimit = time.Duration(stored.MaxSeconds * float64(time.Second))
	t.Measures, t.TestMeasures, err = s.loadMeasures(ctx, &t.Job)
	return t, stored.Job, err
}

func (s *Service) loadMeasures(ctx context.Context, job *task.Job) (inputs, tests []measure.Measure, err error) {
	if err := reserveMeasures(ctx, job.InputBytes()); err != nil {
		return nil, nil, err
	}
	inputs, err = s.measures(ctx, job.ID, inputPart, len(job.Inputs))
	if err != nil {
		return nil, nil, err
	}
	tests, err = s.measures(ctx, job.ID, testPart, len(job.Tests))
	return inputs, tests, err
}

// loadFinished returns the runs that earlier attempts finished.
func (s *Service) loadFinished(ctx context.Context, id string, job task.Job) (task.Outcome, error) {
	outcome := task.Outcome{Job: job}
	for i := range job.Runs {
		run := job.Runs[i].ForSolver()
		var err error
		run.Barycenter, err = load(ctx, s, id, indexed(barycenterPart, i), decodeMeasure)
		if err != nil {
			return outcome, err
		}
		run.Plans, err = s.wholePlans(ctx, id, i)
		if err != nil {
			return outcome, err
		}
		outcome.Runs = append(outcome.Runs, run)
	}
	return outcome, nil
}

// wholePlans loads all of a run's plans at once.
func (s *Service) wholePlans(ctx context.Context, id string, run int) ([]transport.Plan, error) {
	stored, err := s.plans(ctx, id, run)
	if err != nil {
		return nil, err
	}
	plans := make([]transport.Plan, stored.Len())
	for i := range plans {
		plans[i], err = stored.Whole(i)
		if err != nil {
			return nil, err
		}
	}
	return plans, nil
}

func (s *Service) plans(ctx context.Context, id string, run int) (task.Plans, error) {
	return decodePlans(func(block int) ([]byte, error) { return s.store.Part(ctx, id, blockName(run, block)) })
}

// load fetches one of a job's parts, and decodes it.
func load[T any](ctx context.Context, s *Service, id, name string, decode func([]byte) (T, error)) (T, error) {
	data, err := s.store.Part(ctx, id, name)
	if err != nil {
		var none T
		return none, err
	}
	return decode(data)
}

// measures returns the first count parts with a prefix.
func (s *Service) measures(ctx context.Context, id, prefix string, count int) ([]measure.Measure, error) {
	if count == 0 {
		return nil, nil
	}
	parts, err := s.store.Parts(ctx, id, prefix)
	if err != nil {
		return nil, err
	}
	if len(parts) < count {
		return nil, store.ErrNoJob
	}
	measures := make([]measure.Measure, count)
	errs := make([]error, count)
	task.InParallel(count, func(i int) { measures[i], errs[i] = decodeMeasure(parts[i].Data) })
	return measures, cmp.Or(errs...)
}
