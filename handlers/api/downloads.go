package api

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/internal/export"
	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/solver/measure"
)

var mediaTypes = map[string]string{
	".json": "application/json",
	".csv":  "text/csv; charset=utf-8",
	".npy":  "application/octet-stream",
	".ply":  "application/octet-stream",
	".gz":   "application/gzip",
}

var (
	runParameter   = query("run", huma.TypeInteger, "The index of a run. The default is the best.")
	namesParameter = query("names", huma.TypeBoolean, "Head the coordinates with the job's axes, where it has them.")
)

func (a *api) mountDownloads() {
	const shape = ` JSON is {"points": [[…]], "masses": […]}. The others have an atom to a row, with its mass last.`
	for extension := range export.MeasureFormats {
		a.downloadMeasure(file("barycenter"+extension, "A run's barycenter."+shape, runParameter), byRun(a.jobs.Barycenter))
		a.downloadMeasure(file("inputs/{i}"+extension, "An input as it was read."+shape), byIndex(a.jobs.Input))
	}
	a.downloadMeasure(file("tests/{i}.json", "A classification's test as it was read."), byIndex(a.jobs.Test))
	const moves = ` JSON is {"plans": [{"from": […], "to": […], "mass": […]}]}. The others have a row for each move: input, from, to, mass.`
	for extension, write := range export.PlanFormats {
		operation := file("plans"+extension, "A run's transport to each input, or that between the two measures of a distance."+moves, runParameter)
		if extension == ".json" {
			operation.Responses["200"].Content = content[plansFile](a, "application/json")
		}
		download(a, operation, byRun(a.jobs.Plans), write)
	}
	for extension, write := range export.DensityFormats {
		operation := file("density"+extension, "A run's barycenter on the inputs' own pixels, voxels or bins. It has their shape, and sums to 1.", runParameter)
		if extension == ".csv" {
			operation.Parameters = append(operation.Parameters, query("names", huma.TypeBoolean, "Give a histogram a header, and each bin's position beside its mass."))
		}
		download(a, operation, a.density(extension), write)
	}
	download(a, file("mapped/{i}.csv", "An input's own rows, carried to a run's barycenter. Each lies at the mean of where its mass goes. "+
		"A distance carries each of its two measures to the other.", runParameter, namesParameter), a.mapping, export.MappedCSV)
	download(a, file("cost_matrix.npy", "The costs of a job under the cost matrix."),
		func(r *http.Request, job *jobs.Job) (measure.CostMatrix, error) {
			return a.jobs.CostMatrix(r.Context(), job)
		}, export.CostMatrixNPY)
	for _, table := range export.Tables {
		download(a, file(table.Name+".csv", table.Description),
			func(_ *http.Request, job *jobs.Job) (*jobs.Job, error) { return job, table.Check(job) }, table.Write)
	}
}

func (a *api) downloadMeasure(operation huma.Operation, load loader[measure.Measure]) {
	switch extension := path.Ext(operation.Path); extension {
	case ".csv":
		type named struct {
			measure.Measure
			axes []string
		}
		operation.Parameters = append(operation.Parameters, namesParameter)
		download(a, operation, func(r *http.Request, job *jobs.Job) (m named, err error) {
			if m.axes, err = axesOf(r, job); err == nil {
				m.Measure, err = load(r, job)
			}
			return m, err
		}, func(w io.Writer, m named) error { return export.NamedCSV(w, m.Measure, m.axes) })
	case ".json":
		operation.Responses["200"].Content = content[measureFile](a, "application/json")
		fallthrough
	default:
		download(a, operation, load, export.MeasureFormats[extension])
	}
}

func asksForNames(r *http.Request) (bool, error) {
	named, err := strconv.ParseBool(cmp.Or(r.URL.Query().Get("names"), "false"))
	if err != nil {
		return false, fault.New(fault.Invalid, "names", "give true or false")
	}
	return named, nil
}

// axesOf returns the names of a CSV's coordinates, or nil for the usual ones.
func axesOf(r *http.Request, job *jobs.Job) ([]string, error) {
	named, err := asksForNames(r)
	return export.AxesOf(job, named), err
}

func (a *api) density(extension string) loader[*export.Density] {
	return func(r *http.Request, job *jobs.Job) (*export.Density, error) {
		named, err := asksForNames(r)
		if err = cmp.Or(err, job.CheckDensity(extension == export.NIfTIExtension)); err != nil {
			return nil, err
		}
		source, err := byRun(a.jobs.Density)(r, job)
		if err != nil {
			return nil, err
		}
		return export.NewDensity(source, named, job.Axes)
	}
}

func (a *api) mapping(r *http.Request, job *jobs.Job) (mapped export.Mapped, err error) {
	if mapped.Axes, err = axesOf(r, job); err != nil {
		return mapped, err
	}
	mapped.Mapping, err = byIndex(func(_ context.Context, job *jobs.Job, input int) (jobs.Mapping, error) {
		return byRun(func(ctx context.Context, job *jobs.Job, run int) (jobs.Mapping, error) {
			return a.jobs.Mapping(ctx, job, run, input)
		})(r, job)
	})(r, job)
	return mapped, err
}

// file describes the route of one of a job's files.
func file(name, description string, parameters ...*huma.Param) huma.Operation {
	mediaType, _, _ := strings.Cut(mediaTypes[path.Ext(name)], ";")
	body := &huma.Schema{Type: huma.TypeString}
	if mediaType != "text/csv" {
		body.Format = "binary"
	}
	summary, rest, _ := strings.Cut(description, ". ")
	return huma.Operation{
		Method: http.MethodGet, Path: jobPath + "/" + name, Tags: []string{"Downloads"},
		OperationID: "get-" + strings.NewReplacer("s/{i}", "", "/{i}", "", ".", "-").Replace(name),
		Summary:     strings.TrimSuffix(summary, "."), Description: rest, Parameters: parameters,
		Responses: map[string]*huma.Response{"200": {Description: "The file.", Content: map[string]*huma.MediaType{mediaType: {Schema: body}}}},
	}
}

// loader fetches the data of one of a job's files.
type loader[T any] func(*http.Request, *jobs.Job) (T, error)

func download[T any](a *api, operation huma.Operation, load loader[T], write func(io.Writer, T) error) {
	a.handle(operation, func(w http.ResponseWriter, r *http.Request) error {
		job, err := a.job(r)
		if err != nil {
			return err
		}
		data, err := load(r, job)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", mediaTypes[path.Ext(operation.Path)])
		w.Header().Set("Content-Disposition", export.Disposition("attachment", job, r.URL))
		w.Header().Set("Cache-Control", "private, no-cache")
		if write(w, data) != nil {
			// The status has been sent. Only a broken connection tells the client that the file is not whole.
			panic(http.ErrAbortHandler)
		}
		return nil
	})
}

func byRun[T any](load func(context.Context, *jobs.Job, int) (T, error)) loader[T] {
	return func(r *http.Request, job *jobs.Job) (none T, err error) {
		run, err := queryInt(r, "run", jobs.BestRun, 0, unbounded)
		if err != nil {
			return none, err
		}
		return load(r.Context(), job, run)
	}
}

func byIndex[T any](load func(context.Context, *jobs.Job, int) (T, error)) loader[T] {
	return func(r *http.Request, job *jobs.Job) (none T, err error) {
		index, err := strconv.Atoi(chi.URLParam(r, "i"))
		if err != nil {
			return none, fault.New(fault.NotFound, "", "there is no such measure; name it by its index, from 0")
		}
		return load(r.Context(), job, index)
	}
}
