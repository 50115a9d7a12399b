package pages

import (
	"net/http"
	"strconv"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/jobs"
)

// again shows the form, filled in as it was for an earlier job.
func (s *Site) again(w http.ResponseWriter, r *http.Request, job *jobs.Job) {
	form := newJobForm(upload.Form{}, job)
	for _, field := range job.Options.Fields() {
		form.Values.Set(field.Name, field.Value)
	}
	if weights := job.Options.Weights; len(weights) <= mostRows {
		form.Values.Del("weights")
		for i, key := range rowKeys(job.Inputs, filesField)[:len(weights)] {
			form.Values.Set(weightPrefix+key, strconv.FormatFloat(weights[i], 'g', -1, 64))
		}
	}
	s.read(r, form)
	s.showForm(w, r, form)
}

// reread returns a task with an earlier job's inputs, as they were read then, and new options.
func (s *Site) reread(r *http.Request, origin *jobs.Job, request jobs.Request) (*jobs.Task, error) {
	task, err := s.jobs.Task(r.Context(), origin.ID)
	if err != nil {
		return nil, err
	}
	request.Options.Options = task.Options.Options
	if err := s.jobs.Reprice(r.Context(), task, request); err != nil {
		return nil, err
	}
	if !task.Options.Kind.Takes(testsField) {
		task.Tests, task.TestMeasures = nil, nil
	}
	return task, nil
}
