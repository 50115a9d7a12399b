package export

import (
	"io"
	"strconv"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
)

// Table is a result that is written as CSV straight from a Job.
type Table struct {
	Name, Description string
	// Write needs a job that passes Check.
	Write   func(io.Writer, *jobs.Job) error
	present func(*jobs.Job) bool
	needs   string
}

// Tables lists them. The first that a job has is its main result.
var Tables = []Table{
	{
		Name: "matrix", Description: "The transport cost of each pair of inputs.", needs: "the kind distances",
		present: func(j *jobs.Job) bool { return j.Matrix != nil },
		Write:   func(w io.Writer, j *jobs.Job) error { return MatrixCSV(w, j.InputNames(), j.Matrix) },
	},
	{
		Name: "predictions", Description: "Each test's class, and its distance to every class.", needs: "a classification with tests",
		present: func(j *jobs.Job) bool { return j.Predictions != nil },
		Write:   func(w io.Writer, j *jobs.Job) error { return PredictionsCSV(w, j.Labels[:len(j.Runs)], j.Predictions) },
	},
	{
		Name: "confusion", Description: "The confusion matrix, with a true label to a row.", needs: "a classification with labelled tests",
		present: func(j *jobs.Job) bool { return j.Confusion != nil },
		Write:   func(w io.Writer, j *jobs.Job) error { return ConfusionCSV(w, j.Labels, j.Confusion) },
	},
}

// Check says why a job does not have the table.
func (t Table) Check(job *jobs.Job) error {
	switch {
	case t.present(job):
		return nil
	case !job.Ended():
		return fault.New(fault.Conflict, "", "the job is still %s; wait for it with ?wait=30", job.Status)
	default:
		return fault.New(fault.NotFound, "", "the job has no %s; that takes %s, and a job that succeeded", t.Name, t.needs)
	}
}

// MatrixCSV writes the transport cost of each pair of the named measures.
func MatrixCSV(w io.Writer, names []string, matrix [][]float64) error {
	t := newTable(w, append([]string{"name"}, texts("", names)...))
	for i, row := range matrix {
		t.row(append([]string{text(names[i])}, numbers(row)...))
	}
	return t.close()
}

// PredictionsCSV writes a row for each test: its name, its predicted and true labels, and its distance to each class.
func PredictionsCSV(w io.Writer, classes []string, predictions []jobs.Prediction) error {
	t := newTable(w, append([]string{"name", "label", "truth"}, texts("distance to ", classes)...))
	for _, p := range predictions {
		t.row(append(texts("", []string{p.Name, p.Label, p.Truth}), numbers(p.Distances)...))
	}
	return t.close()
}

// ConfusionCSV writes counts[i][j], the number of tests of true class labels[i] that were given labels[j].
func ConfusionCSV(w io.Writer, labels []string, counts [][]int) error {
	t := newTable(w, append([]string{"truth"}, texts("predicted ", labels)...))
	for i, row := range counts {
		cells := []string{text(labels[i])}
		for _, n := range row {
			cells = append(cells, strconv.Itoa(n))
		}
		t.row(cells)
	}
	return t.close()
}
