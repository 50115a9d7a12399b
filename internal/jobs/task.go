package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// task is a job that is ready to be solved.
type task struct {
	// job has no results.
	job           Job
	inputs, tests []measure.Measure
	// limits are those under which the job was accepted, whichever worker solves it.
	limits Limits
}

// read turns a request's files into measures.
func read(ctx context.Context, request Request, limits Limits) (*task, error) {
	options := request.Options
	if err := options.validate(limits); err != nil {
		return nil, err
	}
	found, err := ingest.Read(ctx, request.Inputs, request.Tests, options.Options, limits.Limits)
	if err != nil {
		return nil, explain(err)
	}
	t := &task{limits: limits, job: Job{Options: options, Warnings: append([]string{}, found.Warnings...)}}
	t.job.Inputs, t.inputs = describeInputs(found.Inputs)
	t.job.Tests, t.tests = describeInputs(found.Tests)
	return t, nil
}

func describeInputs(found []ingest.Input) ([]Input, []measure.Measure) {
	inputs, measures := make([]Input, len(found)), make([]measure.Measure, len(found))
	for i, in := range found {
		measures[i] = in.Measure
		inputs[i] = Input{
			Name: truncate(in.Name, maxNameLength), Label: in.Label, Reading: in.Reading, Canvas: in.Canvas,
			Atoms: in.Measure.Len(), Dimension: in.Measure.Dim,
		}
	}
	return inputs, measures
}

// plan checks the task as the solver will, and completes its job.
func (t *task) plan() (*solver.Forecast, error) {
	job := &t.job
	job.Kind, job.Runs, job.CreatedAt = job.Options.kind(), []Run{}, time.Now().UTC().Truncate(time.Microsecond)
	job.Name = cmp.Or(job.Options.Name, defaultName(job.Inputs))
	if len(t.tests) > 0 && job.Kind != KindClassification {
		return nil, fault.New(fault.Invalid, "tests", "only a classification has tests; set kind to classification, or leave them out")
	}
	if n := len(job.Options.Weights); n > 0 && n != len(t.inputs) {
		return nil, fault.New(fault.Invalid, "weights", "there are %d weights for %d measures; give one for each, or none", n, len(t.inputs))
	}
	if err := t.checkMatrixSide(); err != nil {
		return nil, err
	}
	forecast, err := t.forecast()
	if err != nil {
		return nil, explain(err)
	}
	t.normaliseWeights()
	return forecast, nil
}

// checkMatrixSide bounds the results that grow with the square of the input.
func (t *task) checkMatrixSide() error {
	labels := map[string]bool{}
	for _, input := range slices.Concat(t.job.Inputs, t.job.Tests) {
		labels[input.Label] = true
	}
	delete(labels, "")
	switch side := t.limits.MatrixSide; {
	case t.job.Kind == KindDistances && len(t.inputs) > side:
		return fault.New(fault.TooLarge, "measures", "a matrix of distances may have %d measures, and there are %d; send fewer", side, len(t.inputs))
	case t.job.Kind == KindClassification && len(labels) > side:
		return fault.New(fault.TooLarge, "labels", "a classification may have %d different labels, and there are %d; send fewer", side, len(labels))
	}
	return nil
}

func (t *task) forecast() (*solver.Forecast, error) {
	options := t.job.Options.forSolver(t.limits)
	switch t.job.Kind {
	case KindDistances:
		return solver.EstimateDistances(t.inputs, t.job.Options.cost(), options)
	case KindInterpolation:
		return solver.EstimateInterpolation(t.interpolation(), options)
	case KindClassification:
		if i := slices.IndexFunc(t.job.Inputs, func(in Input) bool { return in.Label == "" }); i >= 0 {
			return nil, fault.New(fault.Invalid, "labels", "%s has no label; give each training measure one, or put each class in a folder", quote(t.job.Inputs[i].Name))
		}
		return solver.EstimateClassification(t.classification(), options)
	default:
		return t.forecastVariants(options)
	}
}

func (t *task) forecastVariants(options solver.Options) (*solver.Forecast, error) {
	variants, err := t.job.Options.variants(options)
	if err != nil {
		return nil, err
	}
	var all solver.Forecast
	for _, v := range variants {
		one, err := solver.Estimate(t.problem(v.cost), v.options)
		if wrong, ok := errors.AsType[*solver.InputError](err); ok && v.comparison != "" {
			return nil, fault.New(fault.Invalid, "compare", "in %s, %v", quote(v.comparison), wrong)
		}
		if err != nil {
			return nil, err
		}
		all.Runs, all.Bytes = append(all.Runs, one.Runs...), max(all.Bytes, one.Bytes)
	}
	return &all, nil
}

func (t *task) problem(cost measure.Cost) solver.Problem {
	problem := solver.Problem{Measures: t.inputs, Cost: cost}
	if len(t.job.Options.Weights) > 0 {
		problem.Weights = t.job.Options.Weights
	}
	return problem
}

func (t *task) interpolation() solver.Interpolation {
	return solver.Interpolation{Measures: t.inputs, Cost: t.job.Options.cost(), Steps: t.job.Options.Steps}
}

func (t *task) classification() solver.Classification {
	labels := make([]string, len(t.inputs))
	for i, input := range t.job.Inputs {
		labels[i] = input.Label
	}
	return solver.Classification{Training: t.problem(t.job.Options.cost()), Labels: labels, Tests: t.tests}
}

func (t *task) normaliseWeights() {
	weights := t.job.Options.Weights
	if len(weights) == 0 || t.job.Kind == KindDistances || t.job.Kind == KindInterpolation {
		weights = slices.Repeat([]float64{1}, len(t.inputs))
	}
	group := func(i int) string {
		if t.job.Kind == KindClassification {
			return t.job.Inputs[i].Label
		}
		return ""
	}
	// Dividing by the largest first keeps the sum finite.
	largest, sums := map[string]float64{}, map[string]float64{}
	for i, weight := range weights {
		largest[group(i)] = max(largest[group(i)], weight)
	}
	for i, weight := range weights {
		sums[group(i)] += weight / largest[group(i)]
	}
	for i, weight := range weights {
		t.job.Inputs[i].Weight = weight / largest[group(i)] / sums[group(i)]
	}
}

func defaultName(inputs []Input) string {
	first := inputs[0].Name
	folder := path.Dir(first)
	switch {
	case len(inputs) == 1 && first == "measures[0]":
		return "1 measure"
	case first == "measures[0]":
		return fmt.Sprintf("%d measures", len(inputs))
	case len(inputs) == 1:
		return first
	case folder != "." && !slices.ContainsFunc(inputs, func(in Input) bool { return path.Dir(in.Name) != folder }):
		return folder
	case len(inputs) == 2:
		return first + " and " + inputs[1].Name
	default:
		return fmt.Sprintf("%s and %d more", first, len(inputs)-1)
	}
}

// explain turns the errors of ingest and the solver into faults.
func explain(err error) error {
	if wrong, ok := errors.AsType[*solver.InputError](err); ok {
		return &fault.Error{Code: fault.Invalid, Field: wrong.Field, Message: wrong.Reason}
	}
	if errors.Is(err, context.Canceled) {
		return &fault.Error{Code: fault.Unavailable, Message: "the request was interrupted; send it again", Cause: err}
	}
	wrong, ok := errors.AsType[*ingest.Error](err)
	if !ok {
		return err
	}
	explained := &fault.Error{Code: fault.Invalid, Field: wrong.Field, Message: wrong.Reason}
	if wrong.File != "" || wrong.Row > 0 || wrong.Column != "" {
		explained.Message = wrong.Error()
	}
	if wrong.File != "" && wrong.Field == "" {
		explained.Field = "files"
	}
	if wrong.TooLarge {
		explained.Code = fault.TooLarge
	}
	return explained
}
