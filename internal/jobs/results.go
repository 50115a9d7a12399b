package jobs

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Result returns a job with the means to load its measures and plans.
func (s *Service) Result(job *task.Job) task.Result {
	return task.Result{Job: job, Data: storedData{s, job}}
}

// storedData is the task.Data of a job in the database. A load waits until the request has room for it.
type storedData struct {
	service *Service
	job     *task.Job
}

func (d storedData) Measures(ctx context.Context) ([]measure.Measure, error) {
	inputs, tests, err := d.service.loadMeasures(ctx, d.job)
	return slices.Concat(inputs, tests), err
}

func (d storedData) Input(ctx context.Context, index int) (measure.Measure, error) {
	return d.measure(ctx, indexed(inputPart, index))
}

func (d storedData) Test(ctx context.Context, index int) (measure.Measure, error) {
	return d.measure(ctx, indexed(testPart, index))
}

func (d storedData) measure(ctx context.Context, name string) (measure.Measure, error) {
	if err := reserveMeasures(ctx, d.job.MeasureBytes()); err != nil {
		return measure.Measure{}, err
	}
	return load(ctx, d.service, d.job.ID, name, decodeMeasure)
}

// Listing is empty for an input whose atoms are its file's rows.
func (d storedData) Listing(ctx context.Context, input int) (task.Listing, error) {
	listing, err := load(ctx, d.service, d.job.ID, indexed(listingPart, input), decodeListing)
	if fault.Is(err, fault.NotFound) {
		return task.Listing{}, nil
	}
	return listing, err
}

func (d storedData) Listings(ctx context.Context) ([]task.Listing, error) {
	parts, err := d.service.store.Parts(ctx, d.job.ID, listingPart)
	if err != nil {
		return nil, err
	}
	listings := make([]task.Listing, len(d.job.Inputs))
	for _, part := range parts {
		input, err := strconv.Atoi(strings.TrimPrefix(part.Name, listingPart))
		if err != nil || input >= len(listings) {
			return nil, errDamaged
		}
		listings[input], err = decodeListing(part.Data)
		if err != nil {
			return nil, err
		}
	}
	return listings, nil
}

func (d storedData) CostMatrix(ctx context.Context) (measure.CostMatrix, error) {
	bins := d.job.Bins
	if err := reserveMeasures(ctx, 8*int64(bins*bins)); err != nil {
		return measure.CostMatrix{}, err
	}
	decode := func(data []byte) (measure.CostMatrix, error) { return decodeCostMatrix(data, bins) }
	return load(ctx, d.service, d.job.ID, costMatrixPart, decode)
}

func (d storedData) Barycenter(ctx context.Context, run int) (measure.Measure, error) {
	barycenter, err := d.measure(ctx, indexed(barycenterPart, run))
	if err != nil {
		return measure.Measure{}, err
	}
	return withCell(d.job.Runs[run], barycenter), nil
}

func (d storedData) Barycenters(ctx context.Context) ([]measure.Measure, error) {
	barycenters, err := d.service.measures(ctx, d.job.ID, barycenterPart, len(d.job.Runs))
	if err != nil {
		return nil, err
	}
	for run, barycenter := range barycenters {
		barycenters[run] = withCell(d.job.Runs[run], barycenter)
	}
	return barycenters, nil
}

func (d storedData) Live(ctx context.Context) (measure.Measure, error) {
	live, err := load(ctx, d.service, d.job.ID, livePart, decodeMeasure)
	if !fault.Is(err, fault.NotFound) {
		return live, err
	}
	// The job may have ended since the caller read it.
	job, err := d.service.Get(ctx, d.job.ID)
	if err != nil {
		return measure.Measure{}, err
	}
	return d.service.Result(job).Barycenter(ctx, job.FinalRun())
}

func (d storedData) Plans(ctx context.Context, run int) (task.Plans, error) {
	return d.service.plans(ctx, d.job.ID, run)
}

func (d storedData) History(ctx context.Context) ([]solver.Bounds, error) {
	history, err := load(ctx, d.service, d.job.ID, historyPart, decodeHistory)
	if fault.Is(err, fault.NotFound) {
		return nil, nil
	}
	return history, err
}
