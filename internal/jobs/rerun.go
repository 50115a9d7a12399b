package jobs

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/internal/task"
)

// Rerun queues a new job with the inputs of an old one. Options replace all of the old ones, but for those that say
// how to read files: each of these is carried over unless it is given.
func (s *Service) Rerun(ctx context.Context, id string, request task.Request) (*task.Job, error) {
	job, err := s.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if !job.KeepsFiles() {
		return s.rerunAsRead(ctx, id, request)
	}
	request, err = s.WithUploads(ctx, request, job)
	if err != nil {
		return nil, err
	}
	request.Options.InheritReading(job.Options)
	return s.submitReread(ctx, job, request, false)
}

// RunMended queues a new job with an old one's inputs and its changed options. If those split or join measures, the
// weights and labels go with them.
func (s *Service) RunMended(ctx context.Context, job *task.Job, options task.Options) (*task.Job, error) {
	request := task.Request{Options: options}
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

// rerunAsRead reruns a job that has not kept its files, on the measures that they were read as.
func (s *Service) rerunAsRead(ctx context.Context, id string, request task.Request) (*task.Job, error) {
	t, err := s.Task(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := t.KeepReading(&request.Options); err != nil {
		return nil, err
	}
	if err := s.SetOptions(ctx, t, request); err != nil {
		return nil, err
	}
	return s.SubmitTask(ctx, t, request.Key)
}

// SetOptions gives a stored task the options and the cost matrix of a request.
func (s *Service) SetOptions(ctx context.Context, t *task.Task, request task.Request) error {
	if err := s.keepCostMatrix(ctx, &request, &t.Job); err != nil {
		return err
	}
	return t.SetOptions(ctx, request, s.config.Limits)
}

// submitReread queues a request that WithUploads has given a job's files. The labels that the user gave the job's
// measures go to those that take their place, and so do its weights if it keeps them.
func (s *Service) submitReread(
	ctx context.Context, job *task.Job, request task.Request, keepsWeights bool,
) (*task.Job, error) {
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	hasOtherMeasures := !slices.Equal(t.InputNames(), job.InputNames()) || len(t.Tests) != len(job.Tests)
	movesLabels := request.HasKeptLabels() && hasOtherMeasures
	if keepsWeights || movesLabels {
		asItWas := request
		asItWas.Options = job.Options
		earlier, err := s.Read(ctx, asItWas)
		if err != nil {
			return nil, err
		}
		t.InheritLabels(earlier)
		if keepsWeights {
			t.InheritWeights(earlier)
		}
	}
	return s.SubmitTask(ctx, t, request.Key)
}

// PlotOfT queues a job that runs t = 1 and 2 on another's inputs, or on a copy that is small enough to take seconds.
func (s *Service) PlotOfT(ctx context.Context, id string) (*task.Job, error) {
	whole, err := s.Task(ctx, id)
	if err != nil {
		return nil, err
	}
	t, err := whole.ForPlotOfT(s.Forecast)
	if err != nil {
		return nil, err
	}
	return s.SubmitTask(ctx, t, "")
}
