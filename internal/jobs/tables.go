package jobs

import (
	"io"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
)

// Table is a result that is written as CSV straight from a Job.
type Table struct {
	Name, Description string
	// Write needs a job that passes Check.
	Write   func(io.Writer, *Job) error
	present func(*Job) bool
	needs   string
}

// Tables lists them. The first that a job has is its main result.
var Tables = []Table{
	{
		Name: "matrix", Description: "The transport cost of each pair of inputs.", needs: "the kind distances",
		present: func(j *Job) bool { return j.Matrix != nil },
		Write:   func(w io.Writer, j *Job) error { return export.MatrixCSV(w, j.InputNames(), j.Matrix) },
	},
	{
		Name: "predictions", Description: "Each test's class, and its distance to every class.", needs: "a classification with tests",
		present: func(j *Job) bool { return j.Predictions != nil },
		Write: func(w io.Writer, j *Job) error {
			predictions := make([]export.Prediction, len(j.Predictions))
			for i, p := range j.Predictions {
				predictions[i] = export.Prediction(p)
			}
			return export.PredictionsCSV(w, j.Labels[:len(j.Runs)], predictions)
		},
	},
	{
		Name: "confusion", Description: "The confusion matrix, with a true label to a row.", needs: "a classification with labelled tests",
		present: func(j *Job) bool { return j.Confusion != nil },
		Write:   func(w io.Writer, j *Job) error { return export.ConfusionCSV(w, j.Labels, j.Confusion) },
	},
}

// Check says why a job does not have the table.
func (t Table) Check(job *Job) error {
	switch {
	case t.present(job):
		return nil
	case !job.Ended():
		return fault.New(fault.Conflict, "", "the job is still %s; wait for it with ?wait=30", job.Status)
	default:
		return fault.New(fault.NotFound, "", "the job has no %s; that takes %s, and a job that succeeded", t.Name, t.needs)
	}
}
