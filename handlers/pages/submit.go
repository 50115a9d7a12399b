package pages

import (
	"net/http"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/templates"
)

func (s *Site) newJob(w http.ResponseWriter, r *http.Request) {
	s.showForm(w, r, newJobForm(upload.Form{}, nil))
}

func (s *Site) submit(w http.ResponseWriter, r *http.Request) { s.submitAgain(w, r, nil) }

// submitAgain takes the form, with the inputs of origin if that is not nil.
func (s *Site) submitAgain(w http.ResponseWriter, r *http.Request, origin *task.Job) {
	sent, err := upload.ReadForm(r, s.jobs.Limits())
	if err != nil {
		// What arrived is only a part, which must not be taken for the whole.
		WriteError(w, r, err)
		return
	}
	form := newJobForm(sent, origin)
	form.restoreFiles()
	form.applyRoles()
	form.applySetting()
	onlyLooking := form.Values.Has("preview") || form.Values.Has("remove") || form.Values.Has(settingField)
	if origin == nil && len(form.Files) == 0 {
		if !onlyLooking {
			form.note(fault.New(fault.Invalid, filesField, "choose at least one file"))
		}
		s.showForm(w, r, form)
		return
	}
	s.read(r, form)
	if len(form.mistakes) == 0 && !onlyLooking {
		job, err := s.jobs.SubmitTask(r.Context(), form.task, "")
		if err == nil {
			http.Redirect(w, r, jobPath(job), http.StatusSeeOther)
			return
		}
		form.note(err)
	}
	s.showForm(w, r, form)
}

// read makes the form's task, or notes why its inputs cannot be read.
func (s *Site) read(r *http.Request, form *jobForm) {
	var err error
	form.task, err = s.taskOf(r, form)
	if err != nil {
		form.note(err)
		return
	}
	form.applyRows()
}

// taskOf reads the form's own files, or those that its origin kept. Failing both, it takes the origin's measures.
func (s *Site) taskOf(r *http.Request, form *jobForm) (*task.Task, error) {
	request, err := form.request()
	if err != nil {
		return nil, err
	}
	if !form.readsFiles() {
		return s.reread(r, form.origin, request)
	}
	if form.origin != nil {
		request, err = s.jobs.WithUploads(r.Context(), request, form.origin)
		if err != nil {
			return nil, err
		}
		if !form.kind().Takes(testsField) {
			request.Tests = ingest.Source{}
		}
	}
	request.ShowTable = form.tables.add
	return s.jobs.Read(r.Context(), request)
}

// showForm shows the form as it was filled in, with its plan or its mistakes.
func (s *Site) showForm(w http.ResponseWriter, r *http.Request, form *jobForm) {
	if form.task != nil && len(form.mistakes) == 0 {
		var err error
		form.forecast, err = s.jobs.Forecast(form.task)
		form.note(err)
	}
	status := http.StatusOK
	for _, mistake := range form.mistakes {
		status = max(status, problem.Begin(w, r, mistake).Status())
	}
	// To the script a mistake is an ordinary answer, which a browser should not log as a failed request.
	if form.scripted() || r.Method == http.MethodGet {
		status = http.StatusOK
	}
	show(w, r, status, templates.UploadPage(form.view()))
}
