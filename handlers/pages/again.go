package pages

import (
	"net/http"
	"strings"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/task"
)

// again shows the form, filled in as it was for an earlier job.
func (s *Site) again(w http.ResponseWriter, r *http.Request, job *task.Job) {
	s.showForm(w, r, s.formOf(r, job))
}

// formOf fills in the form with a job's options, and reads its inputs again.
func (s *Site) formOf(r *http.Request, job *task.Job) *jobForm {
	form := newJobForm(upload.Form{}, job)
	for _, field := range job.Options.Fields() {
		form.Values.Set(field.Name, field.Value)
	}
	s.read(r, form)
	if form.task != nil {
		form.fillRows()
	}
	return form
}

// mend runs a job again with the setting beside one of its warnings. If that fails, the form shows why.
func (s *Site) mend(w http.ResponseWriter, r *http.Request, job *task.Job) {
	sent, err := upload.ReadForm(r, s.jobs.Limits())
	if err != nil {
		WriteError(w, r, err)
		return
	}
	option, value, _ := strings.Cut(sent.Values.Get(settingField), "=")
	options, err := job.Mend(option, value)
	if err != nil {
		WriteError(w, r, err)
		return
	}
	mended, err := s.jobs.RunMended(r.Context(), job, options)
	if err == nil {
		http.Redirect(w, r, jobPath(mended), http.StatusSeeOther)
		return
	}
	form := newJobForm(s.formOf(r, job).Form, job)
	form.Values[settingField] = sent.Values[settingField]
	form.applySetting()
	s.read(r, form)
	form.note(err)
	s.showForm(w, r, form)
}

// reread returns a task with an earlier job's inputs, as they were read then, and new options.
func (s *Site) reread(r *http.Request, origin *task.Job, request task.Request) (*task.Task, error) {
	stored, err := s.jobs.Task(r.Context(), origin.ID)
	if err != nil {
		return nil, err
	}
	// Without the files, the options that say how to read them cannot change.
	request.Options.Options = stored.Options.Options
	if err := s.jobs.SetOptions(r.Context(), stored, request); err != nil {
		return nil, err
	}
	if !stored.Options.Kind.Takes(testsField) {
		stored.Tests, stored.TestMeasures = nil, nil
	}
	return stored, nil
}
