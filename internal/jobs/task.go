package jobs

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"time"

	"github.com/barycenter/barycenter/internal/fault"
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
	costMatrix measure.CostMatrix
	// limits are those under which the job was accepted, whichever worker solves it.
	limits Limits
	// fullSide is the longest side that any image is known to have had.
	fullSide int
	// planWarnings counts the last of the Warnings, which are about the options and so do not pass to a rerun.
	planWarnings int
}

// ReadTask turns a request's files into measures.
func ReadTask(ctx context.Context, request Request, limits Limits) (*Task, error) {
	if err := request.Options.validate(limits); err != nil {
		return nil, err
	}
	return readInputs(ctx, request, limits)
}

// readInputs checks only the options that say how.
func readInputs(ctx context.Context, request Request, limits Limits) (*Task, error) {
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
		return nil, explain(err)
	}
	t := &Task{limits: limits, costMatrix: matrix, Job: Job{Kind: options.Kind.Traits().Kind, Options: options, Demo: request.Demo, Axes: found.Axes, Warnings: append([]string{}, found.Warnings...), Remedies: found.Remedies}}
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

// plan checks the task as the solver will, and completes its job.
func (t *Task) plan() (*solver.Forecast, error) {
	t.Kind, t.Runs, t.CreatedAt = t.Options.Kind.Traits().Kind, []Run{}, time.Now().UTC().Truncate(time.Microsecond)
	t.Name = cmp.Or(t.Options.Name, defaultName(t.Inputs))
	t.labelTestsByFolder()
	if len(t.TestMeasures) > 0 && !t.Kind.Takes("tests") {
		return nil, fault.New(fault.Invalid, "tests", "only a %s has tests; set kind to %[1]s, or leave them out", KindsTaking("tests")[0])
	}
	if n := len(t.Options.Weights); n > 0 && n != len(t.Measures) {
		return nil, fault.New(fault.Invalid, "weights",
			"there are %d weights for %d measures; give one for each measure or for each file, or none",
			n, len(t.Measures))
	}
	if err := t.checkCost(); err != nil {
		return nil, err
	}
	t.Bins = t.costMatrix.Bins
	if t.Scales = nil; t.Options.Standardize {
		t.Scales = pooledDeviations(t.Measures)
	}
	forecast, err := t.Kind.find().forecast(t.standardized(), t.solverOptions())
	if err != nil {
		return nil, explain(err)
	}
	if forecast.GridWork > 0 {
		// The grid method is lean enough for the inputs to count, as they were read and as they are loaded. So do the
		// buffers that save its result.
		const mostBuffers = 16 << 20
		inputs := int64(8 * t.atoms() * (t.Measures[0].Dim + 1))
		forecast.Bytes += 2*inputs + min(4*inputs, mostBuffers)
	}
	forecast.Bytes += summaryBytes(len(t.Inputs)+len(t.Tests)) + savingBytes(t.atoms())
	t.normaliseWeights()
	return forecast, nil
}

func (t *Task) warnOfPlan(forecast *solver.Forecast) {
	t.Warnings, t.planWarnings = append(slices.Clip(t.Warnings), forecast.Warnings...), t.planWarnings+len(forecast.Warnings)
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
	byClass := t.Kind == KindClassification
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
