// Package task says what a job computes: its options, its request, its kinds and its outcome. It reads a request,
// plans it and solves it, and knows nothing of queues or databases. Every error that a user can mend is a
// *fault.Error.
package task

import (
	"context"
	"fmt"
	"path"
	"slices"

	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/solver"
	"github.com/barycenter/barycenter/solver/measure"
)

// Task is a job whose inputs have been read. Until it is submitted, a form may change the inputs' labels, and
// the options but for those that say how to read files.
type Task struct {
	// Job has no results.
	Job
	// Measures and TestMeasures follow Inputs and Tests.
	Measures, TestMeasures []measure.Measure
	// Listings follows Inputs.
	Listings []Listing
	// Origins follows Inputs and then Tests. It is nil if the task was stored.
	Origins []ingest.Origin
	// testFolders follows Tests, and work is what reading took. Both are as in ingest.
	testFolders []string
	work        int64
	// uploads has the inputs' files and the tests', unless the task was stored.
	uploads    [2]upload
	CostMatrix measure.CostMatrix
	// Limits are those under which the job was accepted, whichever worker solves it.
	Limits Limits
	// fullSide is the longest side that any image is known to have had.
	fullSide int
	// PlanWarnings counts the last of the Warnings, which are about the options and so do not pass to a rerun.
	PlanWarnings int
}

// Read checks a request's options, and turns its files into measures.
func Read(ctx context.Context, request Request, limits Limits) (*Task, error) {
	if err := request.Options.Validate(limits); err != nil {
		return nil, err
	}
	return ReadInputs(ctx, request, limits)
}

// ReadInputs is Read, but checks only the options that say how to read files.
func ReadInputs(ctx context.Context, request Request, limits Limits) (*Task, error) {
	options, matrix, err := request.readCosts(ctx, limits)
	if err != nil {
		return nil, err
	}
	reading := limits.Limits
	reading.ImageAtoms = limits.imageAtoms()
	how := options.forReading(matrix.Bins)
	how.ShowTable, how.Classifies = request.ShowTable, options.Kind.Takes("tests")
	found, err := ingest.Read(ctx, request.Inputs, request.Tests, how, reading)
	if err != nil {
		return nil, Explain(err)
	}
	t := &Task{Limits: limits, CostMatrix: matrix, Job: Job{Kind: options.Kind.Traits().Kind, Options: options, Demo: request.Demo, Axes: found.Axes, Warnings: append([]string{}, found.Warnings...), Remedies: found.Remedies}}
	t.fullSide = found.FullSide
	t.Inputs, t.Measures = describeInputs(found.Inputs)
	for _, in := range found.Inputs {
		t.Listings, t.Origins = append(t.Listings, in.Listing), append(t.Origins, in.Origin)
	}
	t.Options.Weights, t.work = ingest.Spread(options.Weights, t.Origins), found.Work
	for _, test := range found.Tests {
		t.testFolders, t.Origins = append(t.testFolders, test.Folder), append(t.Origins, test.Origin)
	}
	t.Tests, t.TestMeasures = describeInputs(found.Tests)
	t.uploads = [2]upload{newUpload(request.Inputs, t.Inputs, request.kept[0].OfMeasures), newUpload(request.Tests, t.Tests, request.kept[1].OfMeasures)}
	return t, nil
}

func describeInputs(found []ingest.Input) ([]Input, []measure.Measure) {
	inputs, measures := make([]Input, len(found)), make([]measure.Measure, len(found))
	for i, in := range found {
		measures[i] = in.Measure
		inputs[i] = Input{
			Name: truncate(in.Name, maxNameLength), Label: in.Label, Reading: in.Reading, Canvas: in.Canvas, Volume: in.Volume,
			Atoms: in.Measure.Len(), Dimension: in.Measure.Dim, Bins: len(in.Bins),
		}
	}
	return inputs, measures
}

func (t *Task) problem(cost measure.Cost) solver.Problem {
	problem := solver.Problem{Measures: t.Measures, Cost: cost}
	if len(t.Options.Weights) > 0 {
		problem.Weights = t.Options.Weights
	}
	return problem
}

func (t *Task) normaliseWeights() {
	weights := t.Options.Weights
	if len(weights) == 0 || !t.Kind.Takes("weights") {
		weights = slices.Repeat([]float64{1}, len(t.Measures))
	}
	byClass := t.Kind.Traits().WeighsByClass
	group := func(i int) string {
		if byClass {
			return t.Inputs[i].Label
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
		t.Inputs[i].Weight = weight / largest[group(i)] / sums[group(i)]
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

func (t *Task) atoms() (atoms int) {
	for _, m := range slices.Concat(t.Measures, t.TestMeasures) {
		atoms += m.Len()
	}
	return atoms
}
