package api

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/output"
	"github.com/barycenter/barycenter/internal/query"
	"github.com/barycenter/barycenter/internal/task"
)

var mediaTypes = map[string]string{
	".json":               "application/json",
	".csv":                "text/csv; charset=utf-8",
	".npy":                "application/octet-stream",
	".ply":                "application/octet-stream",
	export.NIfTIExtension: "application/gzip",
}

var runParameter = queryParameter("run", huma.TypeInteger, "The index of a run. The default is the best.")

// mountDownloads serves every output but the pictures.
func (a *api) mountDownloads() {
	for _, file := range output.All() {
		if file.IsPicture() {
			continue
		}
		for _, format := range file.Formats {
			a.handle(a.describeDownload(file, format), a.download(file, format))
		}
	}
}

func (a *api) describeDownload(file *output.Output, format string) huma.Operation {
	name := file.Name + format
	summary, description, _ := strings.Cut(file.Description, ". ")
	operation := huma.Operation{
		Method:      http.MethodGet,
		Path:        jobPath + "/" + name,
		Tags:        []string{"Downloads"},
		OperationID: "get-" + strings.NewReplacer("s/{i}", "", "/{i}", "", ".", "-").Replace(name),
		Summary:     strings.TrimSuffix(summary, "."),
		Description: description,
		Responses:   map[string]*huma.Response{"200": {Description: "The file.", Content: a.contentOf(file, format)}},
	}
	if file.OfRun {
		operation.Parameters = append(operation.Parameters, runParameter)
	}
	operation.Parameters = append(operation.Parameters, file.ParametersOf(format)...)
	return operation
}

func (a *api) contentOf(file *output.Output, format string) map[string]*huma.MediaType {
	mediaType, _, _ := strings.Cut(mediaTypes[format], ";")
	body := &huma.Schema{Type: huma.TypeString, Format: "binary"}
	switch format {
	case ".json":
		body = a.spec.Components.Schemas.Schema(file.JSON, true, "")
	case ".csv":
		body.Format = ""
	}
	return map[string]*huma.MediaType{mediaType: {Schema: body}}
}

func (a *api) download(file *output.Output, format string) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		order, err := a.readOrder(r, file, format)
		if err != nil {
			return err
		}
		write, err := file.Open(r.Context(), order)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", mediaTypes[format])
		w.Header().Set("Content-Disposition", export.Disposition("attachment", order.Job, r.URL))
		w.Header().Set("Cache-Control", "private, no-cache")
		if write(w) != nil {
			// The status has been sent. Only a broken connection tells the client that the file is not whole.
			panic(http.ErrAbortHandler)
		}
		return nil
	}
}

func (a *api) readOrder(r *http.Request, file *output.Output, format string) (output.Order, error) {
	order := output.Order{Format: format, Run: task.BestRun, Query: r.URL.Query()}
	job, err := a.job(r)
	if err != nil {
		return order, err
	}
	order.Result = a.jobs.Result(job)
	if file.IsIndexed() {
		order.Index, err = strconv.Atoi(chi.URLParam(r, "i"))
		if err != nil {
			return order, fault.New(fault.NotFound, "", "there is no such measure; name it by its index, from 0")
		}
	}
	if file.OfRun {
		order.Run, err = query.Int(order.Query, "run", task.BestRun, 0, query.Unbounded)
	}
	return order, err
}
