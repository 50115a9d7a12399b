package jobs

import (
	"context"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// Input returns the measure that job.Inputs[index] describes.
func (s *Service) Input(ctx context.Context, job *Job, index int) (measure.Measure, error) {
	if index < 0 || index >= len(job.Inputs) {
		return measure.Measure{}, fault.New(fault.NotFound, "", "there is no input %d; choose one from 0 to %d", index, len(job.Inputs)-1)
	}
	return load(ctx, s, job.ID, indexed(inputPart, index), decodeMeasure)
}

// Test returns the measure that job.Tests[index] describes.
func (s *Service) Test(ctx context.Context, job *Job, index int) (measure.Measure, error) {
	if index < 0 || index >= len(job.Tests) {
		return measure.Measure{}, fault.New(fault.NotFound, "", "there is no test %d; the job has %d, which count from 0", index, len(job.Tests))
	}
	return load(ctx, s, job.ID, indexed(testPart, index), decodeMeasure)
}

// Barycenter returns the barycenter of a run, or of BestRun.
func (s *Service) Barycenter(ctx context.Context, job *Job, run int) (measure.Measure, error) {
	run, err := job.ChooseRun(run)
	if err != nil {
		return measure.Measure{}, err
	}
	return load(ctx, s, job.ID, indexed(barycenterPart, run), decodeMeasure)
}

// Barycenters returns the barycenter of each of job.Runs.
func (s *Service) Barycenters(ctx context.Context, job *Job) ([]measure.Measure, error) {
	return s.measures(ctx, job.ID, barycenterPart, len(job.Runs))
}

// Plans returns a plan from the barycenter of a run, or of BestRun, to each input. In a classification the
// plans to the other classes' inputs are empty.
func (s *Service) Plans(ctx context.Context, job *Job, run int) ([]transport.Plan, error) {
	run, err := job.ChooseRun(run)
	if err != nil {
		return nil, err
	}
	plans, err := load(ctx, s, job.ID, indexed(plansPart, run), decodePlans)
	if err != nil || job.Runs[run].Members == nil {
		return plans, err
	}
	all := make([]transport.Plan, len(job.Inputs))
	for i := range all {
		all[i] = transport.Plan{From: []int{}, To: []int{}, Mass: []float64{}}
	}
	for i, member := range job.Runs[run].Members {
		all[member] = plans[i]
	}
	return all, nil
}

// History lists a barycenter job's bounds each time that one improved. It is empty until the job has ended.
func (s *Service) History(ctx context.Context, job *Job) ([]solver.Bounds, error) {
	history, err := load(ctx, s, job.ID, historyPart, decodeHistory)
	if fault.Is(err, fault.NotFound) {
		return nil, nil
	}
	return history, err
}

// Live returns the best barycenter so far, which Progress.PictureVersion numbers. Once the job has ended, that
// is its best run's, or its last run's where none is best.
func (s *Service) Live(ctx context.Context, job *Job) (measure.Measure, error) {
	live, err := load(ctx, s, job.ID, livePart, decodeMeasure)
	if !fault.Is(err, fault.NotFound) {
		return live, err
	}
	// The job may have ended since the caller read it.
	if job, err = s.Get(ctx, job.ID); err != nil {
		return live, err
	}
	if job.Best == nil {
		return s.Barycenter(ctx, job, len(job.Runs)-1)
	}
	return s.Barycenter(ctx, job, BestRun)
}
