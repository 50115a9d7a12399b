package output

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/internal/task"
)

func init() {
	kinds[task.KindClassification] = kind{
		outputs:   slices.Concat(ofRuns, ofInputs, []*Output{predictionsTable, confusionTable, confusionChart}),
		main:      []*Output{predictionsTable, wholeJob(hasPredictions), barycenterPicture, barycenterAtoms},
		summarise: summariseClassification,
	}
}

func hasPredictions(job *task.Job) bool { return job.Tables.Distances.Rows > 0 }

var predictionsTable = table{
	name:        "predictions",
	description: "Each test's class, and its distance to every class.",
	has:         hasPredictions,
	needs:       "a classification with tests",
	write:       writePredictions,
	offer:       titled("Predictions"),
}.output()

// writePredictions writes a row for each test: its name, its predicted and true labels, and its distance to each class.
func writePredictions(w io.Writer, job *task.Job) error {
	header := []string{"name", "label", "truth"}
	for _, class := range job.Labels[:job.Tables.Distances.Columns] {
		header = append(header, "distance to "+class)
	}
	return export.TableCSV(w, header, job.Tables.Distances, func(i int) []string {
		prediction := job.Prediction(i, nil)
		return []string{prediction.Name, prediction.Label, prediction.Truth}
	})
}

var confusionTable = table{
	name:        "confusion",
	description: "The confusion matrix, with a true label to a row.",
	has:         func(job *task.Job) bool { return job.Tables.Known > 0 },
	needs:       "a classification with labelled tests",
	write:       func(w io.Writer, job *task.Job) error { return writeConfusion(w, job.Labels, job.ConfusionTable()) },
	offer:       titled("Confusion matrix"),
}.output()

// writeConfusion writes, in row i and column j, the number of tests of true class labels[i] that were given labels[j].
func writeConfusion(w io.Writer, labels []string, counts task.Table) error {
	header := []string{"truth"}
	for _, label := range labels {
		header = append(header, "predicted "+label)
	}
	return export.TableCSV(w, header, counts, func(i int) []string { return []string{labels[i]} })
}

var confusionChart = &Output{
	Name:        "confusion",
	Description: "Draw the confusion matrix",
	Formats:     figureFormats,
	Chart:       true,
	check:       checkConfusionChart,
	open: func(_ context.Context, o Order) (Writer, error) {
		counts, err := o.Job.ConfusionTable().Whole()
		return o.chartWriter(render.Confusion(counts, o.Job.Labels)), err
	},
	offer: onSameLine,
}

func checkConfusionChart(job *task.Job, _ string) error {
	if err := checkResult(job, hasFinalRuns(job)); err != nil {
		return err
	}
	if job.Tables.Known == 0 {
		return fault.New(fault.NotFound, "test_labels",
			"no test that was classified has a label, so there is no confusion matrix")
	}
	return nil
}

func summariseClassification(w io.Writer, job *task.Job) {
	printRuns(w, job)
	if len(job.Predictions) > 0 {
		fmt.Fprintln(w, "\ntest\tclass\ttruth")
	}
	for _, p := range job.Predictions {
		fmt.Fprintf(w, "%s\t%s\t%s\n", export.Printable(p.Name), export.Printable(p.Label), export.Printable(p.Truth))
	}
	if job.Accuracy != nil {
		fmt.Fprintf(w, "\naccuracy %.4g%%\n", 100**job.Accuracy)
	}
	printTerms(w, job, nil)
}
