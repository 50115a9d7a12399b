package api

import (
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/internal/jobs"
)

type demoList struct {
	Demos []demo.Demo `json:"demos"`
}

func (a *api) mountDemos() {
	tags := []string{"Demos"}
	a.handle(huma.Operation{
		Method: http.MethodGet, Path: "/api/v1/demos", OperationID: "list-demos", Tags: tags, Summary: "List the demos",
		Responses: respond[demoList](a, http.StatusOK),
	}, func(w http.ResponseWriter, _ *http.Request) error {
		return answer(w, http.StatusOK, demoList{demo.All()})
	})
	a.handle(huma.Operation{
		Method: http.MethodPost, Path: "/api/v1/demos/{name}", OperationID: "start-demo", Tags: tags, Summary: "Start a demo",
		Description: "The demo's parameters, and any option of a job, may come as JSON, as a form or in the query.",
		Parameters:  []*huma.Param{idempotencyKey},
		RequestBody: &huma.RequestBody{Content: map[string]*huma.MediaType{
			"application/json": {Schema: &huma.Schema{Type: huma.TypeObject}, Example: struct{}{}},
		}},
		Responses: respond[jobs.Job](a, http.StatusAccepted),
	}, a.startDemo)
}

func (a *api) startDemo(w http.ResponseWriter, r *http.Request) error {
	chosen, err := demo.Find(chi.URLParam(r, "name"))
	if err != nil {
		return err
	}
	fields, err := upload.ReadFields(r, a.jobs.Limits())
	if err != nil {
		return err
	}
	request, err := chosen.Request(fields)
	if err != nil {
		return err
	}
	request.Key = r.Header.Get(idempotencyKey.Name)
	job, err := a.jobs.Submit(r.Context(), request)
	return accepted(w, job, err)
}
