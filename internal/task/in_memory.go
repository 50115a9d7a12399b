package task

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
	"github.com/barycenter/barycenter/solver/transport"
)

// resultOf returns the result of a task that has been solved here.
func (t *Task) resultOf(outcome *Outcome) Result {
	return Result{Job: &outcome.Job, Data: inMemory{t, outcome}}
}

// inMemory is the Data of a task that was solved without a database.
type inMemory struct {
	task    *Task
	outcome *Outcome
}

func (m inMemory) Measures(context.Context) ([]measure.Measure, error) {
	return slices.Concat(m.task.Measures, m.task.TestMeasures), nil
}

func (m inMemory) Input(_ context.Context, index int) (measure.Measure, error) {
	return m.task.Measures[index], nil
}

func (m inMemory) Test(_ context.Context, index int) (measure.Measure, error) {
	return m.task.TestMeasures[index], nil
}

func (m inMemory) Listing(_ context.Context, input int) (Listing, error) {
	return m.task.Listings[input], nil
}

func (m inMemory) Listings(context.Context) ([]Listing, error) { return m.task.Listings, nil }

func (m inMemory) CostMatrix(context.Context) (measure.CostMatrix, error) {
	return m.task.CostMatrix, nil
}

func (m inMemory) Barycenter(_ context.Context, run int) (measure.Measure, error) {
	return m.outcome.Runs[run].Barycenter, nil
}

func (m inMemory) Barycenters(context.Context) ([]measure.Measure, error) {
	barycenters := make([]measure.Measure, len(m.outcome.Runs))
	for i, run := range m.outcome.Runs {
		barycenters[i] = run.Barycenter
	}
	return barycenters, nil
}

func (m inMemory) Live(ctx context.Context) (measure.Measure, error) {
	return m.task.resultOf(m.outcome).Barycenter(ctx, m.outcome.Job.FinalRun())
}

func (m inMemory) Plans(_ context.Context, run int) (Plans, error) {
	if m.outcome.Plan != nil {
		return PlansOf([]transport.Plan{*m.outcome.Plan}), nil
	}
	return PlansOf(m.outcome.Runs[run].Plans), nil
}

func (m inMemory) History(context.Context) ([]solver.Bounds, error) {
	return slices.Clone(m.outcome.History), nil
}
