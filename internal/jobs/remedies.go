package jobs

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/barycenter/barycenter/internal/ingest"
)

// trialWork bounds what is spent on trying a request's remedies, in the units of ingest.Result.Work.
const trialWork = 16_000_000

// tryRemedies withdraws those with which the request would be refused. What helps one file may not suit another,
// nor the kind of job. Past trialWork, the rest are offered untried.
func (t *Task) tryRemedies(ctx context.Context, request Request) {
	request.ShowTable = nil
	trials := trialWork / max(1, t.work)
	works := map[Field]bool{}
	t.Remedies = slices.DeleteFunc(t.Remedies, func(remedy ingest.Remedy) bool {
		setting := Field{remedy.Option, remedy.Value}
		if _, tried := works[setting]; !tried {
			works[setting] = int64(len(works)) >= trials || t.survives(ctx, request, setting)
		}
		return !works[setting]
	})
}

// survives reports whether the task's request does no worse with one option changed.
func (t *Task) survives(ctx context.Context, request Request, setting Field) bool {
	if request.Options.Replace(setting.Name, setting.Value) != nil {
		return false
	}
	changed, err := readInputs(ctx, request, t.limits)
	if err != nil {
		return false
	}
	changed.inheritLabels(t)
	// A form may yet give the task what it lacks, such as its classes.
	return changed.isFeasible() || !t.isFeasible()
}

// isFeasible plans a copy of the task.
func (t *Task) isFeasible() bool {
	trial := *t
	trial.Inputs, trial.Tests = slices.Clone(t.Inputs), slices.Clone(t.Tests)
	trial.Remedies = nil
	if trial.Options.validate(t.limits) != nil {
		return false
	}
	forecast, err := trial.fit()
	return err == nil && forecast.Bytes <= t.limits.memory()
}

// RunMended queues a new job with an old one's inputs and its changed options. If those split or join measures, the
// weights and labels go with them.
func (s *Service) RunMended(ctx context.Context, job *Job, options Options) (*Job, error) {
	request := Request{Options: options}
	if !job.KeepsFiles() {
		return s.rerunAsRead(ctx, job.ID, request)
	}
	request, err := s.WithUploads(ctx, request, job)
	if err != nil {
		return nil, err
	}
	keepsWeights := len(options.Weights) > 0 && slices.Equal(options.Weights, job.Options.Weights)
	if keepsWeights {
		request.Options.Weights = nil
	}
	return s.submitReread(ctx, job, request, keepsWeights)
}

// submitReread queues a request that WithUploads has given a job's files. The labels that the user gave the job's
// measures go to those that take their place, and so do its weights if it keeps them.
func (s *Service) submitReread(ctx context.Context, job *Job, request Request, keepsWeights bool) (*Job, error) {
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	hasOwnLabels := len(request.kept[0].OfMeasures)+len(request.kept[1].OfMeasures) > 0
	hasOtherMeasures := !slices.Equal(t.InputNames(), job.InputNames()) || len(t.Tests) != len(job.Tests)
	if keepsWeights || hasOwnLabels && hasOtherMeasures {
		asItWas := request
		asItWas.Options = job.Options
		earlier, err := s.Read(ctx, asItWas)
		if err != nil {
			return nil, err
		}
		t.inheritLabels(earlier)
		if keepsWeights {
			t.inheritWeights(earlier)
		}
	}
	return s.SubmitTask(ctx, t, request.Key)
}

// inheritLabels takes over those of another reading of the same files.
func (t *Task) inheritLabels(earlier *Task) {
	for i, label := range ingest.Carry(earlier.GivenLabels(), earlier.Origins, t.Origins, CommonLabel) {
		if label != "" {
			t.InputOrTest(i).Label = label
		}
	}
}

func (t *Task) inheritWeights(earlier *Task) {
	weights := earlier.Options.Weights
	if len(weights) == len(earlier.Inputs) {
		t.Options.Weights = ingest.Carry(weights, earlier.Origins[:len(weights)], t.Origins[:len(t.Inputs)], MeanWeight)
	}
}

// InputOrTest counts the inputs, and then the tests.
func (t *Task) InputOrTest(i int) *Input {
	if i < len(t.Inputs) {
		return &t.Inputs[i]
	}
	return &t.Tests[i-len(t.Inputs)]
}

// GivenLabels follows Origins. It has the labels that the files would not give again.
func (t *Task) GivenLabels() []string {
	given := make([]string, len(t.Inputs)+len(t.Tests))
	for i, found := range slices.Concat(t.uploads[0].found, t.uploads[1].found) {
		if label := t.InputOrTest(i).Label; label != found {
			given[i] = label
		}
	}
	return given
}

// CommonLabel is the label of a measure that takes the place of others: theirs, if they agree.
func CommonLabel(labels []string) string {
	if distinct := slices.Compact(slices.Clone(labels)); len(distinct) == 1 {
		return distinct[0]
	}
	return ""
}

// MeanWeight is the weight of a measure that takes the place of others, or of none.
func MeanWeight(weights []float64) float64 {
	if len(weights) == 0 {
		return 1
	}
	return stat.Mean(weights, nil)
}
