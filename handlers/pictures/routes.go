package pictures

import (
	"fmt"
	"mime"
	"net/http"
	"slices"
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
	// chart marks a picture that needs no measures.
	chart bool
	// parameters are those that it has beyond the style and the run.
	parameters []*huma.Param
	draw       serving
}

// memory estimates what drawing takes. Measures count twice, for their stored form and for what is made from them.
func (r route) memory(o order) int64 {
	if r.chart {
		side := int64(max(o.job.Tables.Matrix.Rows, len(o.job.Labels)))
		return pixelBytes(o.style) + 8*side*side
	}
	shown := o.job.MeasureBytes()
	if slices.Contains(r.formats, "gif") {
		shown *= int64(len(o.job.Runs))
	}
	return pixelBytes(o.style) + 2*(o.job.InputBytes()+shown)
}

func pixelBytes(style render.Style) int64 {
	const perPixel = 16
	return perPixel * int64(style.Size) * int64(style.Size)
}

// The columns of a figure of marginals.
const defaultColumns, mostColumns = 4, 6

func routes() []route {
	pixels, both := []string{"png"}, []string{"png", "svg"}
	marginals := []*huma.Param{
		{Name: "axis", In: "query", Schema: &huma.Schema{Type: huma.TypeInteger, Minimum: new(0.0)}, Description: fmt.Sprintf("The first of the %d axes that are drawn.", render.MarginalsPerFigure)},
		{Name: "columns", In: "query", Schema: &huma.Schema{Type: huma.TypeInteger, Minimum: new(1.0), Maximum: new(float64(mostColumns)), Default: defaultColumns}},
	}
	return []route{
		{name: "barycenter", summary: "Draw a barycenter", formats: both, takesRun: true, draw: whole((*Server).barycenter)},
		{name: "barycenter-colorbar", summary: "Draw the colour bar of a barycenter of grey images", formats: both, takesRun: true, draw: colorBar((*Server).barycenter)},
		{name: "marginals", summary: "Draw a barycenter and the inputs along each axis", formats: both, takesRun: true, parameters: marginals, draw: whole((*Server).marginals)},
		{name: "live", summary: "Draw the best barycenter so far", formats: pixels, draw: whole((*Server).live)},
		{name: "thumbnail", summary: "Draw the result, or the first input until there is one", formats: pixels, draw: whole((*Server).thumbnail)},
		{name: "inputs/{i}", summary: "Draw an input as it was read", formats: both, lasting: true, draw: whole((*Server).input)},
		{name: "tests/{i}", summary: "Draw a test as it was read", formats: both, lasting: true, draw: whole((*Server).test)},
		{name: "average", summary: "Draw the plain average of the inputs", formats: both, lasting: true, draw: whole((*Server).average)},
		{name: "average-colorbar", summary: "Draw the colour bar of the average of grey images", formats: both, lasting: true, draw: colorBar((*Server).average)},
		{name: "transport/{i}", summary: "Draw the transport from a barycenter to an input", formats: both, takesRun: true, draw: whole((*Server).transport)},
		{name: "interpolation", summary: "Draw an interpolation's frames", formats: []string{"png", "gif"}, draw: (*Server).interpolation},
		{name: "objective", summary: "Plot the objective against t", formats: both, chart: true, draw: (*Server).objective},
		{name: "gap", summary: "Plot the proven gap and the guarantee against t", formats: both, chart: true, draw: (*Server).gap},
		{name: "convergence", summary: "Plot both bounds against time", formats: both, chart: true, draw: (*Server).convergence},
		{name: "rounds", summary: "Plot a clustering's objective after each round", formats: both, chart: true, draw: (*Server).rounds},
		{name: "matrix", summary: "Draw the distances as a heat map", formats: both, chart: true, draw: (*Server).matrix},
		{name: "confusion", summary: "Draw the confusion matrix", formats: both, chart: true, draw: (*Server).confusion},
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
	parameters := []*huma.Param{{Name: "id", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}}}
	if isIndexed {
		parameters = append(parameters, &huma.Param{Name: "i", In: "path", Required: true, Schema: index})
	}
	if route.takesRun {
		parameters = append(parameters, &huma.Param{Name: "run", In: "query", Schema: index, Description: "The default is the best run."})
	}
	parameters = slices.Concat(parameters, route.parameters, s.styleParameters())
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
