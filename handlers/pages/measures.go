package pages

import (
	"net/http"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/solver/measure"
)

// measures answers with all of a job's inputs, or all its tests, as one file that can be sent again.
func (s *Site) measures(ofTests bool) func(http.ResponseWriter, *http.Request, *task.Job) {
	return func(w http.ResponseWriter, r *http.Request, job *task.Job) {
		inputs, load := job.Inputs, s.jobs.Result(job).Input
		if ofTests {
			inputs, load = job.Tests, s.jobs.Result(job).Test
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Content-Disposition", export.Disposition("inline", job, r.URL))
		w.Header().Set("Cache-Control", "private, no-cache")
		measureAt := func(i int) (measure.Measure, error) { return load(r.Context(), i) }
		if err := export.MeasuresJSON(w, inputs, measureAt); err != nil {
			// Only a broken connection tells the client that the file is not whole.
			panic(http.ErrAbortHandler)
		}
	}
}
