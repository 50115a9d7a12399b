package task

import (
	"context"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Data reads the bulk of a job's result, wherever that lies: in the database, or in memory. Result checks every index
// before it asks.
type Data interface {
	// Measures returns all the inputs, followed by the tests.
	Measures(ctx context.Context) ([]measure.Measure, error)
	Input(ctx context.Context, index int) (measure.Measure, error)
	Test(ctx context.Context, index int) (measure.Measure, error)
	Listing(ctx context.Context, input int) (Listing, error)
	Listings(ctx context.Context) ([]Listing, error)
	CostMatrix(ctx context.Context) (measure.CostMatrix, error)

	Barycenter(ctx context.Context, run int) (measure.Measure, error)
	Barycenters(ctx context.Context) ([]measure.Measure, error)
	// Live returns the best barycenter so far, which Progress.PictureVersion numbers. Once the job has ended, that is
	// the one of Job.FinalRun.
	Live(ctx context.Context) (measure.Measure, error)
	// Plans returns a plan for each of a run's members. A distance's one plan counts as run 0's.
	Plans(ctx context.Context, run int) (Plans, error)
	// History lists a barycenter job's bounds as they improved. While the job runs, it has only this attempt's.
	History(ctx context.Context) ([]solver.Bounds, error)
}

// Result is a job with its measures and plans. Where its methods take a run, that may be BestRun.
type Result struct {
	Job  *Job
	Data Data
}

// Input returns the measure that Job.Inputs[index] describes.
func (r Result) Input(ctx context.Context, index int) (measure.Measure, error) {
	if err := r.Job.CheckInput(index); err != nil {
		return measure.Measure{}, err
	}
	return r.Data.Input(ctx, index)
}

// Test returns the measure that Job.Tests[index] describes.
func (r Result) Test(ctx context.Context, index int) (measure.Measure, error) {
	if err := r.Job.CheckTest(index); err != nil {
		return measure.Measure{}, err
	}
	return r.Data.Test(ctx, index)
}

// Barycenter returns that of a run.
func (r Result) Barycenter(ctx context.Context, run int) (measure.Measure, error) {
	run, err := r.Job.ChooseRun(run)
	if err != nil {
		return measure.Measure{}, err
	}
	return r.Data.Barycenter(ctx, run)
}

// Plans returns a plan from the barycenter of a run to each input. Those to inputs that are not the run's members are
// empty. A distance has one plan, from the first input to the second.
func (r Result) Plans(ctx context.Context, run int) (Plans, error) {
	if !r.Job.HasBarycenters() {
		if err := r.Job.CheckPair(run); err != nil {
			return Plans{}, err
		}
		return r.Data.Plans(ctx, 0)
	}
	run, err := r.Job.ChooseRun(run)
	if err != nil {
		return Plans{}, err
	}
	plans, err := r.Data.Plans(ctx, run)
	if err != nil {
		return Plans{}, err
	}
	return plans.among(r.Job.Runs[run].Members, len(r.Job.Inputs)), nil
}

// CheckInput says why an index is not that of an input.
func (j *Job) CheckInput(index int) error {
	if index < 0 || index >= len(j.Inputs) {
		return fault.New(fault.NotFound, "", "there is no input %d; choose one from 0 to %d", index, len(j.Inputs)-1)
	}
	return nil
}

// CheckTest says why an index is not that of a test.
func (j *Job) CheckTest(index int) error {
	if index < 0 || index >= len(j.Tests) {
		return fault.New(fault.NotFound, "",
			"there is no test %d; the job has %d, which count from 0", index, len(j.Tests))
	}
	return nil
}

// FinalRun returns the best run, or the last where none is best.
func (j *Job) FinalRun() int {
	if j.Best == nil {
		return len(j.Runs) - 1
	}
	return *j.Best
}

// BestRun stands for the best run where an index is asked for.
const BestRun = -1

// ChooseRun checks the index of a run, and resolves BestRun.
func (j *Job) ChooseRun(index int) (int, error) {
	switch {
	case !j.HasBarycenters():
		return 0, fault.New(fault.NotFound, "",
			"a job of the kind %s has no barycenter; its result is the matrix", j.Kind)
	case !j.Ended() && max(index, 0) >= len(j.Runs):
		return 0, fault.New(fault.Conflict, "",
			"the job is %s, and has not finished that run yet; wait for it with ?wait=30", j.Status)
	case len(j.Runs) == 0:
		return 0, fault.New(fault.NotFound, "", "the job has no result, because its status is %s", j.Status)
	case index == BestRun && j.Best != nil:
		return *j.Best, nil
	case index == BestRun:
		return 0, fault.New(fault.Invalid, "run",
			"a job of the kind %s has no best run; choose one from 0 to %d", j.Kind, len(j.Runs)-1)
	case index < 0 || index >= len(j.Runs):
		return 0, fault.New(fault.NotFound, "run", "there is no run %d; choose one from 0 to %d", index, len(j.Runs)-1)
	}
	return index, nil
}
