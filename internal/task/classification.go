package task

import (
	"context"
	"fmt"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/solver"
)

// KindClassification solves each class's barycenter, and gives each test the class of the nearest.
const KindClassification Kind = "classification"

// Prediction is the class that a test was given.
type Prediction struct {
	Name      string    `json:"name"`
	Label     string    `json:"label"`
	Truth     string    `json:"truth,omitempty" doc:"The test's own label."`
	Distances []float64 `json:"distances" doc:"The exact transport cost to each run's barycenter: under w2 it is W2²."`
}

type classificationKind struct{}

func (classificationKind) traits() Traits {
	return Traits{
		Kind:           KindClassification,
		Fields:         append([]string{"weights", "labels", "tests", "test_labels"}, solverFields...),
		HasBarycenters: true,
		WeighsByClass:  true,
	}
}

func (classificationKind) forecast(t *Task, options solver.Options) (*solver.Forecast, error) {
	labels := map[string]bool{}
	for _, input := range slices.Concat(t.Inputs, t.Tests) {
		labels[input.Label] = true
	}
	delete(labels, "")
	if len(labels) > t.Limits.MatrixSide {
		return nil, fault.New(fault.TooLarge, "labels",
			"a classification may have %d different labels, and there are %d; send fewer",
			t.Limits.MatrixSide, len(labels))
	}
	if i := slices.IndexFunc(t.Inputs, func(in Input) bool { return in.Label == "" }); i >= 0 {
		return nil, fault.New(fault.Invalid, "labels",
			"%s has no label; give each training measure one, or put each class in a folder", Quote(t.Inputs[i].Name))
	}
	forecast, err := solver.EstimateClassification(t.classification(), options)
	if err != nil {
		return nil, err
	}
	// The distances and the confusion matrix count thrice, for the garbage that the collector lets grow beside them.
	numbers := (len(t.Tests) + len(labels)) * len(labels)
	forecast.Bytes += 3*8*int64(numbers) + savingBytes(numbers)
	forecast.Warnings = append(forecast.Warnings, t.testWarnings()...)
	return forecast, nil
}

// classes returns the set of the inputs' labels.
func (t *Task) classes() map[string]bool {
	classes := map[string]bool{}
	for _, input := range t.Inputs {
		classes[input.Label] = true
	}
	return classes
}

// labelTestsByFolder takes a test's folder for its true class, if the inputs have such a class. A folder such as
// unknown/ so gives no label.
func (t *Task) labelTestsByFolder() {
	classes := t.classes()
	for i, folder := range t.testFolders[:min(len(t.testFolders), len(t.Tests))] {
		if t.Tests[i].Label == "" && classes[folder] {
			t.Tests[i].Label = folder
		}
	}
}

// testWarnings tells of whatever would make the accuracy a surprise.
func (t *Task) testWarnings() (warnings []string) {
	if len(t.Tests) == 0 {
		return []string{"There is nothing to classify, so the job gives only each class's barycenter. " +
			"Send tests, or put the files in train/ and test/."}
	}
	classes := t.classes()
	var strangeLabels, strangeFolders []string
	for i, test := range t.Tests {
		switch {
		case test.Label != "" && !classes[test.Label]:
			strangeLabels = append(strangeLabels, test.Label)
		case test.Label == "" && i < len(t.testFolders) && t.testFolders[i] != "":
			strangeFolders = append(strangeFolders, t.testFolders[i])
		}
	}
	distinct := func(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
	if strangeLabels != nil {
		warnings = append(warnings, "No input has these labels, so the tests that have them count as mistakes: "+
			decode.List(distinct(strangeLabels))+".")
	}
	inOneFolder := len(distinct(t.testFolders)) == 1
	if strangeFolders != nil && !inOneFolder {
		warnings = append(warnings, "These folders name no class, so their tests do not count in the accuracy: "+
			decode.List(distinct(strangeFolders))+".")
	}
	return warnings
}

func (classificationKind) solve(ctx context.Context, s *solving, options solver.Options, outcome *Outcome) error {
	result, err := solver.Classify(ctx, s.classification(), options)
	if err != nil {
		return err
	}
	for _, class := range result.Classes {
		outcome.add(class.Run, Run{Cost: s.Options.cost(), Label: class.Label, Members: class.Members})
	}
	outcome.Job.score(result.Predictions)
	if len(result.Predictions) < len(s.TestMeasures) {
		outcome.warn(fmt.Sprintf("Only the first %d of the %d tests were classified.",
			len(result.Predictions), len(s.TestMeasures)))
	}
	outcome.interrupted = result.Interrupted
	return nil
}

func (t *Task) classification() solver.Classification {
	labels := make([]string, len(t.Measures))
	for i, input := range t.Inputs {
		labels[i] = input.Label
	}
	return solver.Classification{Training: t.problem(t.Options.cost()), Labels: labels, Tests: t.TestMeasures}
}

// score adds the predictions, and compares them with the tests' own labels.
func (j *Job) score(predictions []solver.Prediction) {
	for _, run := range j.Runs {
		j.Labels = append(j.Labels, run.Label)
	}
	for i, p := range predictions {
		test := j.Tests[i]
		j.Predictions = append(j.Predictions, Prediction{
			Name:      test.Name,
			Label:     j.Labels[p.Class],
			Truth:     test.Label,
			Distances: p.Distances,
		})
		if test.Label != "" && !slices.Contains(j.Labels, test.Label) {
			j.Labels = append(j.Labels, test.Label)
		}
	}
	confusion := make([][]int, len(j.Labels))
	for i := range confusion {
		confusion[i] = make([]int, len(j.Labels))
	}
	var known, right float64
	for i, p := range predictions {
		truth := slices.Index(j.Labels, j.Tests[i].Label)
		if truth < 0 {
			continue
		}
		confusion[truth][p.Class]++
		known++
		if truth == p.Class {
			right++
		}
	}
	if known > 0 {
		j.Accuracy = new(right / known)
		j.Confusion = confusion
	}
}

// addPredictions fills the tables of a classification.
func (t *Tables) addPredictions(predictions []Prediction, labels []string) {
	var distances [][]float64
	for _, p := range predictions {
		distances = append(distances, p.Distances)
		t.Classes = append(t.Classes, slices.Index(labels, p.Label))
		if p.Truth != "" {
			t.Known++
		}
		if p.Truth == p.Label {
			t.Right++
		}
	}
	t.Distances = TableOf(distances)
}

// Prediction returns the prediction for test i, given its row of Tables.Distances.
func (j *Job) Prediction(i int, distances []float64) Prediction {
	return Prediction{
		Name:      j.Tests[i].Name,
		Label:     j.Labels[j.Tables.Classes[i]],
		Truth:     j.Tests[i].Label,
		Distances: distances,
	}
}

// ConfusionTable returns the confusion matrix. It has no rows unless a test with a label was classified.
func (j *Job) ConfusionTable() Table {
	if j.Tables.Known == 0 {
		return Table{}
	}
	return computedTable(len(j.Labels), len(j.Labels), func(truth int) []float64 {
		counts := make([]float64, len(j.Labels))
		for i, class := range j.Tables.Classes {
			if j.Tests[i].Label == j.Labels[truth] {
				counts[class]++
			}
		}
		return counts
	})
}
