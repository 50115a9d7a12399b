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
	// Measures has an entry for each of Inputs, and TestMeasures for each of Tests.
	Measures, TestMeasures []measure.Measure
	// Listings has an entry for each of Inputs.
	Listings []Listing
	// Origins says where each input, and then each test, came from. It is nil if the task was stored.
	Origins []ingest.Origin
	// testFolders has the folder that each test lay in.
	testFolders []string
	// work is what reading took, as in ingest.Result.
	work int64
	// inputUpload and testUpload have the request's files. They are empty if the task was stored.
	inputUpload, testUpload upload
	CostMatrix              measure.CostMatrix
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
	how.ShowTable = request.ShowTable
	how.Classifies = options.Kind.Takes("tests")
	found, err := ingest.Read(ctx, request.Inputs, request.Tests, how, reading)
	if err != nil {
		return nil, Explain(err)
	}
	t := &Task{
		Job: Job{
			Kind:     options.Kind.Traits().Kind,
			Options:  options,
			Demo:     request.Demo,
			Axes:     found.Axes,
			Warnings: append([]string{}, found.Warnings...),
			Remedies: found.Remedies,
		},
		Limits:     limits,
		CostMatrix: matrix,
		fullSide:   found.FullSide,
		work:       found.Work,
	}

	t.Inputs, t.Measures = describeInputs(found.Inputs)
	for _, in := range found.Inputs {
		t.Listings = append(t.Listings, in.Listing)
		t.Origins = append(t.Origins, in.Origin)
	}
	// Origins has only the inputs so far, and only they have weights.
	t.Options.Weights = ingest.Spread(options.Weights, t.Origins)
	t.inputUpload = newUpload(request.Inputs, t.Inputs, request.keptInputLabels)

	t.Tests, t.TestMeasures = describeInputs(found.Tests)
	for _, test := range found.Tests {
		t.testFolders = append(t.testFolders, test.Folder)
		t.Origins = append(t.Origins, test.Origin)
	}
	t.testUpload = newUpload(request.Tests, t.Tests, request.keptTestLabels)
	return t, nil
}

func describeInputs(found []ingest.Input) ([]Input, []measure.Measure) {
	inputs := make([]Input, len(found))
	measures := make([]measure.Measure, len(found))
	for i, in := range found {
		measures[i] = in.Measure
		inputs[i] = Input{
			Name:      truncate(in.Name, maxNameLength),
			Label:     in.Label,
			Atoms:     in.Measure.Len(),
			Dimension: in.Measure.Dim,
			Reading:   in.Reading,
			Bins:      len(in.Bins),
			Canvas:    in.Canvas,
			Volume:    in.Volume,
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

// normaliseWeights gives the inputs weights that sum to 1, over all of them or within each class.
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

// defaultName makes a job's title from its inputs' names.
func defaultName(inputs []Input) string {
	first := inputs[0].Name
	folder := path.Dir(first)
	isUnnamed := first == "measures[0]"
	liesElsewhere := func(in Input) bool { return path.Dir(in.Name) != folder }
	switch {
	case len(inputs) == 1 && isUnnamed:
		return "1 measure"
	case isUnnamed:
		return fmt.Sprintf("%d measures", len(inputs))
	case len(inputs) == 1:
		return first
	case folder != "." && !slices.ContainsFunc(inputs, liesElsewhere):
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

// replaceEach puts what change returns in the place of each input and test. Copies of the task keep theirs.
func (t *Task) replaceEach(change func(Input, measure.Measure) (Input, measure.Measure)) {
	inputs := slices.Concat(t.Inputs, t.Tests)
	measures := slices.Concat(t.Measures, t.TestMeasures)
	InParallel(len(inputs), func(i int) { inputs[i], measures[i] = change(inputs[i], measures[i]) })
	k := len(t.Inputs)
	t.Inputs, t.Tests = inputs[:k:k], inputs[k:]
	t.Measures, t.TestMeasures = measures[:k:k], measures[k:]
}
