package jobs

import (
	"context"
	"slices"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Draft is a job whose inputs have been read. A form can show them, and then settle the options that depend
// on them, such as each one's weight.
type Draft struct {
	// Options may be changed, but for those that say how to read files. So may the inputs' labels.
	Options       Options
	Inputs, Tests []Input
	// Measures and TestMeasures follow Inputs and Tests.
	Measures, TestMeasures []measure.Measure
	Warnings               []string
}

// Draft reads a request's inputs. It checks only the options that say how.
func (s *Service) Draft(ctx context.Context, request Request) (*Draft, error) {
	options := request.Options
	request.Options = Options{Options: options.Options}
	t, err := s.read(ctx, request)
	if err != nil {
		return nil, err
	}
	t.job.Options = options
	return t.draft(), nil
}

// ReadDraft reads a request that the program itself has made, to which an operator's limits do not apply.
func ReadDraft(ctx context.Context, request Request) (*Draft, error) {
	t, err := read(ctx, request, DefaultLimits())
	if err != nil {
		return nil, err
	}
	return t.draft(), nil
}

// DraftFrom returns a draft with the inputs and options of an earlier job.
func (s *Service) DraftFrom(ctx context.Context, job *Job) (*Draft, error) {
	t, _, err := s.loadTask(ctx, job.ID)
	if err != nil {
		return nil, err
	}
	return t.draft(), nil
}

// Forecast checks a draft, and describes its runs.
func (s *Service) Forecast(draft *Draft) (*solver.Forecast, error) {
	t, err := draft.task(s.config.Limits)
	if err != nil {
		return nil, err
	}
	return s.plan(t)
}

// SubmitDraft checks a draft and queues its job.
func (s *Service) SubmitDraft(ctx context.Context, draft *Draft) (*Job, error) {
	t, err := draft.task(s.config.Limits)
	if err != nil {
		return nil, err
	}
	return s.submit(ctx, t, "")
}

func (t *task) draft() *Draft {
	return &Draft{
		Options: t.job.Options, Inputs: t.job.Inputs, Tests: t.job.Tests,
		Measures: t.inputs, TestMeasures: t.tests, Warnings: t.job.Warnings,
	}
}

func (d *Draft) task(limits Limits) (*task, error) {
	job := Job{Options: d.Options, Inputs: slices.Clone(d.Inputs), Tests: d.Tests, Warnings: d.Warnings}
	return &task{job: job, inputs: d.Measures, tests: d.TestMeasures, limits: limits}, d.Options.validate(limits)
}

// SharedCanvas returns the canvas of inputs that all came from images, and otherwise nil.
func SharedCanvas(inputs []Input) *ingest.Canvas {
	if slices.ContainsFunc(inputs, func(in Input) bool { return in.Canvas == nil }) {
		return nil
	}
	return inputs[0].Canvas
}
