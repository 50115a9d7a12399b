// Package api is the JSON API. Each route is declared once, for both the router and the OpenAPI document.
package api

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/task"
)

const (
	jobsPath = "/api/v1/jobs"
	jobPath  = jobsPath + "/{id}"
)

type api struct {
	jobs   *jobs.Service
	router chi.Router
	spec   *huma.OpenAPI
}

// Mount adds the API, /openapi.json and /docs to a router. Other routes may be added to the document that
// it returns, until the router starts to serve.
func Mount(router chi.Router, service *jobs.Service, version string) *huma.OpenAPI {
	a := &api{jobs: service, router: router, spec: newSpec(version)}
	a.mountJobs()
	a.mountEvents()
	a.mountDownloads()
	a.mountDemos()
	a.mountDocs()
	return a.spec
}

// handler answers a request, unless it returns an error. Its caller then answers with that.
type handler func(http.ResponseWriter, *http.Request) error

// handle adds a route to both the router and the OpenAPI document.
func (a *api) handle(operation huma.Operation, handle handler) {
	a.describe(operation)
	a.router.MethodFunc(operation.Method, operation.Path, func(w http.ResponseWriter, r *http.Request) {
		if err := handle(w, r); err != nil {
			problem.Write(w, r, err)
		}
	})
}

func (a *api) job(r *http.Request) (*task.Job, error) {
	return a.jobs.Get(r.Context(), chi.URLParam(r, "id"))
}

// streamed is a body that may be too large to hold.
type streamed interface{ WriteJSON(io.Writer) error }

// answer writes a body as JSON. Unless the body is streamed it is encoded first, so that a failure is still an error.
func answer[T any](w http.ResponseWriter, status int, body T) (err error) {
	var data []byte
	stream, isStreamed := any(body).(streamed)
	if !isStreamed {
		data, err = json.Marshal(body)
		if err != nil {
			return fmt.Errorf("encoding the answer: %w", err)
		}
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	if isStreamed && stream.WriteJSON(w) != nil {
		// The status has been sent. Only a broken connection tells the client that the answer is not whole.
		panic(http.ErrAbortHandler)
	}
	_, _ = w.Write(append(data, '\n')) // A client that has gone needs no answer.
	return nil
}

// answerOr answers with a body, unless there is an error.
func answerOr[T any](w http.ResponseWriter, body T, err error) error {
	if err != nil {
		return err
	}
	return answer(w, http.StatusOK, body)
}

// start answers a request that starts a job, once the job has ended or ?wait has passed.
func (a *api) start(submit func(*http.Request) (*task.Job, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		patience, err := patienceOf(r)
		if err != nil {
			return err
		}
		job, err := submit(r)
		if err != nil {
			return err
		}
		if patience > 0 {
			// Waiting needs neither the body's memory nor that of stored measures.
			upload.Release(r)
			jobs.Release(r.Context())
			// The job exists, so the client must learn its id whatever becomes of the wait.
			if later, err := a.jobs.Wait(r.Context(), job.ID, patience); err == nil {
				job = later
			}
		}
		w.Header().Set("Location", jobsPath+"/"+job.ID)
		return answer(w, http.StatusAccepted, job)
	}
}

// patienceOf reads ?wait.
func patienceOf(r *http.Request) (time.Duration, error) {
	seconds, err := strconv.ParseFloat(cmp.Or(r.URL.Query().Get("wait"), "0"), 64)
	if err != nil || !(seconds >= 0) {
		return 0, fault.New(fault.Invalid, "wait", "give a number of seconds, such as 30")
	}
	return time.Duration(min(seconds, maxWait.Seconds()) * float64(time.Second)), nil
}
