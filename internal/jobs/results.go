package jobs

import (
	"context"
	"strconv"
	"strings"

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
	return s.measure(ctx, job, indexed(inputPart, index))
}

// Test returns the measure that job.Tests[index] describes.
func (s *Service) Test(ctx context.Context, job *Job, index int) (measure.Measure, error) {
	if index < 0 || index >= len(job.Tests) {
		return measure.Measure{}, fault.New(fault.NotFound, "", "there is no test %d; the job has %d, which count from 0", index, len(job.Tests))
	}
	return s.measure(ctx, job, indexed(testPart, index))
}

// Barycenter returns the barycenter of a run, or of BestRun.
func (s *Service) Barycenter(ctx context.Context, job *Job, run int) (measure.Measure, error) {
	run, err := job.ChooseRun(run)
	if err != nil {
		return measure.Measure{}, err
	}
	m, err := s.measure(ctx, job, indexed(barycenterPart, run))
	if err != nil {
		return m, err
	}
	return job.Runs[run].withCell(m), nil
}

// measure loads one of a job's, once the request has room for it.
func (s *Service) measure(ctx context.Context, job *Job, name string) (measure.Measure, error) {
	if err := reserveMeasures(ctx, job.MeasureBytes()); err != nil {
		return measure.Measure{}, err
	}
	return load(ctx, s, job.ID, name, decodeMeasure)
}

// Barycenters returns the barycenter of each of job.Runs.
func (s *Service) Barycenters(ctx context.Context, job *Job) ([]measure.Measure, error) {
	barycenters, err := s.measures(ctx, job.ID, barycenterPart, len(job.Runs))
	if err != nil {
		return nil, err
	}
	for run, m := range barycenters {
		barycenters[run] = job.Runs[run].withCell(m)
	}
	return barycenters, nil
}

// Plans returns a plan from the barycenter of a run, or of BestRun, to each input. In a classification the
// plans to the other classes' inputs are empty. A distance has one plan, from the first input to the second.
func (s *Service) Plans(ctx context.Context, job *Job, run int) (Plans, error) {
	if !job.HasBarycenters() {
		if err := job.checkPair(run); err != nil {
			return Plans{}, err
		}
		return s.plans(ctx, job.ID, 0)
	}
	run, err := job.ChooseRun(run)
	if err != nil {
		return Plans{}, err
	}
	plans, err := s.plans(ctx, job.ID, run)
	if err != nil {
		return plans, err
	}
	return plans.among(job.Runs[run].Members, len(job.Inputs)), nil
}

// Plan returns one of Plans, whole.
func (s *Service) Plan(ctx context.Context, job *Job, run, index int) (transport.Plan, error) {
	plans, err := s.Plans(ctx, job, run)
	if err != nil {
		return transport.Plan{}, err
	}
	if index < 0 || index >= plans.Len() {
		return transport.Plan{}, fault.New(fault.NotFound, "", "there is no plan %d; choose one from 0 to %d", index, plans.Len()-1)
	}
	return plans.Whole(index)
}

// Listings follows job.Inputs.
func (s *Service) Listings(ctx context.Context, job *Job) ([]Listing, error) {
	parts, err := s.store.Parts(ctx, job.ID, listingPart)
	listings := make([]Listing, len(job.Inputs))
	for _, part := range parts {
		i, wrong := strconv.Atoi(strings.TrimPrefix(part.Name, listingPart))
		if wrong != nil || i >= len(listings) {
			return nil, errDamaged
		}
		if listings[i], err = decodeListing(part.Data); err != nil {
			return nil, err
		}
	}
	return listings, err
}

// History lists a barycenter job's bounds as they improved. While the job runs, it has only this attempt's.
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
