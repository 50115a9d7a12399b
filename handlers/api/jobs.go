package api

import (
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/query"
	"github.com/barycenter/barycenter/internal/task"
)

const (
	defaultPageSize = 50
	maxPageSize     = 500
	maxWait         = time.Hour
)

func (a *api) mountJobs() {
	a.handle(huma.Operation{
		Method:      http.MethodPost,
		Path:        jobsPath,
		OperationID: "create-job",
		Tags:        jobsTag,
		Summary:     "Start a job",
		Description: "The job is on disk when the answer comes. A request that is wrong or too large creates none. " +
			"Options may also stand in the query.",
		Parameters:  []*huma.Param{idempotencyKey, waitParameter},
		RequestBody: a.requestBody(),
		Responses:   a.accepted(),
	}, a.start(a.create))

	a.handle(huma.Operation{
		Method:      http.MethodPost,
		Path:        "/api/v1/estimates",
		OperationID: "estimate-job",
		Tags:        jobsTag,
		Summary:     "See how a request would be read and run",
		RequestBody: a.requestBody(),
		Responses:   respond[task.Estimate](a, http.StatusOK),
	}, a.estimate)

	a.handle(huma.Operation{
		Method:      http.MethodGet,
		Path:        jobsPath,
		OperationID: "list-jobs",
		Tags:        jobsTag,
		Summary:     "List jobs, newest first",
		Parameters: []*huma.Param{
			queryParameter("q", huma.TypeString,
				"Plain text, found in any letter case in the job's name or an input's."),
			choice("status", jobs.Statuses(), "Only the jobs with this status."),
			choice("kind", task.Kinds(), "Only the jobs of this kind."),
			queryParameter("cursor", huma.TypeString, "The next of an earlier page with the same filters."),
			queryParameter("limit", huma.TypeInteger,
				"The most jobs on a page: 50 by default, and up to 500. A page of large jobs ends sooner."),
		},
		Responses: respond[jobs.Page](a, http.StatusOK),
	}, a.list)

	a.handle(huma.Operation{
		Method:      http.MethodGet,
		Path:        jobPath,
		OperationID: "get-job",
		Tags:        jobsTag,
		Summary:     "Get a job",
		Parameters:  []*huma.Param{waitParameter},
		Responses:   respond[task.Job](a, http.StatusOK),
	}, a.get)

	a.handle(huma.Operation{
		Method:      http.MethodPost,
		Path:        jobPath + "/cancel",
		OperationID: "cancel-job",
		Tags:        jobsTag,
		Summary:     "Stop a job, and keep its best result so far",
		Responses:   respond[task.Job](a, http.StatusOK),
	}, a.cancel)

	a.handle(huma.Operation{
		Method:      http.MethodPost,
		Path:        jobPath + "/rerun",
		OperationID: "rerun-job",
		Tags:        jobsTag,
		Summary:     "Start a job on this one's inputs",
		Description: "The options replace the old job's. " +
			"Those that say how files are read carry over unless they are given. " +
			"Without kept files, only max_side can change, to less.",
		Parameters:  []*huma.Param{idempotencyKey, waitParameter},
		RequestBody: a.rerunBody(),
		Responses:   a.accepted(),
	}, a.start(a.rerun))

	a.handle(huma.Operation{
		Method:      http.MethodDelete,
		Path:        jobPath,
		OperationID: "delete-job",
		Tags:        jobsTag,
		Summary:     "Stop a job and remove it",
		Responses:   map[string]*huma.Response{"204": {Description: "The job is gone."}},
	}, a.remove)
}

// choice describes a parameter of the query that takes one of a few values.
func choice[T ~string](name string, values []T, description string) *huma.Param {
	parameter := queryParameter(name, huma.TypeString, description)
	for _, value := range values {
		parameter.Schema.Enum = append(parameter.Schema.Enum, string(value))
	}
	return parameter
}

func (a *api) create(r *http.Request) (*task.Job, error) {
	request, err := upload.Read(r, a.jobs.Limits())
	if err != nil {
		return nil, err
	}
	return a.jobs.Submit(r.Context(), request)
}

func (a *api) estimate(w http.ResponseWriter, r *http.Request) error {
	request, err := upload.Read(r, a.jobs.Limits())
	if err != nil {
		return err
	}
	estimate, err := a.jobs.Estimate(r.Context(), request)
	return answerOr(w, estimate, err)
}

func (a *api) list(w http.ResponseWriter, r *http.Request) error {
	limit, err := query.Int(r.URL.Query(), "limit", defaultPageSize, 1, maxPageSize)
	if err != nil {
		return err
	}
	selection, err := jobs.ParseSelection(r.URL.RawQuery)
	if err != nil {
		return err
	}
	page, err := a.jobs.List(r.Context(), selection, limit)
	return answerOr(w, page, err)
}

func (a *api) get(w http.ResponseWriter, r *http.Request) error {
	patience, err := patienceOf(r)
	if err != nil {
		return err
	}
	job, err := a.jobs.Wait(r.Context(), chi.URLParam(r, "id"), patience)
	return answerOr(w, job, err)
}

func (a *api) cancel(w http.ResponseWriter, r *http.Request) error {
	for _, option := range task.AllOptions() {
		if r.URL.Query().Has(option.Name) {
			return fault.New(fault.Invalid, option.Name, "a cancel takes no options; send them to the job's rerun")
		}
	}
	job, err := a.jobs.Cancel(r.Context(), chi.URLParam(r, "id"))
	return answerOr(w, job, err)
}

func (a *api) rerun(r *http.Request) (*task.Job, error) {
	request, err := upload.Read(r, a.jobs.Limits())
	if err != nil {
		return nil, err
	}
	if request.HasData() {
		return nil, fault.New(fault.Invalid, "", "a rerun takes only options; send measures and labels to %s", jobsPath)
	}
	return a.jobs.Rerun(r.Context(), chi.URLParam(r, "id"), request)
}

func (a *api) remove(w http.ResponseWriter, r *http.Request) error {
	if err := a.jobs.Delete(r.Context(), chi.URLParam(r, "id")); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
