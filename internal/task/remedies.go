package task

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/internal/ingest"
)

// trialWork bounds what is spent on trying a request's remedies, in the units of ingest.Result.Work.
const trialWork = 16_000_000

// TryRemedies withdraws the remedies with which the request would be refused. What helps one file may not suit
// another, nor the kind of job. Past trialWork, the rest are offered untried.
func (t *Task) TryRemedies(ctx context.Context, request Request) {
	request.ShowTable = nil
	trials := trialWork / max(1, t.work)
	works := map[Field]bool{}
	t.Remedies = slices.DeleteFunc(t.Remedies, func(remedy ingest.Remedy) bool {
		setting := Field{remedy.Option, remedy.Value}
		if _, tried := works[setting]; !tried {
			isPastBudget := int64(len(works)) >= trials
			works[setting] = isPastBudget || t.survives(ctx, request, setting)
		}
		return !works[setting]
	})
}

// survives reports whether the task's request does no worse with one option changed.
func (t *Task) survives(ctx context.Context, request Request, setting Field) bool {
	if request.Options.Replace(setting.Name, setting.Value) != nil {
		return false
	}
	changed, err := ReadInputs(ctx, request, t.Limits)
	if err != nil {
		return false
	}
	changed.InheritLabels(t)
	// A form may yet give the task what it lacks, such as its classes.
	return changed.isFeasible() || !t.isFeasible()
}

// isFeasible reports whether the task would be accepted. It plans a copy.
func (t *Task) isFeasible() bool {
	trial := *t
	trial.Inputs, trial.Tests = slices.Clone(t.Inputs), slices.Clone(t.Tests)
	trial.Remedies = nil
	if trial.Options.Validate(t.Limits) != nil {
		return false
	}
	forecast, err := trial.fit()
	return err == nil && forecast.Bytes <= t.Limits.memory()
}
