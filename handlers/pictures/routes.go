package pictures

import (
	"mime"
	"net/http"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/output"
)

// Mount adds every picture's routes to a router that starts at the root, and describes them in an OpenAPI document.
func (s *Server) Mount(router chi.Router, document *huma.OpenAPI) {
	for _, picture := range output.All() {
		if !picture.IsPicture() {
			continue
		}
		for _, format := range picture.Formats {
			operation := s.describe(picture, format)
			router.Get(operation.Path, s.handle(picture, format))
			document.AddOperation(operation)
		}
	}
}

func (s *Server) describe(picture *output.Output, format string) *huma.Operation {
	image := &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}
	failure := &huma.MediaType{Schema: &huma.Schema{Ref: "#/components/schemas/Problem"}}
	return &huma.Operation{
		Method:      http.MethodGet,
		Path:        "/api/v1/jobs/{id}/" + picture.Name + format,
		OperationID: "draw-" + picture.Stem() + "-" + strings.TrimPrefix(format, "."),
		Summary:     picture.Description,
		Tags:        []string{"Pictures"},
		Parameters:  slices.Concat(choosingParameters(picture), picture.ParametersOf(format), s.styleParameters()),
		Responses: map[string]*huma.Response{
			"200": {
				Description: "The picture, with an ETag.",
				Content:     map[string]*huma.MediaType{mime.TypeByExtension(format): image},
			},
			"304": {Description: "The picture is the one that If-None-Match names."},
			"default": {
				Description: "What is wrong.",
				Content:     map[string]*huma.MediaType{problem.ContentType: failure},
			},
		},
	}
}

// choosingParameters are those that say whose picture it is: a job's, and perhaps an input's or a run's.
func choosingParameters(picture *output.Output) []*huma.Param {
	index := &huma.Schema{Type: huma.TypeInteger, Minimum: new(0.0)}
	parameters := []*huma.Param{{Name: "id", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}}}
	if picture.IsIndexed() {
		parameters = append(parameters, &huma.Param{Name: "i", In: "path", Required: true, Schema: index})
	}
	if picture.OfRun {
		run := &huma.Param{Name: "run", In: "query", Schema: index, Description: "The default is the best run."}
		parameters = append(parameters, run)
	}
	return parameters
}
