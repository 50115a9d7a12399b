package api

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"reflect"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/internal/task"
)

type demoList struct {
	Demos []demo.Demo `json:"demos"`
}

func (a *api) mountDemos() {
	tags := []string{"Demos"}
	a.handle(huma.Operation{
		Method:      http.MethodGet,
		Path:        "/api/v1/demos",
		OperationID: "list-demos",
		Tags:        tags,
		Summary:     "List the demos",
		Responses:   respond[demoList](a, http.StatusOK),
	}, func(w http.ResponseWriter, _ *http.Request) error {
		return answer(w, http.StatusOK, demoList{demo.All()})
	})
	a.handle(huma.Operation{
		Method:      http.MethodPost,
		Path:        "/api/v1/demos/{name}",
		OperationID: "start-demo",
		Tags:        tags,
		Summary:     "Start a demo",
		Description: "The demo's parameters, and any option of a job, may come as JSON, as a form or in the query.",
		Parameters:  []*huma.Param{idempotencyKey, waitParameter},
		RequestBody: &huma.RequestBody{Content: map[string]*huma.MediaType{
			"application/json": {Schema: a.demoRequest(), Example: struct{}{}},
		}},
		Responses: a.accepted(),
	}, a.start(a.startDemo))
}

// demoRequest describes a body with any option, and with the parameters of every demo.
func (a *api) demoRequest() *huma.Schema {
	options := a.spec.Components.Schemas.Schema(reflect.TypeFor[rerunRequest](), false, "")
	fields := maps.Clone(options.Properties)
	delete(fields, task.CostMatrixField)
	for _, d := range demo.All() {
		for _, p := range d.Parameters {
			if options.Properties[p.Name] != nil || p.Range == nil {
				continue
			}
			field := cmp.Or(fields[p.Name], &huma.Schema{Type: huma.TypeInteger})
			field.Description += fmt.Sprintf("\n- %s: %s From %d to %d, and %s by default.",
				d.Name, p.Help, p.Range.Min, p.Range.Max, p.Default)
			fields[p.Name] = field
		}
	}
	a.spec.Components.Schemas.Map()["DemoRequest"] = &huma.Schema{Type: huma.TypeObject, Properties: fields}
	return &huma.Schema{Ref: schemaPrefix + "DemoRequest"}
}

func (a *api) startDemo(r *http.Request) (*task.Job, error) {
	chosen, err := demo.Find(chi.URLParam(r, "name"))
	if err != nil {
		return nil, err
	}
	fields, err := upload.ReadFields(r, a.jobs.Limits())
	if err != nil {
		return nil, err
	}
	request, err := chosen.Request(fields)
	if err != nil {
		return nil, err
	}
	request.Key = r.Header.Get(idempotencyKey.Name)
	return a.jobs.Submit(r.Context(), request)
}
