package web_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// route is one that takes JSON, with the schema that the OpenAPI document gives its body.
type route struct {
	server *webtest.Server
	path   string
	schema *jsonschema.Schema
}

func newRoute(t *testing.T, server *webtest.Server, documented, path string) route {
	t.Helper()
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(server.Get("/openapi.json").Body))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("openapi.json", document); err != nil {
		t.Fatal(err)
	}
	const ofBody = "/post/requestBody/content/application~1json/schema"
	pointer := "/paths/" + strings.ReplaceAll(documented, "/", "~1") + ofBody
	schema, err := compiler.Compile("openapi.json#" + pointer)
	if err != nil {
		t.Fatal(err)
	}
	return route{server, path, schema}
}

// judge reports whether the server takes a body, and why the schema does not.
func (r route) judge(t *testing.T, body string) (isTaken bool, objection error) {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	answer, err := r.server.Try(http.MethodPost, r.path, webtest.JSON(body))
	if err != nil {
		t.Fatal(err)
	}
	return answer.Status < http.StatusBadRequest, r.schema.Validate(value)
}

func (r route) checkBothTake(t *testing.T, bodies ...string) {
	t.Helper()
	for _, body := range bodies {
		if isTaken, objection := r.judge(t, body); !isTaken || objection != nil {
			t.Errorf("%s: the server takes it: %t; the schema says: %v", body, isTaken, objection)
		}
	}
}

func TestTheSchemaTakesEveryShorthand(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t, "--workers=0")
	estimates := newRoute(t, server, "/api/v1/estimates", "/api/v1/estimates")
	const line = `"measures": [{"points": [1, 2, 3]}]`
	estimates.checkBothTake(t,
		`{`+line+`}`,
		`{"measures": [{"points": [[1]], "name": 7, "label": 3, "masses": null}, {"points": [2], "name": null}]}`,
		`{"measures": [{"masses": [1, 0]}], "options": {"cost_matrix": [[0, 1], [1, 0]], "labels": 4}}`,
		`{`+line+`, "method": "fixed", "support": [1, 2.5], "weights": 2, "options": null}`,
		`{`+line+`, "t": [1, "2-3"], "max_atoms": 2.0}`,
		`{`+line+`, "kind": "classification", "labels": [1], "tests": [{"points": [5]}], "test_labels": "1"}`)

	job := server.Submit(webtest.JSON(`{"measures": [{"points": [0]}, {"points": [1]}]}`))
	reruns := newRoute(t, server, jobsPath+"/{id}/rerun", jobsPath+"/"+job.ID+"/rerun")
	reruns.checkBothTake(t,
		`{}`, `{"t": 2, "name": 5}`, `{"options": {"t": "1-2"}}`, `{"cost_matrix": [[0, 1], [1, 0]]}`)

	demos := newRoute(t, server, "/api/v1/demos/{name}", "/api/v1/demos/mnist")
	demos.checkBothTake(t,
		`{"count": "2", "t": "1,2", "digit": null}`, `{"options": {"count": [2], "refine": "yes", "t": 1}}`)

	for _, body := range []string{
		`{"measures": [{"points": "1"}]}`, `{"measures": [{"points": [1, [2]]}]}`, `{"measures": [{"point": [1]}]}`,
		`{` + line + `, "method": "best"}`, `{` + line + `, "max_atoms": 1.5}`, `{` + line + `, "options": {"tt": 1}}`,
	} {
		if isTaken, objection := estimates.judge(t, body); isTaken || objection == nil {
			t.Errorf("%s: the server takes it: %t; the schema says: %v", body, isTaken, objection)
		}
	}
}

func TestTheSchemaTakesEveryValueOfAnOptionThatTheServerDoes(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	estimates := newRoute(t, webtest.Start(t, "--workers=0"), "/api/v1/estimates", "/api/v1/estimates")
	values := strings.Fields(`null true 1 1.0 0.5 "" "1" "auto" [] [1] ["1"] [1,"2"] [[1]] {}`)
	names := []string{"labels", "test_labels", "tests", "cost_matrix", "options"}
	for _, option := range task.AllOptions() {
		names = append(names, option.Name)
	}
	taken := 0
	for _, name := range names {
		for _, value := range values {
			isTaken, objection := estimates.judge(t, `{"measures": [{"points": [[0]]}], "`+name+`": `+value+`}`)
			if !isTaken {
				continue
			}
			taken++
			if objection != nil {
				t.Errorf("the server takes %s for %s, and the schema does not", value, name)
			}
		}
	}
	if taken < 2*len(names) {
		t.Errorf("the server took only %d bodies", taken)
	}
}
