package pictures

import (
	"context"
	"fmt"
	"mime"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/internal/render"
)

// route is one picture of a job, in one or more formats.
type route struct {
	name, summary string
	formats       []string
	takesRun      bool
	// lasting marks a picture that stays the same while its job runs.
	lasting bool
	draw    func(*Server, context.Context, order) (file, error)
}

func routes() []route {
	pixels, chart := []string{"png"}, []string{"png", "svg"}
	return []route{
		{name: "barycenter", summary: "Draw a barycenter", formats: pixels, takesRun: true, draw: (*Server).barycenter},
		{name: "live", summary: "Draw the best barycenter so far", formats: pixels, draw: (*Server).live},
		{name: "thumbnail", summary: "Draw the result, or the first input until there is one", formats: pixels, draw: (*Server).thumbnail},
		{name: "inputs/{i}", summary: "Draw an input as it was read", formats: pixels, lasting: true, draw: (*Server).input},
		{name: "tests/{i}", summary: "Draw a test as it was read", formats: pixels, lasting: true, draw: (*Server).test},
		{name: "average", summary: "Draw the plain average of the inputs", formats: pixels, lasting: true, draw: (*Server).average},
		{name: "transport/{i}", summary: "Draw the transport from a barycenter to an input", formats: pixels, takesRun: true, draw: (*Server).transport},
		{name: "interpolation", summary: "Draw an interpolation's frames", formats: []string{"png", "gif"}, draw: (*Server).interpolation},
		{name: "objective", summary: "Plot the objective against t", formats: chart, draw: (*Server).objective},
		{name: "convergence", summary: "Plot both bounds against time", formats: chart, draw: (*Server).convergence},
		{name: "matrix", summary: "Draw the distances as a heat map", formats: chart, draw: (*Server).matrix},
		{name: "confusion", summary: "Draw the confusion matrix", formats: chart, draw: (*Server).confusion},
	}
}

// Mount adds the routes to a router that starts at the root, and describes them in an OpenAPI document.
func (s *Server) Mount(router chi.Router, document *huma.OpenAPI) {
	for _, route := range routes() {
		for _, format := range route.formats {
			path := fmt.Sprintf("/api/v1/jobs/{id}/%s.%s", route.name, format)
			router.Get(path, s.handle(route, format))
			document.AddOperation(s.describe(route, path, format))
		}
	}
}

func (s *Server) describe(route route, path, format string) *huma.Operation {
	name, isIndexed := strings.CutSuffix(route.name, "/{i}")
	index := &huma.Schema{Type: huma.TypeInteger, Minimum: new(0.0)}
	colormap := &huma.Schema{Type: huma.TypeString}
	for _, name := range colormapNames() {
		colormap.Enum = append(colormap.Enum, name)
	}
	parameters := []*huma.Param{{Name: "id", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}}}
	if isIndexed {
		parameters = append(parameters, &huma.Param{Name: "i", In: "path", Required: true, Schema: index})
	}
	if route.takesRun {
		parameters = append(parameters, &huma.Param{Name: "run", In: "query", Schema: index, Description: "The default is the best run."})
	}
	size := &huma.Schema{Type: huma.TypeInteger, Minimum: new(float64(render.MinSize)), Maximum: new(float64(s.maxSize))}
	parameters = append(parameters,
		&huma.Param{Name: "size", In: "query", Schema: size, Description: "The longer side, in pixels."},
		&huma.Param{Name: "colormap", In: "query", Schema: colormap, Description: "The default is ink, or night for images that are light on dark."},
		&huma.Param{Name: "bare", In: "query", Schema: &huma.Schema{Type: huma.TypeBoolean}, Description: "Draw a measure without axes."},
	)
	picture := &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}
	return &huma.Operation{
		Method: http.MethodGet, Path: path, OperationID: "draw-" + name + "-" + format,
		Summary: route.summary, Tags: []string{"Pictures"}, Parameters: parameters,
		Responses: map[string]*huma.Response{
			"200":     {Description: "The picture, with an ETag.", Content: map[string]*huma.MediaType{mime.TypeByExtension("." + format): picture}},
			"304":     {Description: "The picture is the one that If-None-Match names."},
			"default": {Description: "What is wrong.", Content: map[string]*huma.MediaType{problem.ContentType: {Schema: &huma.Schema{Ref: "#/components/schemas/Problem"}}}},
		},
	}
}
