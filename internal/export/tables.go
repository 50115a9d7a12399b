package export

import (
	"io"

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
		Name: "matrix", Description: "The transport cost of each pair of inputs. Under w2 it is W2², not W2.", needs: "the kind distances",
		present: func(j *jobs.Job) bool { return j.Tables.Matrix.Rows > 0 },
		Write:   func(w io.Writer, j *jobs.Job) error { return MatrixCSV(w, j.InputNames(), j.Tables.Matrix) },
	},
	{
		Name: "predictions", Description: "Each test's class, and its distance to every class.", needs: "a classification with tests",
		present: func(j *jobs.Job) bool { return j.Tables.Distances.Rows > 0 },
		Write:   PredictionsCSV,
	},
	{
		Name: "confusion", Description: "The confusion matrix, with a true label to a row.", needs: "a classification with labelled tests",
		present: func(j *jobs.Job) bool { return j.Tables.Known > 0 },
		Write:   func(w io.Writer, j *jobs.Job) error { return ConfusionCSV(w, j.Labels, j.ConfusionTable()) },
	},
	{
		Name: "assignments", Description: "Each input's cluster, and its cost from that cluster's barycenter.", needs: "the kind clustering",
		present: func(j *jobs.Job) bool { return j.Assignments != nil },
		Write:   AssignmentsCSV,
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
func MatrixCSV(w io.Writer, names []string, matrix jobs.Table) error {
	return writeRows(w, append([]string{"name"}, texts("", names)...), matrix, func(i int) []string { return names[i : i+1] })
}

// PredictionsCSV writes a row for each test: its name, its predicted and true labels, and its distance to each class.
func PredictionsCSV(w io.Writer, job *jobs.Job) error {
	header := append([]string{"name", "label", "truth"}, texts("distance to ", job.Labels[:job.Tables.Distances.Columns])...)
	return writeRows(w, header, job.Tables.Distances, func(i int) []string {
		p := job.Prediction(i, nil)
		return []string{p.Name, p.Label, p.Truth}
	})
}

// ConfusionCSV writes, in row i and column j, the number of tests of true class labels[i] that were given labels[j].
func ConfusionCSV(w io.Writer, labels []string, counts jobs.Table) error {
	return writeRows(w, append([]string{"truth"}, texts("predicted ", labels)...), counts, func(i int) []string { return labels[i : i+1] })
}

// writeRows puts words before each row's numbers.
func writeRows(w io.Writer, header []string, rows jobs.Table, words func(row int) []string) error {
	t := newTable(w, header)
	err := rows.Each(0, rows.Rows, func(i int, row []float64) error { return t.out.Write(append(texts("", words(i)), numbers(row)...)) })
	if err != nil {
		return err
	}
	return t.close()
}
