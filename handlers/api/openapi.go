package api

import (
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

var (
	jobsTag        = []string{"Jobs"}
	idempotencyKey = &huma.Param{
		Name:        "Idempotency-Key",
		In:          "header",
		Schema:      &huma.Schema{Type: huma.TypeString},
		Description: "Repeating a request with the same key returns the first one's job.",
	}
	waitParameter = queryParameter("wait", huma.TypeNumber,
		"Hold the answer until the job ends, for this many seconds at most.")
	pathParameters = []*huma.Param{
		pathParameter("id", huma.TypeString, "The job's id."),
		pathParameter("i", huma.TypeInteger, "Counts from 0."),
		pathParameter("name", huma.TypeString, "The demo's name."),
	}
)

const schemaPrefix = "#/components/schemas/"

// jobRequest describes the body that task.ParseJSON reads.
type jobRequest struct {
	Measures   []ingest.Points `json:"measures"`
	Tests      []ingest.Points `json:"tests,omitempty" doc:"The measures to classify."`
	CostMatrix [][]float64     `json:"cost_matrix,omitempty" doc:"The costs of the cost matrix: a square whose entry [a][b] is the cost from the barycenter's bin a to an input's bin b."`
	Labels     []string        `json:"labels,omitempty" doc:"The class of each measure, in place of their own labels."`
	TestLabels []string        `json:"test_labels,omitempty" doc:"The true class of each test."`
	task.Options
	Together *requestOptions `json:"options,omitempty" doc:"Options as a job shows them. They may also stand beside this field."`
}

// rerunRequest takes options one by one, or together.
type rerunRequest struct {
	CostMatrix [][]float64 `json:"cost_matrix,omitempty" doc:"Other costs than the job's own."`
	task.Options
	Together *requestOptions `json:"options,omitempty" doc:"Options as a job shows them. They may also stand beside this field."`
}

// requestOptions is all of a request but its measures. Unlike the options in an answer, it has shorthands.
type requestOptions struct {
	CostMatrix [][]float64 `json:"cost_matrix,omitempty"`
	Labels     []string    `json:"labels,omitempty"`
	TestLabels []string    `json:"test_labels,omitempty"`
	task.Options
}

func newSpec(version string) *huma.OpenAPI {
	return &huma.OpenAPI{
		OpenAPI: "3.1.0",
		Info: &huma.Info{
			Title:       "Barycenter",
			Version:     version,
			Description: "Wasserstein barycenters, with a proven gap to the optimum. Indices count from 0.",
		},
		Tags: []*huma.Tag{{Name: "Jobs"}, {Name: "Demos"}, {Name: "Downloads"}, {Name: "Pictures"}},
		Components: &huma.Components{
			Schemas: huma.NewMapRegistry(schemaPrefix, huma.DefaultSchemaNamer),
			SecuritySchemes: map[string]*huma.SecurityScheme{
				"token": {Type: "http", Scheme: "bearer", Description: "Needed where the server has --token."},
			},
		},
		Security: []map[string][]string{{}, {"token": {}}},
	}
}

// describe adds a route to the document, with its path's parameters and its errors.
func (a *api) describe(operation huma.Operation) {
	inPath := slices.DeleteFunc(slices.Clone(pathParameters), func(p *huma.Param) bool {
		return !strings.Contains(operation.Path, "{"+p.Name+"}")
	})
	operation.Parameters = append(inPath, operation.Parameters...)
	operation.Responses["default"] = &huma.Response{
		Description: "An error.",
		Content:     content[problem.Problem](a, problem.ContentType),
	}
	a.spec.AddOperation(&operation)
}

// mendSchemas says what huma's tags cannot: no list in an answer is null, a guarantee may be, and which codes a problem
// has. Answers may gain fields, so only requests are closed to unknown ones.
func (a *api) mendSchemas() {
	schemas := a.spec.Components.Schemas.Map()
	for name, schema := range schemas {
		isRequest := strings.Contains(name, "Request") || name == "Points"
		if isRequest {
			continue
		}
		schema.AdditionalProperties = nil
		for _, field := range schema.Properties {
			for list := field; list != nil && list.Type == huma.TypeArray; list = list.Items {
				list.Nullable = false
			}
		}
		if field := schema.Properties["guarantee"]; field != nil {
			orNull := []*huma.Schema{{Ref: field.Ref}, ofType(huma.TypeNull)}
			*field = huma.Schema{Description: field.Description, AnyOf: orNull}
		}
	}
	allowShorthands(schemas)
	code := schemas["Problem"].Properties["code"]
	for _, known := range fault.Codes() {
		code.Enum = append(code.Enum, string(known))
	}
}

// accepted describes the answer of a route that starts a job.
func (a *api) accepted() map[string]*huma.Response {
	responses := respond[task.Job](a, http.StatusAccepted)
	responses["202"].Headers = map[string]*huma.Param{
		"Location": {Description: "The job's path.", Required: true, Schema: ofType(huma.TypeString)},
	}
	return responses
}

func pathParameter(name, kind, description string) *huma.Param {
	return &huma.Param{Name: name, In: "path", Required: true, Description: description, Schema: ofType(kind)}
}

func queryParameter(name, kind, description string) *huma.Param {
	return &huma.Param{Name: name, In: "query", Description: description, Schema: &huma.Schema{Type: kind}}
}

// content describes a body that is a T.
func content[T any](a *api, mediaType string) map[string]*huma.MediaType {
	schema := a.spec.Components.Schemas.Schema(reflect.TypeFor[T](), true, "")
	return map[string]*huma.MediaType{mediaType: {Schema: schema}}
}

// respond describes an answer that is a T in JSON.
func respond[T any](a *api, status int) map[string]*huma.Response {
	response := &huma.Response{Description: http.StatusText(status), Content: content[T](a, "application/json")}
	return map[string]*huma.Response{strconv.Itoa(status): response}
}

func (a *api) requestBody() *huma.RequestBody {
	forms := content[jobRequest](a, "application/json")
	type example struct {
		Measures []ingest.Points `json:"measures"`
	}
	forms["application/json"].Example = example{Measures: []ingest.Points{
		{Points: [][]float64{{0, 0}, {1, 0}}, Masses: []float64{1, 3}},
		{Points: [][]float64{{0, 2}}},
	}}

	fields := optionFields()
	fields["files"] = filesField("The measures, in order.")
	fields["tests"] = filesField("The measures to classify.")
	fields["labels"] = textField("The class of each file or measure.")
	fields["test_labels"] = textField("The true class of each test.")
	forms["multipart/form-data"] = formOf(fields, "files")
	return &huma.RequestBody{Required: true, Content: forms}
}

func (a *api) rerunBody() *huma.RequestBody {
	forms := content[rerunRequest](a, "application/json")
	forms["application/json"].Example = struct{}{}
	forms["multipart/form-data"] = formOf(optionFields())
	return &huma.RequestBody{Content: forms}
}

func formOf(fields map[string]*huma.Schema, required ...string) *huma.MediaType {
	return &huma.MediaType{Schema: &huma.Schema{
		Type:        huma.TypeObject,
		Description: "Lists are comma-separated.",
		Properties:  fields,
		Required:    required,
	}}
}

func optionFields() map[string]*huma.Schema {
	fields := map[string]*huma.Schema{
		"cost_matrix": fileField(task.CostMatrixHelp),
		"options":     textField("Options as a job shows them: one JSON object."),
	}
	for _, option := range task.AllOptions() {
		field := textField(option.Help)
		if option.Choices != nil {
			field.Enum = []any{""}
		}
		for _, choice := range option.Choices {
			field.Enum = append(field.Enum, choice)
		}
		fields[option.Name] = field
	}
	return fields
}

// textField is empty at first, which keeps the default. Without that example, Swagger UI would send the first
// choice or the word "string", even as a file.
func textField(description string) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Description: description, Examples: []any{""}}
}

func fileField(description string) *huma.Schema {
	field := textField(description)
	field.Format = "binary"
	return field
}

func filesField(description string) *huma.Schema {
	return &huma.Schema{Type: huma.TypeArray, Description: description, Items: fileField("")}
}
