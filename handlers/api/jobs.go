package api

import (
	"net/http"
	"strconv"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
)

const (
	defaultPageSize = 50
	maxPageSize     = 500
	maxWait         = time.Hour
)

func (a *api) mountJobs() {
	a.handle(huma.Operation{
		Method: http.MethodPost, Path: jobsPath, OperationID: "create-job", Tags: jobsTag, Summary: "Start a job",
		Description: "The job is on disk when the answer comes. A request that is wrong or too large creates none.",
		Parameters:  []*huma.Param{idempotencyKey},
		RequestBody: a.requestBody(), Responses: respond[jobs.Job](a, http.StatusAccepted),
	}, a.create)
	a.handle(huma.Operation{
		Method: http.MethodPost, Path: "/api/v1/estimates", OperationID: "estimate-job", Tags: jobsTag,
		Summary:     "See how a request would be read and run",
		RequestBody: a.requestBody(), Responses: respond[jobs.Estimate](a, http.StatusOK),
	}, a.estimate)
	a.handle(huma.Operation{
		Method: http.MethodGet, Path: jobsPath, OperationID: "list-jobs", Tags: jobsTag, Summary: "List jobs, newest first",
		Parameters: []*huma.Param{
			query("cursor", huma.TypeString, "The next of an earlier page."),
			query("limit", huma.TypeInteger, "The most jobs on a page: 50 by default, and up to 500. A page of large jobs ends sooner."),
		},
		Responses: respond[jobs.Page](a, http.StatusOK),
	}, a.list)
	a.handle(huma.Operation{
		Method: http.MethodGet, Path: jobPath, OperationID: "get-job", Tags: jobsTag, Summary: "Get a job",
		Parameters: []*huma.Param{query("wait", huma.TypeNumber, "Hold the answer until the job ends, for this many seconds at most.")},
		Responses:  respond[jobs.Job](a, http.StatusOK),
	}, a.get)
	a.handle(huma.Operation{
		Method: http.MethodPost, Path: jobPath + "/cancel", OperationID: "cancel-job", Tags: jobsTag,
		Summary: "Stop a job, and keep its best result so far", Responses: respond[jobs.Job](a, http.StatusOK),
	}, a.cancel)
	a.handle(huma.Operation{
		Method: http.MethodPost, Path: jobPath + "/rerun", OperationID: "rerun-job", Tags: jobsTag,
		Summary:     "Start a job on this one's inputs",
		Description: "The options replace the old job's. Those that say how files are read carry over, and cannot change.",
		Parameters:  []*huma.Param{idempotencyKey},
		RequestBody: &huma.RequestBody{Content: content[jobs.Options](a, "application/json")},
		Responses:   respond[jobs.Job](a, http.StatusAccepted),
	}, a.rerun)
	a.handle(huma.Operation{
		Method: http.MethodDelete, Path: jobPath, OperationID: "delete-job", Tags: jobsTag, Summary: "Stop a job and remove it",
		Responses: map[string]*huma.Response{"204": {Description: "The job is gone."}},
	}, a.remove)
}

func (a *api) create(w http.ResponseWriter, r *http.Request) error {
	request, err := upload.Read(r, a.jobs.Limits())
	if err != nil {
		return err
	}
	job, err := a.jobs.Submit(r.Context(), request)
	return accepted(w, job, err)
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
	limit, err := queryInt(r, "limit", defaultPageSize, 1, maxPageSize)
	if err != nil {
		return err
	}
	page, err := a.jobs.List(r.Context(), r.URL.Query().Get("cursor"), limit)
	return answerOr(w, page, err)
}

func (a *api) get(w http.ResponseWriter, r *http.Request) error {
	var patience time.Duration
	if text := r.URL.Query().Get("wait"); text != "" {
		seconds, err := strconv.ParseFloat(text, 64)
		if err != nil || !(seconds >= 0) {
			return fault.New(fault.Invalid, "wait", "give a number of seconds, such as 30")
		}
		patience = time.Duration(min(seconds, maxWait.Seconds()) * float64(time.Second))
	}
	job, err := a.jobs.Wait(r.Context(), chi.URLParam(r, "id"), patience)
	return answerOr(w, job, err)
}

func (a *api) cancel(w http.ResponseWriter, r *http.Request) error {
	job, err := a.jobs.Cancel(r.Context(), chi.URLParam(r, "id"))
	return answerOr(w, job, err)
}

func (a *api) rerun(w http.ResponseWriter, r *http.Request) error {
	request, err := upload.Read(r, a.jobs.Limits())
	if err != nil {
		return err
	}
	if request.HasData() {
		return fault.New(fault.Invalid, "", "a rerun takes only options; send measures and labels to %s", jobsPath)
	}
	job, err := a.jobs.Rerun(r.Context(), chi.URLParam(r, "id"), request)
	return accepted(w, job, err)
}

func (a *api) remove(w http.ResponseWriter, r *http.Request) error {
	if err := a.jobs.Delete(r.Context(), chi.URLParam(r, "id")); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
